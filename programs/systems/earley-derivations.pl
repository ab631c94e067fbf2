% Earley's algorithm, building derivations as it goes (Shieber, Schabes & Pereira, Figure 6).
%
% It is the system `earley`, where an item also has D, the derivations of the categories before its
% dot. A derivation is tree(Production, Daughters). No two share an item, so the work grows with
% their number.
%
%   earlog parse programs/systems/grammars/programs.pl --system earley-derivations -s 'terry halts'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item('<start>', [], [S], 0, 0, [])) :- startsymbol(S).

final_item(item('<start>', [_], [], 0, N, [D]), D) :- sentencelength(N).

trigger(predict, 1).

inference(scan,
    [item(A, Alpha, [B|Beta], I, J, D0)],
    item(A, [B|Alpha], Beta, I, K, D),
    [K is J + 1, word(K, Word), scanned(Word, B), lexical(B, Word, D1), append(D0, D1, D)]).

inference(predict,
    [item(_, _, [Sought|_], _, J, _)],
    item(Head, [], Gamma, J, J, []),
    [prediction(Sought, Head, B), expansion(B, Gamma)]).

inference(complete,
    [item(A, Alpha, [B|Beta], I, J, D1), item(B, Gamma, [], J, K, D2)],
    item(A, [B|Alpha], Beta, I, K, D),
    [atomic(B), derived(B, Gamma, D1, D2, D)]).

inference(ask,
    [item(A, Alpha, [B|Beta], I, J, D)],
    item(A, Alpha, [Q:B|Beta], I, J, D),
    [\+ atomic(B), \+ \+ expansion(B, _), abstracted(B, General), question(J-General, Q, _)]) :-
    has_arguments.

inference(answer,
    [item(A, Alpha, [Q:B|Beta], I, J, D1), item(Q:Found, Gamma, [], J, K, D2)],
    item(A, [B|Alpha], Beta, I, K, D),
    [derived(Found, Gamma, D1, D2, D), B = Found]).

inference(test,
    [item(A, Alpha, [{Goal}|Beta], I, J, D)],
    item(A, Alpha, Beta, I, J, D),
    [nonvar(Goal), user:Goal]).

derived(B, Reversed, D1, D2, D) :-
    reverse(Reversed, Gamma),
    node(B, Gamma),
    append(D1, [tree((B -> Gamma), D2)], D).

% A terminal has no derivation. A preterminal's is its entry in the lexicon.
lexical(B, Word, D) :- ( ( B == Word ; B == [Word] ) -> D = [] ; D = [tree((B -> [Word]), [])] ).

has_arguments :- expansion(B, _), \+ atomic(B), !.

prediction(B, B, B) :- atomic(B).
prediction(Q:_, Q:B, B) :- integer(Q), question(_, Q, _-B).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
