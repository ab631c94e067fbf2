% Messages for the user, which go to standard error.

:- module(messages, [print_message/2, print_message_lines/3,
                     debug/1, nodebug/1, debugging/1, debug/3]).

% A program may word its messages in prolog:message//1, and take them in message_hook/3.
print_message(Kind, Message) :-
    lines(Message, Lines),
    (   current_predicate(message_hook/3), call(user:message_hook, Message, Kind, Lines) -> true
    ;   prefix(Kind, Prefix) -> print_message_lines(user_error, Prefix, Lines)
    ;   true
    ).

prefix(error, 'ERROR: ').
prefix(warning, 'Warning: ').
prefix(help, '').
prefix(information, '% ').

lines(Message, ['Unknown message: ~p'-[Message]]) :- var(Message), !.
lines(Message, Lines) :-
    current_predicate(prolog:message/3),
    phrase(prolog:message(Message), Lines), !.
lines(format(Template, Values), [Template-Values]) :- !.
lines(error(Formal, Context), ['~w'-[Text]]) :- !, '$error_text'(error(Formal, Context), Text).
lines(Message, ['Unknown message: ~p'-[Message]]).

print_message_lines(Stream, Prefix, Lines) :-
    ( Prefix = kind(Kind) -> ( prefix(Kind, Start) -> true ; Start = '% ' ) ; Start = Prefix ),
    format(Stream, Start, []),
    print_lines(Lines, Stream, Start).

print_lines([], Stream, _) :- nl(Stream).
print_lines([Part|Parts], Stream, Start) :-
    (   Part == flush, Parts == [] -> flush_output(Stream)
    ;   print_part(Part, Stream, Start), print_lines(Parts, Stream, Start)
    ).

print_part(nl, Stream, Start) :- !, nl(Stream), format(Stream, Start, []).
print_part(flush, Stream, _) :- !, flush_output(Stream).
print_part(at_same_line, _, _) :- !.
print_part(Template-Values, Stream, _) :- !, format(Stream, Template, Values).
print_part(ansi(_, Template, Values), Stream, _) :- !, format(Stream, Template, Values).
print_part(Template, Stream, _) :- format(Stream, Template, []).

% debug/3 prints on the topics that debug/1 has turned on.
:- dynamic topic/1.

debug(Topic) :- nodebug(Topic), assertz('$messages':topic(Topic)).
nodebug(Topic) :- retractall('$messages':topic(Topic)).
debugging(Topic) :- topic(Topic).

debug(Topic, Template, Values) :-
    ( \+ topic(Topic) -> true ; print_message_lines(user_error, '% ', [Template-Values]) ).
