% Tables of comma-separated values (RFC 4180). A row is a term such as row(kim, 42).
%
% The options are gathered once, into format(Separator, IgnoresQuotes, Strips, value(Converts, Case),
% shape(Name, Arity, Matches), Comment).

:- module(csv, [
    csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3,
    csv_read_row/3, csv_options/2, csv_write_file/2, csv_write_file/3, csv_write_stream/3
]).

csv(Rows) --> csv(Rows, []).

csv(Rows, Options) -->
    { csv_options(Format, Options) },
    (   { ground(Rows) } -> { arg(1, Format, Separator) }, written_rows(Rows, Separator)
    ;   all_rows(Format, Found), at_end, { Rows = Found }
    ).

% Options.

csv_options(Format, Options) :-
    must_be(list, Options),
    setting(separator, integer, 0',, Options, Separator),
    setting(ignore_quotes, boolean, false, Options, IgnoresQuotes),
    setting(strip, boolean, false, Options, Strips),
    setting(convert, boolean, true, Options, Converts),
    setting(case, oneof([down, preserve, up]), preserve, Options, Case),
    setting(functor, atom, row, Options, Name),
    setting(match_arity, boolean, true, Options, Matches),
    setting(skip_header, atom, _, Options, Comment),
    option(arity(Arity), Options, _),
    ( var(Arity) -> true ; must_be(integer, Arity) ),
    Format = format(Separator, IgnoresQuotes, Strips, value(Converts, Case),
                    shape(Name, Arity, Matches), Comment).

setting(Name, Type, Default, Options, Value) :-
    Option =.. [Name, Value],
    ( option(Option, Options) -> must_be(Type, Value) ; Value = Default ).

% A file whose name ends in .tsv has tabs between its fields.
file_format(File, Options, Format) :-
    must_be(list, Options),
    (   \+ option(separator(_), Options),
        file_name_extension(_, Extension, File), downcase_atom(Extension, tsv)
    ->  csv_options(Format, [separator(0'\t)|Options])
    ;   csv_options(Format, Options)
    ).

% Reading a whole table.

csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    file_format(File, Options, Format),
    phrase_from_file('$csv':whole_table(Format, Found), File, Options),
    Rows = Found.

csv_read_stream(Stream, Rows, Options) :-
    csv_options(Format, Options),
    phrase_from_stream('$csv':whole_table(Format, Found), Stream),
    Rows = Found.

whole_table(Format, Rows) -->
    all_rows(Format, Rows),
    ( at_end -> [] ; lazy_list_location(Place), { bad_quotes(Place) } ).

% A program expects failure here, and the warning tells its user why.
bad_quotes(Place) :-
    print_message(warning, error(syntax_error(misplaced_or_missing_quote_in_a_row), Place)),
    fail.

% It stops before a row that is not well formed.
all_rows(Format, Rows) -->
    { arg(6, Format, Comment) },
    ( { var(Comment) } -> [] ; { atom_codes(Comment, Opening) }, header(Opening) ),
    rows(Format, Rows).

header(Opening) -->
    ( \+ at_end, literal(Opening) -> rest_of_line, header(Opening) ; blank_lines ).

rest_of_line --> ( line_end -> [] ; [_], rest_of_line ).
blank_lines --> ( \+ at_end, line_end -> blank_lines ; [] ).

rows(Format, Rows) -->
    ( \+ at_end, row(Format, Row) -> { Rows = [Row|More] }, rows(Format, More) ; { Rows = [] } ).

% Reading a row at a time.

csv_read_file_row(File, Row, Options) :-
    file_format(File, Options, Format),
    option(line(Number), Options, _),
    setup_call_cleanup(open(File, read, Stream, Options),
                       '$csv':numbered_row(Stream, Format, Number, Row),
                       close(Stream)).

numbered_row(Stream, Format, Number, Row) :-
    between(1, infinite, Count),
    (   csv_read_row(Stream, Next, Format), Next \== end_of_file -> Number = Count, Row = Next
    ;   !, fail
    ).

csv_read_row(Stream, Row, Format) :-
    (   at_end_of_stream(Stream) -> Row = end_of_file
    ;   line_count(Stream, Line), character_count(Stream, Count),
        arg(2, Format, IgnoresQuotes),
        (   lines_of_row(Stream, IgnoresQuotes, 0, Codes), row(Format, Found, Codes, []) -> Row = Found
        ;   stream_property(Stream, file_name(File)) -> bad_quotes(file(File, Line, 0, Count))
        ;   bad_quotes(stream(Stream, Line, 0, Count))
        )
    ).

% A row goes on to the next line while it has had an odd number of quotes.
lines_of_row(Stream, IgnoresQuotes, Earlier, Codes) :-
    read_line_to_codes(Stream, Line),
    is_list(Line),
    count_quotes(Line, Earlier, Quotes),
    (   ( IgnoresQuotes == true ; Quotes mod 2 =:= 0 ) -> Codes = Line
    ;   append(Line, [0'\n|More], Codes), lines_of_row(Stream, IgnoresQuotes, Quotes, More)
    ).

count_quotes([], Count, Count).
count_quotes([Code|Codes], Earlier, Count) :-
    ( Code =:= 0'" -> More is Earlier + 1 ; More = Earlier ),
    count_quotes(Codes, More, Count).

% Rows and fields. The first row fixes the arity, if no option has.

row(Format, Row, Text, Rest) :-
    Format = format(_, _, _, _, shape(Name, Arity, Matches), _),
    fields(Format, Values, Text, Rest),
    length(Values, Count),
    (   ( Count = Arity ; Matches == false ) -> Row =.. [Name|Values]
    ;   lazy_list_location(Place, Text, _),
        throw(error(domain_error(row_arity(Arity), Count), Place))
    ).

fields(Format, [Value|Values]) -->
    { Format = format(Separator, IgnoresQuotes, Strips, Kind, _, _) },
    (   { IgnoresQuotes == false }, [0'"] -> quoted(Codes)
    ;   { Strips == true } -> bare(Separator, Padded), { stripped(Padded, Codes) }
    ;   bare(Separator, Codes)
    ),
    { value(Kind, Codes, Value) },
    ( [Separator] -> fields(Format, Values) ; line_end, { Values = [] } ).

quoted(Codes) -->
    [Code],
    (   { Code \== 0'" } -> { Codes = [Code|More] }, quoted(More)
    ;   [0'"] -> { Codes = [Code|More] }, quoted(More)
    ;   { Codes = [] }
    ).

bare(Separator, Codes) -->
    (   [Code], { Code \== Separator, Code \== 0'\n, Code \== 0'\r }
    ->  { Codes = [Code|More] }, bare(Separator, More)
    ;   { Codes = [] }
    ).

stripped(Padded, Codes) :-
    string_codes(Field, Padded), split_string(Field, "", " \t", [Bare]), string_codes(Bare, Codes).

value(value(Converts, Case), Codes, Value) :-
    (   Converts == true -> name(Plain, Codes) ; atom_codes(Plain, Codes) ),
    (   ( number(Plain) ; Case == preserve ) -> Value = Plain
    ;   Case == down -> downcase_atom(Plain, Value)
    ;   upcase_atom(Plain, Value)
    ).

line_end --> ( [0'\r, 0'\n] -> [] ; [0'\n] -> [] ; [0'\r] -> [] ; at_end ).

at_end([], []).

literal(Codes, Text, Rest) :- append(Codes, Rest, Text).

% Writing.

csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Options) :-
    must_be(list, Rows),
    file_format(File, Options, Format),
    setup_call_cleanup(open(File, write, Stream, Options),
                       maplist('$csv':write_row(Stream, Format), Rows),
                       close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Format, Options),
    maplist('$csv':write_row(Stream, Format), Rows).

write_row(Stream, Format, Row) :-
    arg(1, Format, Separator),
    written_rows([Row], Separator, Codes, []),
    format(Stream, '~s', [Codes]).

written_rows([], _) --> [].
written_rows([Row|Rows], Separator) -->
    { Row =.. [_|Values] },
    written_fields(Values, Separator), [0'\r, 0'\n],
    written_rows(Rows, Separator).

written_fields([], _) --> [].
written_fields([Value|Values], Separator) -->
    { must_be(atomic, Value), atom_codes(Value, Codes) },
    (   { member(Special, [0'", 0'\n, 0'\r, Separator]), memberchk(Special, Codes) }
    ->  [0'"], escaped(Codes), [0'"]
    ;   literal(Codes)
    ),
    ( { Values == [] } -> [] ; [Separator], written_fields(Values, Separator) ).

escaped([]) --> [].
escaped([Code|Codes]) --> ( { Code == 0'" } -> [Code, Code] ; [Code] ), escaped(Codes).
