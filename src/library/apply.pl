% Calling a goal on each element of a list. The helpers take the list first, for indexing.

:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, convlist/3,
    include/3, exclude/3, partition/4, partition/5,
    foldl/4, foldl/5, foldl/6, foldl/7, scanl/4, scanl/5, scanl/6, scanl/7
]).
:- meta_predicate
    maplist(1,?), maplist(2,?,?), maplist(3,?,?,?), maplist(4,?,?,?,?),
    maplist(5,?,?,?,?,?), maplist(6,?,?,?,?,?,?), convlist(2,+,-),
    include(1,+,-), exclude(1,+,-), partition(1,+,-,-), partition(2,+,-,-,-),
    foldl(3,+,+,-), foldl(4,+,+,+,-), foldl(5,+,+,+,+,-), foldl(6,+,+,+,+,+,-),
    scanl(3,+,+,-), scanl(4,+,+,+,-), scanl(5,+,+,+,+,-), scanl(6,+,+,+,+,+,-).

maplist(Goal, Xs) :- map(Xs, Goal).

map([], _).
map([X|Xs], Goal) :- call(Goal, X), map(Xs, Goal).

maplist(Goal, Xs, Ys) :- map(Xs, Ys, Goal).

map([], [], _).
map([X|Xs], [Y|Ys], Goal) :- call(Goal, X, Y), map(Xs, Ys, Goal).

maplist(Goal, Xs, Ys, Zs) :- map(Xs, Ys, Zs, Goal).

map([], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], Goal) :- call(Goal, X, Y, Z), map(Xs, Ys, Zs, Goal).

maplist(Goal, Xs, Ys, Zs, Ws) :- map(Xs, Ys, Zs, Ws, Goal).

map([], [], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], Goal) :-
    call(Goal, X, Y, Z, W), map(Xs, Ys, Zs, Ws, Goal).

maplist(Goal, Xs, Ys, Zs, Ws, Vs) :- map(Xs, Ys, Zs, Ws, Vs, Goal).

map([], [], [], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], [V|Vs], Goal) :-
    call(Goal, X, Y, Z, W, V), map(Xs, Ys, Zs, Ws, Vs, Goal).

maplist(Goal, Xs, Ys, Zs, Ws, Vs, Us) :- map(Xs, Ys, Zs, Ws, Vs, Us, Goal).

map([], [], [], [], [], [], _).
map([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], [V|Vs], [U|Us], Goal) :-
    call(Goal, X, Y, Z, W, V, U), map(Xs, Ys, Zs, Ws, Vs, Us, Goal).

% As maplist/3, leaving out the elements for which Goal fails.
convlist(Goal, Xs, Ys) :- convert(Xs, Goal, Ys).

convert([], _, []).
convert([X|Xs], Goal, Ys) :-
    ( call(Goal, X, Y) -> Ys = [Y|More] ; Ys = More ),
    convert(Xs, Goal, More).

% Filters.

include(Test, Xs, Passed) :- split(Xs, Test, Passed, _).
exclude(Test, Xs, Failed) :- split(Xs, Test, _, Failed).
partition(Test, Xs, Passed, Failed) :- split(Xs, Test, Passed, Failed).

split([], _, [], []).
split([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X) -> Passed = [X|More], split(Xs, Test, More, Failed)
    ;   Failed = [X|More], split(Xs, Test, Passed, More)
    ).

% call(Place, X, Order) puts X in one of three lists, by `<`, `=` or `>`.
partition(Place, Xs, Less, Equal, Greater) :- split(Xs, Place, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Place, Less, Equal, Greater) :-
    call(Place, X, Order),
    (   Order == (<) -> Less = [X|More], split(Xs, Place, More, Equal, Greater)
    ;   Order == (=) -> Equal = [X|More], split(Xs, Place, Less, More, Greater)
    ;   Order == (>) -> Greater = [X|More], split(Xs, Place, Less, Equal, More)
    ;   must_be(oneof([<, =, >]), Order)
    ).

% Folds, from the left.

foldl(Goal, Xs, First, Last) :- fold(Xs, Goal, First, Last).

fold([], _, Last, Last).
fold([X|Xs], Goal, Old, Last) :-
    call(Goal, X, Old, New), fold(Xs, Goal, New, Last).

foldl(Goal, Xs, Ys, First, Last) :- fold(Xs, Ys, Goal, First, Last).

fold([], [], _, Last, Last).
fold([X|Xs], [Y|Ys], Goal, Old, Last) :-
    call(Goal, X, Y, Old, New), fold(Xs, Ys, Goal, New, Last).

foldl(Goal, Xs, Ys, Zs, First, Last) :- fold(Xs, Ys, Zs, Goal, First, Last).

fold([], [], [], _, Last, Last).
fold([X|Xs], [Y|Ys], [Z|Zs], Goal, Old, Last) :-
    call(Goal, X, Y, Z, Old, New), fold(Xs, Ys, Zs, Goal, New, Last).

foldl(Goal, Xs, Ys, Zs, Ws, First, Last) :- fold(Xs, Ys, Zs, Ws, Goal, First, Last).

fold([], [], [], [], _, Last, Last).
fold([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], Goal, Old, Last) :-
    call(Goal, X, Y, Z, W, Old, New), fold(Xs, Ys, Zs, Ws, Goal, New, Last).

% Scans: folds that keep every state, the first included.

scanl(Goal, Xs, First, [First|States]) :- scan(Xs, Goal, First, States).

scan([], _, _, []).
scan([X|Xs], Goal, Old, [New|States]) :-
    call(Goal, X, Old, New), scan(Xs, Goal, New, States).

scanl(Goal, Xs, Ys, First, [First|States]) :- scan(Xs, Ys, Goal, First, States).

scan([], [], _, _, []).
scan([X|Xs], [Y|Ys], Goal, Old, [New|States]) :-
    call(Goal, X, Y, Old, New), scan(Xs, Ys, Goal, New, States).

scanl(Goal, Xs, Ys, Zs, First, [First|States]) :- scan(Xs, Ys, Zs, Goal, First, States).

scan([], [], [], _, _, []).
scan([X|Xs], [Y|Ys], [Z|Zs], Goal, Old, [New|States]) :-
    call(Goal, X, Y, Z, Old, New), scan(Xs, Ys, Zs, Goal, New, States).

scanl(Goal, Xs, Ys, Zs, Ws, First, [First|States]) :- scan(Xs, Ys, Zs, Ws, Goal, First, States).

scan([], [], [], [], _, _, []).
scan([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], Goal, Old, [New|States]) :-
    call(Goal, X, Y, Z, W, Old, New), scan(Xs, Ys, Zs, Ws, Goal, New, States).
