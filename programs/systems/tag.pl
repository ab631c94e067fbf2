% Tree-adjoining grammar, in the manner of CYK (Shieber, Schabes & Pereira, Figure 12).
%
% item(Dotted, I, J, K, L): a node derives the words from I to L, but for those from J to K, which
% its foot covers. If it has no foot, J and K are `-`. Dotted is below(Node) before adjunction at
% the node, and above(Node) after it. library(systems/elementary) says how trees are written.
%
% Besides the figure's rules it has substitution, nodes with more than two children, and
% constraints on adjunction. As the paper suggests, a foot is only tried where it could be filled.
%
%   earlog parse programs/systems/grammars/rumbas.pl --system tag -s 'trip rumbas nimbly'

:- use_module(library(systems)).
:- use_module(library(systems/elementary)).
:- blocking(variant).

builds_trees.

final_item(item(above(Root), 0, -, -, N), S) :-
    startsymbol(S), root(initial, Root, S, _), sentencelength(N).

trigger(complete_foot, 1).

inference(terminal, [], item(above(Node), I, -, -, L), [word(L, Word), I is L - 1, leaf(Word)]) :-
    tree_node(_, Node, word(Word)).

inference(empty_string, [], item(above(Node), I, -, -, I), [between(0, N, I), node([], 0)]) :-
    sentencelength(N),
    tree_node(_, Node, empty).

inference(complete_foot,
    [item(below(Node), P, _, _, Q)],
    item(above(Foot), P, P, Q, Q),
    [foot]) :-
    adjoins(Beta:[], Node),
    Foot = Beta:_,
    tree_node(auxiliary, Foot, foot(_)).

inference(substitute, [item(above(Root), I, -, -, L)], item(above(Node), I, -, -, L), []) :-
    tree_node(_, Node, substitution(Label)),
    root(initial, Root, Label, _).

inference(complete_unary,
    [item(above(Child), I, J, K, L)],
    item(below(Node), I, J, K, L),
    [node(Label, 1)]) :-
    tree_node(_, Node, interior(Label, _, 1)),
    child(Node, 1, Child).

inference(complete_binary,
    [item(Left, I, J1, K1, L), item(above(Child), L, J2, K2, M)],
    item(Both, I, J, K, M),
    [either(J1, J2, J), either(K1, K2, K), Built]) :-
    tree_node(_, Node, interior(Label, _, Arity)),
    between(2, Arity, Number),
    child(Node, Number, Child),
    ( Number =:= 2 -> child(Node, 1, First), Left = above(First) ; Left = before(Child) ),
    (   Number =:= Arity -> Both = below(Node), Built = node(Label, Arity)
    ;   Next is Number + 1, child(Node, Next, Sister), Both = before(Sister), Built = true
    ).

inference(no_adjoin, [item(below(Node), I, J, K, L)], item(above(Node), I, J, K, L), []) :-
    tree_node(_, Node, interior(_, Constraint, _)),
    Constraint \== oa.

inference(adjoin,
    [item(above(Root), I, P, Q, L), item(below(Node), P, J, K, Q)],
    item(above(Node), I, J, K, L),
    [adjoin]) :-
    adjoins(Root, Node).

adjoins(Root, Node) :-
    tree_node(_, Node, interior(Label, Constraint, _)),
    Constraint \== na,
    root(auxiliary, Root, Label, _).

either(I, J, Defined) :- ( I == (-) -> Defined = J ; Defined = I ).

objection(error, Format, Arguments) :- malformed(Format, Arguments).
