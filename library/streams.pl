% Output that needs a goal to be called: captures, and the hook portray/1.

:- module(streams, [with_output_to/2, '$output_of'/2, '$portray'/2]).
:- meta_predicate with_output_to(?, 0).

with_output_to(Target, Goal) :-
    '$begin_capture'(Target, Capture, Earlier),
    ( catch(Goal, Ball, true) -> Succeeded = true ; Succeeded = false ),
    '$end_capture'(Capture, Earlier, Text),
    ( nonvar(Ball) -> throw(Ball) ; Succeeded == true ),
    format(Target, '~s', [Text]).

% The text for a `~@` of format/2, whose goal may fail and binds nothing.
'$output_of'(Goal, Text) :- with_output_to(string(Text), \+ (Goal, !, fail)).

% print/2, in a program that defines portray/1.
'$portray'(Stream, Term) :-
    (   nonvar(Term), with_output_to(string(Text), \+ \+ portray(Term))
    ->  write(Stream, Text)
    ;   writeq(Stream, Term)
    ).
