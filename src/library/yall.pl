% Lambda expressions: `[X,Y]>>Goal`, `Free/[X,Y]>>Goal` and `Free/Goal`.
%
% A lambda is copied before each call, except for the variables of Free. So a variable that is
% still unbound is local to the call, and one that has been bound keeps its value.

:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
    (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9
]).
:- meta_predicate
    >>(?,0), >>(?,0,?), >>(?,0,?,?), >>(?,0,?,?,?), >>(?,0,?,?,?,?), >>(?,0,?,?,?,?,?),
    >>(?,0,?,?,?,?,?,?), >>(?,0,?,?,?,?,?,?,?),
    /(?,0), /(?,1,?), /(?,2,?,?), /(?,3,?,?,?), /(?,4,?,?,?,?), /(?,5,?,?,?,?,?),
    /(?,6,?,?,?,?,?,?), /(?,7,?,?,?,?,?,?,?).

>>(Head, Body) :- lambda(Head, Body, []).
>>(Head, Body, A) :- lambda(Head, Body, [A]).
>>(Head, Body, A, B) :- lambda(Head, Body, [A, B]).
>>(Head, Body, A, B, C) :- lambda(Head, Body, [A, B, C]).
>>(Head, Body, A, B, C, D) :- lambda(Head, Body, [A, B, C, D]).
>>(Head, Body, A, B, C, D, E) :- lambda(Head, Body, [A, B, C, D, E]).
>>(Head, Body, A, B, C, D, E, F) :- lambda(Head, Body, [A, B, C, D, E, F]).
>>(Head, Body, A, B, C, D, E, F, G) :- lambda(Head, Body, [A, B, C, D, E, F, G]).

/(Free, Body) :- lambda(Free/[], Body, []).
/(Free, Body, A) :- lambda(Free/[], Body, [A]).
/(Free, Body, A, B) :- lambda(Free/[], Body, [A, B]).
/(Free, Body, A, B, C) :- lambda(Free/[], Body, [A, B, C]).
/(Free, Body, A, B, C, D) :- lambda(Free/[], Body, [A, B, C, D]).
/(Free, Body, A, B, C, D, E) :- lambda(Free/[], Body, [A, B, C, D, E]).
/(Free, Body, A, B, C, D, E, F) :- lambda(Free/[], Body, [A, B, C, D, E, F]).
/(Free, Body, A, B, C, D, E, F, G) :- lambda(Free/[], Body, [A, B, C, D, E, F, G]).

lambda(Head, Body, Arguments) :-
    (   nonvar(Head), Head = Free/Written
    ->  copy_term_nat(Free-Written-Body, Free-Parameters-Goal)
    ;   copy_term_nat(Head-Body, Parameters-Goal)
    ),
    must_be(list, Parameters),
    (   bind(Parameters, Arguments, Extra) -> true
    ;   length(Parameters, Wanted), length(Arguments, Given), Wanted > Given,
        throw(error(domain_error(lambda_parameters, Head>>Body), _))
    ),
    Call =.. [call, Goal|Extra],
    call(Call).

% Arguments beyond the parameters are passed on to the goal.
bind([], Extra, Extra).
bind([X|Parameters], [X|Arguments], Extra) :- bind(Parameters, Arguments, Extra).
