% Elementary trees, given as initial(Name, Tree) and auxiliary(Name, Tree).
%
%   vp(Child, ...)      an interior node           np         a node for substitution
%   na(vp(...))         one with no adjunction     [word]     a word
%   oa(vp(...))         one that must have one     []         the empty string
%                                                  foot(vp)   the foot
%
% A node is Name:Address, and the address of the root is [].

:- module(systems_elementary, [
    elementary/3, usable/3, tree_node/3, root/4, child/3, frontier/2, malformed/2
]).

elementary(initial, Name, Tree) :- systems:grammar(initial(Name, Tree)).
elementary(auxiliary, Name, Tree) :- systems:grammar(auxiliary(Name, Tree)).

% Only a tree whose words are all in the sentence can be of use.
usable(Kind, Name, Tree) :- usable_trees(Trees), member(tree(Kind, Name, Tree), Trees).

:- table usable_trees/1.
usable_trees(Trees) :-
    systems:words(Words),
    findall(Tree, '$systems_elementary':within(Words, Tree), Trees).

within(Words, tree(Kind, Name, Tree)) :-
    elementary(Kind, Name, Tree),
    \+ ( subtree(Tree, _, word(Word)), \+ memberchk(Word, Words) ).

% tree_node(?Kind, ?Node, ?Description)
tree_node(Kind, Name:Address, Description) :-
    usable(Kind, Name, Tree),
    subtree(Tree, Address, Description).

root(Kind, Name:[], Label, Constraint) :-
    usable(Kind, Name, Tree),
    described(Tree, interior(Label, Constraint, _), _).

child(Name:Address, Number, Name:Below) :- append(Address, [Number], Below).

subtree(Tree, Address, Description) :-
    described(Tree, Own, Children),
    (   Address = [], Description = Own
    ;   Address = [Number|Below], nth1(Number, Children, Child), subtree(Child, Below, Description)
    ).

described(Tree, Description, Children) :-
    (   var(Tree) -> Own = malformed(Tree), Children = []
    ;   leaf(Tree, Own) -> Children = []
    ;   constrained(Tree, Constraint, Node),
        compound(Node), Node \= [_|_], Node \= foot(_), \+ constraint(Node, _, _)
    ->  Node =.. [Label|Children], length(Children, Arity), Own = interior(Label, Constraint, Arity)
    ;   Own = malformed(Tree), Children = []
    ),
    Description = Own.

leaf([], empty).
leaf([Word], word(Word)) :- atomic(Word).
leaf(foot(Label), foot(Label)) :- atom(Label).
leaf(Label, substitution(Label)) :- atom(Label).

constrained(Tree, Constraint, Node) :-
    ( constraint(Tree, Constraint, Node) -> true ; Constraint = free, Node = Tree ).

constraint(na(Node), na, Node).
constraint(oa(Node), oa, Node).

% The leaves from left to right, each as Address-Description.
frontier(Tree, Leaves) :- findall(Leaf, '$systems_elementary':tree_leaf(Tree, Leaf), Leaves).

tree_leaf(Tree, Address-Leaf) :- subtree(Tree, Address, Leaf), Leaf \= interior(_, _, _).

% malformed(-Format, -Arguments): something that is wrong with the grammar.
malformed('the grammar has no `initial(Name, Tree)`', []) :- \+ elementary(initial, _, _).
malformed('`~q` does not name just one tree', [Name]) :-
    findall(Each, '$systems_elementary':elementary(_, Each, _), Names),
    msort(Names, Sorted),
    ( member(Name, Sorted), \+ ground(Name) ; nextto(Name, Name, Sorted) ).
malformed(Format, [Name|More]) :-
    elementary(Kind, Name, Tree),
    frontier(Tree, Leaves),
    findall(Label, lists:member(_-foot(Label), Leaves), Feet),
    (   memberchk(_-malformed(Part), Leaves)
    ->  Format = 'in the tree `~q`, `~q` is not a node', More = [Part]
    ;   described(Tree, interior(Root, _, _), _)
    ->  (   Kind == initial
        ->  Feet \== [], Format = 'the initial tree `~q` has a foot', More = []
        ;   Feet \== [Root], Format = 'the tree `~q` needs just one foot, `foot(~q)`', More = [Root]
        )
    ;   Format = 'the tree `~q` is only a leaf', More = []
    ).
