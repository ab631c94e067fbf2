% Lexicalised context-free grammar (Shieber, Schabes & Pereira, §4.3), in cubic time.
%
% It is a TAG in which every tree has a word, and every auxiliary tree has its words all to the
% left of its foot or all to the right. No adjunction may put words on the other side of a foot.
% So a tree never wraps round another, and two indices are enough.
%
% item(Dotted, I, J): a node derives the words from I to J, and its foot covers none. Dotted is
% at(Node, Constraint) while trees adjoin at the node, and above(Node) after that. A tree that would
% adjoin at the root of an auxiliary tree adjoins after it at the same node instead.
%
%   earlog parse programs/systems/grammars/rumbas.pl --system lcfg -s 'trip often rumbas nimbly'

:- use_module(library(systems)).
:- use_module(library(systems/elementary)).
:- blocking(variant).

builds_trees.

final_item(item(above(Root), 0, N), S) :-
    startsymbol(S), root(initial, Root, S, _), sentencelength(N).

inference(terminal, [], item(above(Node), I, J), [word(J, Word), I is J - 1, leaf(Word)]) :-
    tree_node(_, Node, word(Word)).

inference(empty_string, [], item(above(Node), I, I), [between(0, N, I), node([], 0)]) :-
    sentencelength(N),
    tree_node(_, Node, empty).

inference(foot, [], item(above(Node), I, I), [between(0, N, I), foot]) :-
    sentencelength(N),
    tree_node(_, Node, foot(_)).

inference(substitute, [item(above(Root), I, J)], item(above(Node), I, J), []) :-
    tree_node(_, Node, substitution(Label)),
    root(initial, Root, Label, _).

inference(complete_unary,
    [item(above(Child), I, J)],
    item(at(Node, Constraint), I, J),
    [node(Label, 1)]) :-
    tree_node(_, Node, interior(Label, Constraint, 1)),
    child(Node, 1, Child).

inference(complete_binary,
    [item(Left, I, J), item(above(Child), J, K)],
    item(Both, I, K),
    [Built]) :-
    tree_node(_, Node, interior(Label, Constraint, Arity)),
    between(2, Arity, Number),
    child(Node, Number, Child),
    ( Number =:= 2 -> child(Node, 1, First), Left = above(First) ; Left = before(Child) ),
    (   Number =:= Arity -> Both = at(Node, Constraint), Built = node(Label, Arity)
    ;   Next is Number + 1, child(Node, Next, Sister), Both = before(Sister), Built = true
    ).

inference(no_adjoin, [item(at(Node, Constraint), I, J)], item(above(Node), I, J), []) :-
    member(Constraint, [free, na]).

inference(adjoin_left,
    [item(at(Root, Next), I, J), item(at(Node, Constraint), J, K)],
    item(at(Node, Next), I, K),
    [Constraint \== na, adjoin]) :-
    adjoins(left, Root, Node).

inference(adjoin_right,
    [item(at(Root, Next), J, K), item(at(Node, Constraint), I, J)],
    item(at(Node, Next), I, K),
    [Constraint \== na, adjoin]) :-
    adjoins(right, Root, Node).

adjoins(Side, Beta:[], Name:Address) :-
    usable(auxiliary, Beta, Tree),
    side(Tree, Side, _),
    root(auxiliary, Beta:[], Label, _),
    tree_node(Kind, Name:Address, interior(Label, _, _)),
    ( Kind == initial -> true ; usable(auxiliary, Name, Host), admits(Host, Address, Side) ).

admits(Host, Address, Side) :-
    Address \== [],
    side(Host, Own, Foot),
    (   prefix(Address, Foot) -> Side == Own
    ;   Address @< Foot -> Own == left
    ;   Own == right
    ).

% side(+Tree, ?Side, -Foot): where the words are, and the address of the foot.
side(Tree, Side, Foot) :-
    frontier(Tree, Leaves),
    exclude([_-Leaf]>>(Leaf == empty), Leaves, Filled),
    ( last(Filled, Foot-foot(_)) -> Side = left ; Filled = [Foot-foot(_)|_], Side = right ).

objection(error, Format, Arguments) :- malformed(Format, Arguments).
objection(error, 'the tree `~q` has no word', [Name]) :-
    elementary(_, Name, Tree),
    frontier(Tree, Leaves),
    \+ memberchk(_-word(_), Leaves).
objection(error, 'the tree `~q` wraps round its foot, as only `tag` allows', [Name]) :-
    elementary(auxiliary, Name, Tree),
    \+ side(Tree, _, _).
