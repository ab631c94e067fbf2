% Input and output that needs a goal to be called, or that other built-ins make easy.

:- module(streams, [
    with_output_to/2, '$output_of'/2, '$portray'/2,
    get0/1, get0/2, get/1, get/2, skip/1, skip/2, seeing/1, telling/1, display/1, ansi_format/3,
    read_line_to_codes/3, read_stream_to_codes/2, read_stream_to_codes/3,
    read_file_to_codes/3, read_file_to_string/3, read_file_to_terms/3
]).
:- meta_predicate with_output_to(?, 0).

% A program's own output has no colour.
ansi_format(_, Template, Arguments) :- format(Template, Arguments).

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

% The Edinburgh predicates.

get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).

get(Code) :- get(current_input, Code).
get(Stream, Code) :-
    get_code(Stream, Next),
    ( Next >= 0, \+ code_type(Next, graph) -> get(Stream, Code) ; Code = Next ).

skip(Char) :- skip(current_input, Char).
skip(Stream, Char) :- format(string(End), '~s', [[Char]]), read_string(Stream, End, "", _, _).

seeing(Stream) :- current_input(Now), edinburgh_name(Now, user_input, Stream).
telling(Stream) :- current_output(Now), edinburgh_name(Now, user_output, Stream).

edinburgh_name(Stream, Standard, Name) :-
    ( stream_property(Stream, alias(Standard)) -> Name = user ; Name = Stream ).

display(Term) :- write_term(Term, [ignore_ops(true)]).

% Whole lines, streams and files.

% The line keeps its end. At the end of the stream, Tail is closed.
read_line_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, "\n", "", End, Line),
    (   End =:= -1 -> Tail = [], string_codes(Line, Codes)
    ;   format(codes(Codes, Tail), '~s~n', [Line])
    ).

read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).
read_stream_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, _, Text),
    format(codes(Codes, Tail), '~s', [Text]).

read_file_to_string(File, String, Options) :-
    open(File, read, Stream, Options),
    read_string(Stream, _, Text),
    close(Stream),
    String = Text.

read_file_to_codes(File, Codes, Options) :-
    read_file_to_string(File, Text, Options),
    string_codes(Text, Codes).

read_file_to_terms(File, Terms, Options) :-
    open(File, read, Stream, Options),
    call_cleanup('$streams':read_terms(Stream, Found), close(Stream)),
    Terms = Found.

read_terms(Stream, Terms) :-
    read(Stream, Term),
    ( Term == end_of_file -> Terms = [] ; Terms = [Term|Rest], read_terms(Stream, Rest) ).
