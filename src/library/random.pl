% Random numbers and random choices.

:- module(random, [random/1, random/3, random_between/3, random_member/2, random_select/3,
                   random_permutation/2, randseq/3, randset/3, maybe/0, maybe/1, maybe/2,
                   random_perm2/4, random_subseq/3, random_numlist/4, set_random/1]).

random(X) :- '$sample'(X, random_float).

% High itself is never chosen.
random(Low, High, X) :-
    (   integer(Low), integer(High) -> Last is High - 1, random_between(Low, Last, X)
    ;   must_be(number, Low), must_be(number, High), random(R), X is Low + (High - Low) * R
    ).

random_between(Low, High, X) :-
    must_be(integer, Low), must_be(integer, High),
    Low =< High,
    '$sample'(X, Low + random(High - Low + 1)).

random_member(X, List) :- random_select(X, List, _).

random_select(X, List, Rest) :-
    (   is_list(List) -> length(List, Places)
    ;   must_be(list, Rest), length([X|Rest], Places)
    ),
    random_between(1, Places, Place),
    nth1(Place, List, X, Rest).

random_permutation(List, Shuffled) :-
    ( \+ is_list(List), is_list(Shuffled) -> shuffle(Shuffled, List) ; shuffle(List, Shuffled) ).

shuffle(List, Shuffled) :-
    must_be(list, List),
    random_keys(List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

random_keys([], []).
random_keys([X|Xs], [Key-X|Keyed]) :- random(Key), random_keys(Xs, Keyed).

randseq(Count, High, List) :- randset(Count, High, Set), shuffle(Set, List).

% Each number from High down is taken with the chance that its share of the rest gives it.
randset(Count, High, Set) :- must_be(between(0, High), Count), draw(Count, High, [], Set).

draw(Count, High, Drawn, Set) :-
    (   Count =:= 0 -> Set = Drawn
    ;   Lower is High - 1,
        (   random_between(1, High, Lot), Lot =< Count
        ->  Fewer is Count - 1, draw(Fewer, Lower, [High|Drawn], Set)
        ;   draw(Count, Lower, Drawn, Set)
        )
    ).

maybe :- maybe(0.5).
maybe(Chance) :- random(X), X < Chance.
maybe(Good, All) :-
    must_be(nonneg, Good), must_be(nonneg, All),
    ( Good > All -> domain_error(not_less_than_zero, All-Good) ; random_between(1, All, Lot) ),
    Lot =< Good.

random_perm2(A, B, X, Y) :- random_permutation([A, B], [X, Y]).

random_subseq(List, Taken, Left) :- partition('$random':is_taken(0.5), List, Taken, Left).

random_numlist(Chance, Low, High, List) :-
    must_be(between(0.0, 1.0), Chance),
    findall(X, (between(Low, High, X), '$random':maybe(Chance)), List).

is_taken(Chance, _) :- maybe(Chance).

set_random(Option) :-
    (   Option == seed(random) -> get_time(Now), term_hash(Now, Seed)
    ;   ground(Option), Option = seed(Value) -> term_hash(Value, Seed)
    ;   must_be(ground, Option), domain_error(random_option, Option)
    ),
    '$seed'(Seed).
