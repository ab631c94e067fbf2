% Earley's algorithm with restriction (Shieber, Schabes & Pereira, §4.1).
%
% It is the system `earley`, but for the rule `ask`. Only the top levels of a category are
% predicted, so there are finitely many predictions. The grammar may say how many levels, with
% restriction(Depth). At a depth of 1 only the category's name is left.
%
%   earlog parse programs/systems/grammars/counter.pl --system earley-restricted -s 'a b b'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item('<start>', [], [S], 0, 0)) :- startsymbol(S).

final_item(item('<start>', [S], [], 0, N), S) :- sentencelength(N).

trigger(predict, 1).

inference(scan,
    [item(A, Alpha, [B|Beta], I, J)],
    item(A, [B|Alpha], Beta, I, K),
    [K is J + 1, word(K, Word), scanned(Word, B)]).

inference(predict,
    [item(_, _, [Sought|_], _, J)],
    item(Head, [], Gamma, J, J),
    [prediction(Sought, Head, B), expansion(B, Gamma)]).

inference(complete,
    [item(A, Alpha, [B|Beta], I, J), item(B, Gamma, [], J, K)],
    item(A, [B|Alpha], Beta, I, K),
    [atomic(B), node(B, Gamma)]).

inference(ask,
    [item(A, Alpha, [B|Beta], I, J)],
    item(A, Alpha, [Q:B|Beta], I, J),
    [ \+ atomic(B), \+ \+ expansion(B, _),
      abstracted(B, Kept), restricted(Kept, Depth, General), question(J-General, Q, _) ]) :-
    has_arguments,
    ( grammar(restriction(Depth)) -> true ; Depth = 2 ).

inference(answer,
    [item(A, Alpha, [Q:B|Beta], I, J), item(Q:Found, Gamma, [], J, K)],
    item(A, [B|Alpha], Beta, I, K),
    [node(Found, Gamma), B = Found]).

inference(test,
    [item(A, Alpha, [{Goal}|Beta], I, J)],
    item(A, Alpha, Beta, I, J),
    [nonvar(Goal), user:Goal]).

has_arguments :- expansion(B, _), \+ atomic(B), !.

prediction(B, B, B) :- atomic(B).
prediction(Q:_, Q:B, B) :- integer(Q), question(_, Q, _-B).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
