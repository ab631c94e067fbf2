% Johnson and Dörre's parser for Government and Binding theory (1995, section 3), in miniature.
% The X-bar rules let any phrase be empty, so every string has endless trees. The Empty Category
% Principle (ECP) rejects all but a few, but it cannot do so by looking at finished trees. So the
% control rule tables each phrase together with its ECP constraint, which goes into the table and
% stops a bad empty node as soon as it is proposed.
%
%   earlog run programs/empty_nodes.pl
%   earlog trace programs/empty_nodes.pl -q 'parse([kim,sleeps], Tree)'

:- control_rule(with_its_constraint).
:- delay(ecp(Tree, _), var(Tree)).

parse(Words, Tree) :- xp(s, Tree, Words, []), ecp(Tree, ungoverned).

% xp(Category, Tree): e(Category) is an empty node.
xp(Category, e(Category)) --> [].
xp(Category, Word) --> [Word], { word(Word, Category) }.
xp(s, s(Subject, VP)) --> xp(np, Subject), xp(vp, VP).
xp(vp, vp(Head, Complement)) --> [Head], { selects(Head, Category) }, xp(Category, Complement).
xp(vp, adjoined(VP, Adjunct)) --> xp(vp, VP), xp(adverb, Adjunct).

word(kim, np).
word(sleeps, vp).
word(sleep, vp).
word(often, adverb).

selects(seems, s).
selects(to, vp).

% ecp(Tree, Position): an empty node must be governed. A head governs its complement, and the
% subject of that complement.
ecp(e(_), governed).
ecp(Word, _) :- word(Word, _).
ecp(s(Subject, VP), Position) :- ecp(Subject, Position), ecp(VP, ungoverned).
ecp(vp(_, Complement), _) :- ecp(Complement, governed).
ecp(adjoined(VP, Adjunct), _) :- ecp(VP, ungoverned), ecp(Adjunct, ungoverned).

% A constraint runs as soon as it can. A phrase goes to a table with the constraint on its tree.
with_its_constraint(Body, program(ecp(Tree, Position))) :-
    member(ecp(Tree, Position), Body), nonvar(Tree).
with_its_constraint(Body, table([Phrase, ecp(Same, Position)])) :-
    exclude(earlog:delayed, Body, [Phrase|_]),
    Phrase = xp(_, Tree, _, _),
    member(ecp(Same, Position), Body), Same == Tree.

?- parse([kim, sleeps, often], Tree).
?- parse([kim, seems, to, sleep, often], Tree).
?- parse([sleeps], Tree).
