% Looking at domains. An FD set is a domain in the form that fd_dom/2 gives, or 1..0 if it is empty.

fd_var(X) :- '$fd_reflect'(degree, X, _).
fd_dom(X, Domain) :- '$fd_reflect'(domain, X, Domain).
fd_set(X, Set) :- fd_dom(X, Set).
fd_inf(X, Min) :- fd_dom(X, Set), fdset_min(Set, Min).
fd_sup(X, Max) :- fd_dom(X, Set), fdset_max(Set, Max).
fd_size(X, Size) :- fd_dom(X, Set), fdset_size(Set, Size).
fd_degree(X, Degree) :- ( '$fd_reflect'(degree, X, Known) -> Degree = Known ; Degree = 0 ).

range_to_fdset(Domain, Set) :- '$fd_reflect'(set, Domain, set(Set, _, _, _)).
fdset_to_range(Set, Domain) :-
    range_to_fdset(Set, Normal),
    ( Normal = X..X -> Domain = X ; Domain = Normal ).
fdset_min(Set, Min) :- '$fd_reflect'(set, Set, set(_, Min, _, Size)), Size \== 0.
fdset_max(Set, Max) :- '$fd_reflect'(set, Set, set(_, _, Max, Size)), Size \== 0.
fdset_size(Set, Size) :- '$fd_reflect'(set, Set, set(_, _, _, Size)).

is_fdset(Set) :- ground(Set), catch('$clpfd':range_to_fdset(Set, Set), error(_, _), fail).

empty_fdset(1..0).

empty_interval(Min, Max) :- fdset_size(Min..Max, 0).

fdset_interval(Set, Min, Max) :-
    ( var(Set) -> range_to_fdset(Min..Max, Set) ; true ),
    Set = Min..Max,
    \+ empty_fdset(Set).

fdset_singleton(Set, X) :- fdset_interval(Set, X, X).

% Its first interval, and the rest.
fdset_parts(Set, Min, Max, Rest) :-
    (   var(Set)
    ->  fdset_union(Min..Max, Rest, Set),
        fdset_parts(Set, Min, Max, Rest)
    ;   fdset_min(Set, Min),
        fdset_subtract(Min..sup, Set, Above),
        ( fdset_min(Above, Gap) -> Max is Gap - 1 ; Max = sup ),
        fdset_subtract(Set, Min..Max, Rest)
    ).

fdset_complement(Set, Complement) :- range_to_fdset(\ Set, Complement).
fdset_union(A, B, Union) :- range_to_fdset(A \/ B, Union).
fdset_intersection(A, B, Common) :- range_to_fdset(\ (\ A \/ \ B), Common).
fdset_subtract(A, B, Difference) :- range_to_fdset(\ (\ A \/ B), Difference).
fdset_add_element(Set, X, Larger) :- given_integer(X), fdset_union(Set, X, Larger).
fdset_del_element(Set, X, Smaller) :- given_integer(X), fdset_subtract(Set, X, Smaller).

fdset_union(Sets, Union) :- list(Sets), joined(Sets, 1..0, Domain), range_to_fdset(Domain, Union).

joined([], Domain, Domain).
joined([Set|Sets], Domain0, Domain) :- joined(Sets, Domain0 \/ Set, Domain).

fdset_subset(A, B) :- fdset_subtract(A, B, 1..0).
fdset_eq(A, B) :- range_to_fdset(A, Set), range_to_fdset(B, Set).
fdset_disjoint(A, B) :- fdset_intersection(A, B, 1..0).
fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).

fdset_member(X, Set) :-
    (   nonvar(X) -> given_integer(X), fdset_subset(X, Set)
    ;   Member in Set, indomain(Member), X = Member
    ).

list_to_fdset(Xs, Set) :- list(Xs), given_integers(Xs), fdset_union(Xs, Set).
fdset_to_list(Set, Xs) :- findall(X, '$clpfd':fdset_member(X, Set), Xs).
