% A prover for the Lambek calculus without products.
%
% Its sequents do not fit items over spans, and must be sought from the top down (Shieber, Schabes
% & Pereira, §4.4). So this is Earley's algorithm with sequents for categories.
%
% item(Sequent, Premises): the sequent is wanted, and holds if the premises do. Each member of a
% sequent's left side is a [Word] or an assumed category.
%
% A proof takes the slashes off its goal first, and then uses one category whole. That gives each
% reading one proof. Every premise is smaller than its conclusion, so the search ends.
%
%   earlog parse programs/systems/grammars/bananas.pl --system lambek \
%     -s 'bananas that john really likes rot'

:- use_module(library(systems)).
:- use_module(library(systems/categories)).
:- blocking(variant).

builds_trees.

initial_item(item(start(Start), [sequent(Gamma, S)])) :-
    start_category(Start, S),
    findall([Word], word(_, Word), Gamma),
    Gamma \== [].

final_item(item(start(Start), []), Start).

trigger(right_slash, 1).
trigger(right_backslash, 1).
trigger(left, 1).
trigger(identity, 1).

inference(right_slash,
    [item(_, [sequent(Gamma, A/B)|_])],
    item(sequent(Gamma, A/B), [sequent(Delta, A)]),
    [append(Gamma, [B], Delta), expand(as_written(A/B), 1)]).

inference(right_backslash,
    [item(_, [sequent(Gamma, A\B)|_])],
    item(sequent(Gamma, A\B), [sequent([B|Gamma], A)]),
    [expand(as_written(A\B), 1)]).

inference(left,
    [item(_, [sequent(Gamma, Goal)|_])],
    item(sequent(Gamma, Goal), Premises),
    [ is_atomic(Goal),
      append(Left, [Head|Right], Gamma),
      ( Head = [Word] -> category(Word, Category) ; Category = Head ),
      target(Category, Goal),
      arguments(Category, Left, Right, [head(Head, Category)], Premises),
      ( Premises = [_] -> true ; expand(as_written(Goal), Premises) ) ]).

inference(identity,
    [item(_, [head(Head, Category)|_])],
    item(head(Head, Category), []),
    [ Label = as_written(Category),
      ( Head = [Word] -> expand(Label, 1), leaf(Word) ; expand(Label, 0) ) ]).

inference(complete,
    [item(Sequent, [Premise|Rest]), item(Premise, [])],
    item(Sequent, Rest),
    []).

is_atomic(Category) :- Category \= _/_, Category \= _\_.

target(Category, Target) :-
    ( ( Category = Result/_ ; Category = Result\_ ) -> target(Result, Target) ; Target = Category ).

% arguments(+Category, +Left, +Right, +Premises0, -Premises): its arguments use up both sides.
arguments(Category, [], [], Premises, Premises) :- is_atomic(Category).
arguments(A/B, Left, Right, Premises0, Premises) :-
    append([First|Delta], Rest, Right),
    append(Premises0, [sequent([First|Delta], B)], Premises1),
    arguments(A, Left, Rest, Premises1, Premises).
arguments(A\B, Left, Right, Premises0, Premises) :-
    append(Rest, [First|Delta], Left),
    arguments(A, Rest, Right, [sequent([First|Delta], B)|Premises0], Premises).

objection(Severity, Text, []) :- unsuited(Severity, Text).
objection(error, 'the category `~q` has a variable, which the calculus does not allow', [C]) :-
    ( category(_, C) ; start_category(_, C) ),
    \+ ground(C).
