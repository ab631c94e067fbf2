% Scryer Prolog's generators of integers. between/3 and numlist/3 need no library here.

:- module(between, [gen_nat/1, gen_int/1, numlist/2, repeat/1]).

gen_nat(N) :- between(0, infinite, N).

% 0, 1, -1, 2, -2, …
gen_int(N) :-
    (   var(N) -> gen_nat(Size), ( N = Size ; Size > 0, N is -Size )
    ;   must_be(integer, N)
    ).

numlist(High, List) :-
    (   var(High), is_list(List) -> length(List, High)
    ;   var(High) -> between(1, infinite, High)
    ;   true
    ),
    numlist(1, High, List).

repeat(Count) :- must_be(integer, Count), between(1, Count, _).
