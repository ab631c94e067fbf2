% Nonterminals that take other nonterminals as arguments.

:- module(dcg_high_order, [
    sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3
]).
:- meta_predicate
    sequence(3,?,?,?), sequence(3,//,?,?,?), sequence(//,3,//,//,?,?,?), optional(//,//,?,?),
    foreach(0,//,?,?), foreach(0,//,//,?,?).

% The longest first, and shorter on backtracking.
sequence(Element, List) --> elements(List, Element).

elements([X|Xs], Element) --> call(Element, X), elements(Xs, Element).
elements([], _) --> [].

% A separator commits to a further element.
sequence(Element, Separator, List) -->
    (   { List = [X|Xs] }, call(Element, X) *-> separated(Xs, Element, Separator)
    ;   { List = [] }
    ).

separated(Xs, Element, Separator) -->
    (   Separator, { Xs = [X|More] } -> call(Element, X), separated(More, Element, Separator)
    ;   { Xs = [] }
    ).

sequence(Open, Element, Separator, Close, List) -->
    Open, sequence(Element, Separator, List), Close, !.

optional(Wanted, Otherwise) --> ( Wanted -> [] ; Otherwise ).

% Element, once for each solution of Generator.
foreach(Generator, Element) --> foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    { findall(Element, Generator, Elements) },
    joined(Elements, Separator).

joined([], _) --> [].
joined([Element|Elements], Separator) -->
    Element,
    ( { Elements == [] } -> [] ; Separator, joined(Elements, Separator) ).
