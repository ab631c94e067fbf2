% Constraints over integers. The solver is in `src/constraints/fd`, and the files in `clpfd/` are
% the rest of this module.

:- module(clpfd, [
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/),
    op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\), op(450, xfx, ..),
    op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, #<), op(700, xfx, #=<),
    op(700, xfx, #>), op(700, xfx, #>=), op(700, xfx, in), op(700, xfx, ins),
    op(700, xfx, in_set), op(150, fx, #),
    (#=)/2, (#\=)/2, (#<)/2, (#=<)/2, (#>)/2, (#>=)/2, (in)/2, (ins)/2, (in_set)/2,
    (#<==>)/2, (#==>)/2, (#<==)/2, (#\/)/2, (#/\)/2, (#\)/2, (#\)/1,
    all_different/1, all_distinct/1, circuit/1, element/3, tuples_in/2, sum/3, scalar_product/4,
    label/1, labeling/2, indomain/1,
    chain/2, lex_chain/1, zcompare/3, global_cardinality/2, global_cardinality/3, serialized/2,
    cumulative/1, cumulative/2, disjoint2/1, automaton/3, automaton/8, transpose/2,
    fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2, fd_set/2,
    is_fdset/1, empty_fdset/1, empty_interval/2, fdset_parts/4, fdset_interval/3,
    fdset_singleton/2, fdset_min/2, fdset_max/2, fdset_size/2, fdset_member/2, fdset_eq/2,
    fdset_subset/2, fdset_disjoint/2, fdset_intersect/2, fdset_intersection/3, fdset_union/2,
    fdset_union/3, fdset_subtract/3, fdset_complement/2, fdset_add_element/3,
    fdset_del_element/3, list_to_fdset/2, fdset_to_list/2, range_to_fdset/2, fdset_to_range/2]).

% The compiler puts these six bodies in place of their calls.
X #= Y :- '$fd_compare'(0, X, Y).
X #\= Y :- '$fd_compare'(1, X, Y).
X #< Y :- '$fd_compare'(2, X, Y).
X #=< Y :- '$fd_compare'(3, X, Y).
X #> Y :- '$fd_compare'(4, X, Y).
X #>= Y :- '$fd_compare'(5, X, Y).

X in Domain :- '$fd_post'(X in Domain).
X in_set Set :- '$fd_post'(X in Set).
Xs ins Domain :- '$fd_post'(Xs ins Domain).

P #<==> Q :- '$fd_post'(P #<==> Q).
P #==> Q :- '$fd_post'(P #==> Q).
P #<== Q :- '$fd_post'(P #<== Q).
P #\/ Q :- '$fd_post'(P #\/ Q).
P #/\ Q :- '$fd_post'(P #/\ Q).
P #\ Q :- '$fd_post'(P #\ Q).
#\ P :- '$fd_post'(#\ P).

all_different(Xs) :- '$fd_post'(all_different(Xs)).
all_distinct(Xs) :- '$fd_post'(all_distinct(Xs)).
circuit(Xs) :- '$fd_post'(circuit(Xs)).
element(Index, Xs, X) :- '$fd_post'(element(Index, Xs, X)).
tuples_in(Tuples, Relation) :- '$fd_post'(tuples_in(Tuples, Relation)).

sum(Xs, Comparison, Value) :-
    integers(Xs),
    total(Xs, 0, Sum),
    comparison(Comparison, scalar_product_relation, Number),
    '$fd_compare'(Number, Sum, Value).

total([], Sum, Sum).
total([X|Xs], Sum0, Sum) :- total(Xs, Sum0 + X, Sum).

scalar_product(Factors, Xs, Comparison, Value) :-
    list(Factors),
    given_integers(Factors),
    integers(Xs),
    comparison(Comparison, scalar_product_relation, Number),
    products(Factors, Xs, 0, Sum),
    '$fd_compare'(Number, Sum, Value).

products([], [], Sum, Sum).
products([Factor|Factors], [X|Xs], Sum0, Sum) :- products(Factors, Xs, Sum0 + Factor*X, Sum).

comparison(Name, Domain, Number) :-
    (   var(Name) -> instantiation_error(Name)
    ;   comparison(Name, Known) -> Number = Known
    ;   domain_error(Domain, Name)
    ).

comparison(#=, 0).
comparison(#\=, 1).
comparison(#<, 2).
comparison(#=<, 3).
comparison(#>, 4).
comparison(#>=, 5).

% Checking arguments. A member of `integers` may be unbound, and must then become an integer.

list(List) :- ( is_list(List) -> true ; must_be(list, List) ).

lists(Lists) :-
    ( var(Lists) ; is_list(Lists) ), !, must_be(list(list), Lists).
lists(Other) :- type_error(list(list), Other).

integers(Xs) :- '$fd_post'(Xs ins inf..sup).

given_integers([]).
given_integers([X|Xs]) :- given_integer(X), given_integers(Xs).

given_integer(X) :- ( integer(X) -> true ; must_be(integer, X) ).
