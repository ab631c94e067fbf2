% Trying values.

indomain(X) :- labeling([], [X]).

label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    list(Options),
    list(Xs),
    all_finite(Xs),
    How = how(Selection, Order, Branching),
    options(Options, Options, How, Objectives),
    ( var(Selection) -> Selection = 0 ; true ),
    ( var(Order) -> Order = up ; true ),
    ( var(Branching) -> Branching = step ; true ),
    optimise(Objectives, How, Xs).

all_finite([]).
all_finite([X|Xs]) :-
    (   fd_size(X, sup) -> instantiation_error(X)
    ;   all_finite(Xs)
    ).

% An objective is a variable to make as small as possible.
options([], _, _, []).
options([Option|Options], All, How, Objectives) :-
    (   var(Option) -> instantiation_error(Option)
    ;   Option = min(Value) -> Cost #= Value, Objectives = [Cost|Rest]
    ;   Option = max(Value) -> Cost #= -Value, Objectives = [Cost|Rest]
    ;   option(Option, Place, Setting)
    ->  arg(Place, How, Earlier),
        (   var(Earlier) -> Earlier = Setting, Objectives = Rest
        ;   Earlier == Setting -> domain_error(nonrepeating_labeling_options, All)
        ;   domain_error(consistent_labeling_options, All)
        )
    ;   domain_error(labeling_option, Option)
    ),
    options(Options, All, How, Rest).

option(leftmost, 1, 0).
option(ff, 1, 1).
option(ffc, 1, 2).
option(min, 1, 3).
option(max, 1, 4).
option(up, 2, up).
option(down, 2, down).
option(step, 3, step).
option(enum, 3, enum).
option(bisect, 3, bisect).

% Gives the solutions with the least cost, and then the others in the same way.
optimise([], how(Selection, Order, Branching), Xs) :-
    search(Xs, Selection, Order, Branching).
optimise([Cost|Costs], How, Xs) :-
    cost_below(sup, Cost, How, Xs, First),
    least_cost(First, Cost, How, Xs, Least),
    (   Cost = Least, optimise(Costs, How, Xs)
    ;   Cost #> Least, optimise([Cost|Costs], How, Xs)
    ).

% Each try halves the distance between a cost that has been found and one that cannot be beaten.
least_cost(Found, Cost, How, Xs, Least) :-
    fd_inf(Cost, Floor),
    least_cost(Floor, Found, Cost, How, Xs, Least).

least_cost(Floor, Found, Cost, How, Xs, Least) :-
    (   Floor == Found -> Least = Found
    ;   ( Floor == inf -> Limit is Found - 1 ; Limit is (Floor + Found - 1) div 2 ),
        (   cost_below(Limit, Cost, How, Xs, Better)
        ->  least_cost(Floor, Better, Cost, How, Xs, Least)
        ;   Higher is Limit + 1,
            least_cost(Higher, Found, Cost, How, Xs, Least)
        )
    ).

% The cost of the first solution that costs no more than Limit. It binds nothing else.
cost_below(Limit, Cost, How, Xs, Value) :-
    findall(Cost, '$clpfd':first_below(Limit, Cost, How, Xs), [Value]).

first_below(Limit, Cost, How, Xs) :-
    Cost in inf..Limit,
    optimise([], How, Xs),
    !,
    given_integer(Cost).

search(Xs0, Selection, Order, Branching) :-
    '$fd_choose'(Selection, Xs0, X, Min, Max, Xs),
    (   Xs == [] -> true
    ;   Branching == step
    ->  ( Order == up -> Value = Min ; Value = Max ),
        ( X #= Value ; X #\= Value ),
        search(Xs, Selection, Order, Branching)
    ;   branch(Branching, Order, X, Min, Max),
        search(Xs, Selection, Order, Branching)
    ).

branch(enum, Order, X, _, _) :-
    fd_dom(X, Domain),
    member_in_order(Order, Domain, Value),
    X #= Value.
branch(bisect, Order, X, Min, Max) :-
    Middle is min((Min + Max) // 2, Max - 1),
    (   Order == up -> ( X #=< Middle ; X #> Middle )
    ;   ( X #> Middle ; X #=< Middle )
    ).

member_in_order(Order, Domain, Value) :-
    (   Domain = Lower \/ Upper
    ->  (   Order == up -> ( Part = Lower ; Part = Upper )
        ;   ( Part = Upper ; Part = Lower )
        ),
        member_in_order(Order, Part, Value)
    ;   Domain = Min..Max
    ->  (   Order == up -> count_from(Min, 1, Max, Value) ; count_from(Max, -1, Min, Value) )
    ;   Value = Domain
    ).

count_from(First, Step, Last, Value) :-
    (   First == Last -> Value = First
    ;   ( Value = First ; Next is First + Step, count_from(Next, Step, Last, Value) )
    ).
