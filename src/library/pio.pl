% Running a grammar over a file or a stream. The whole text is read first, as a list of codes, so
% clause indexes and tables see an ordinary list.
%
% To tell a grammar where it is, the global variable '$inputs' lists the texts being read, each as
% input(Source, First, Latest). First is the mark of its start, and Latest that of the last place asked
% about. A mark is mark(Rest, Line, Column, Count), for the place where the codes Rest are left.

:- module(pio, [phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
                lazy_list_location//1, lazy_list_character_count//1, syntax_error//1,
                phrase_to_file/2, phrase_to_file/3, phrase_to_stream/2]).
:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +),
                  phrase_to_file(//, +), phrase_to_file(//, +, +), phrase_to_stream(//, +).

phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :-
    inputs(Outer),
    open(File, read, Stream, Options),
    stream_to_lazy_list(Stream, Codes),
    close(Stream),
    phrase(Grammar, Codes),
    b_setval('$inputs', Outer).

phrase_from_stream(Grammar, Stream) :-
    inputs(Outer),
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes),
    b_setval('$inputs', Outer).

stream_to_lazy_list(Stream, List) :-
    ( stream_property(Stream, file_name(File)) -> Source = file(File) ; Source = stream(Stream) ),
    line_count(Stream, Line), line_position(Stream, Column), character_count(Stream, Count),
    read_stream_to_codes(Stream, Codes),
    First = mark(Codes, Line, Column, Count),
    inputs(Outer),
    b_setval('$inputs', [input(Source, First, First)|Outer]),
    List = Codes.

inputs(Inputs) :- ( nb_current('$inputs', Known) -> Inputs = Known ; Inputs = [] ).

syntax_error(What) --> lazy_list_location(Place), { throw(error(syntax_error(What), Place)) }.

lazy_list_character_count(Count) -->
    lazy_list_location(Place),
    { Place = end_of_file-_ -> Count = Place ; arg(4, Place, Count) }.

% Of a list that comes from no stream, only the distance from its end is known.
lazy_list_location(Place, Rest, Rest) :-
    inputs(Inputs),
    (   select(input(Source, First, Latest), Inputs, input(Source, First, Mark), Updated),
        mark_at(Rest, First, Latest, Mark)
    ->  b_setval('$inputs', Updated),
        Mark = mark(_, Line, Column, Count), Source =.. [Kind, Name],
        Place =.. [Kind, Name, Line, Column, Count]
    ;   is_list(Rest) -> length(Rest, Left), Place = end_of_file-Left
    ;   type_error(lazy_list, Rest)
    ).

% A grammar mostly moves on, so it is found by reading on from the latest mark. If it has gone back,
% or has pushed codes back, its list ends in the same cell as the text, and its length tells its place.
mark_at(Rest, First, Latest, Mark) :-
    (   read_up_to(Rest, Latest, Found) -> Mark = Found
    ;   First = mark(Codes, _, _, _),
        is_list(Rest), last_cell(Rest, End), last_cell(Codes, Own), same_term(End, Own),
        length(Rest, Left), length(Codes, Size), Read is max(0, Size - Left),
        length(Front, Read), append(Front, Suffix, Codes),
        read_up_to(Suffix, First, Mark)
    ).

last_cell(List, Cell) :- List = [_|Tail], ( Tail == [] -> Cell = List ; last_cell(Tail, Cell) ).

read_up_to(Rest, mark(Codes, Line, Column, Count), Mark) :-
    read_up_to(Codes, Line, Column, Count, Rest, Mark).

read_up_to(Codes, Line, Column, Count, Rest, Mark) :-
    (   same_term(Codes, Rest) -> Mark = mark(Codes, Line, Column, Count)
    ;   Codes = [Code|Later],
        ( Code =:= 0'\n -> NextLine is Line + 1 ; NextLine = Line ),
        column_after(Code, Column, NextColumn),
        More is Count + 1,
        read_up_to(Later, NextLine, NextColumn, More, Rest, Mark)
    ).

column_after(Code, Column, Next) :-
    (   ( Code =:= 0'\n ; Code =:= 0'\r ) -> Next = 0
    ;   Code =:= 0'\t -> Next is (Column \/ 7) + 1
    ;   Code =:= 0'\b -> Next is max(0, Column - 1)
    ;   Next is Column + 1
    ).

% Writing the first text that a grammar describes, as in Scryer Prolog.

phrase_to_stream(Grammar, Stream) :- once(phrase(Grammar, Text)), format(Stream, '~s', [Text]).

phrase_to_file(Grammar, File) :- phrase_to_file(Grammar, File, []).

phrase_to_file(Grammar, File, Options) :-
    once(phrase(Grammar, Text)),
    open(File, write, Stream, Options),
    call_cleanup(format(Stream, '~s', [Text]), close(Stream)).
