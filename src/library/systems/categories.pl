% Categorial lexicons. The result comes first: A/B seeks a B to its right, and A\B to its left.

:- module(systems_categories, [category/2, start_category/2, unsuited/2, op(400, yfx, \)]).

category(Word, Category) :- systems:lex(Word, Written), slashes(Written, Category).

start_category(Written, Category) :-
    systems:startsymbol(Written),
    ( nonvar(Written), Written = '$sentence'(Start, _) -> true ; Start = Written ),
    slashes(Start, Category).

slashes(Written, Category) :-
    (   var(Written) -> Category = Written
    ;   slash(Written, Result0, Argument0, Slashed, Result, Argument)
    ->  Category = Slashed, slashes(Result0, Result), slashes(Argument0, Argument)
    ;   Written = '$basic'(Name, []), has_features(Name) -> Category = '$basic'(Name, _)
    ;   Category = Written
    ).

slash(A0/B0, A0, B0, A/B, A, B).
slash(A0\B0, A0, B0, A\B, A, B).
% As Shieber, Schabes and Pereira write them.
slash(A0+B0, A0, B0, A/B, A, B).
slash(A0-B0, A0, B0, A\B, A, B).
% As they are read from NLTK's lexicons.
slash('$forward'(A0, _, B0), A0, B0, A/B, A, B).
slash('$backward'(A0, _, B0), A0, B0, A\B, A, B).

:- table has_features/1.
has_features(Name) :- nltk_part('$basic'(Name, [_|_])).

nltk_part(Part) :- systems:lex(_, Category), sub_term(Each, Category), nonvar(Each), Each = Part.

% unsuited(?Severity, -Text)
unsuited(error, 'the grammar has rules, and is not just a lexicon') :- systems:expansion(_, _).
unsuited(error, Text) :- '$systems':formalism(trees, Text).
unsuited(warning, 'features are unified, and marks on slashes are ignored, unlike in NLTK') :-
    systems:startsymbol(Start),
    subsumes_term('$sentence'(_, _), Start),
    (   has_features(_)
    ;   ( nltk_part('$forward'(_, Marks, _)) ; nltk_part('$backward'(_, Marks, _)) ), Marks \== ''
    ).
