meaning_first(Body, Literal) :-
    member(Literal, Body),
    arg(1, Literal, Meaning),
    nonvar(Meaning).
