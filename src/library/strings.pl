% Texts of several lines, and templates.

:- module(strings, [dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4]).
:- meta_predicate indent_lines(1, +, +, -), interpolate_string(:, -, +, +).

% Takes away the indentation that all the lines share, apart from the blank ones. With tab(Width) that
% is measured in columns, and otherwise it must be the same characters.
dedent_lines(Text, Dedented, Options) :-
    option(tab(Tab), Options, 0),
    option(chars(Layout), Options, " \t"),
    string_chars(Layout, Blanks),
    split_string(Text, "\n", "", Lines),
    maplist('$strings':indentation(Blanks), Lines, Parts),
    findall(Indent, member(Indent-[_|_], Parts), Indents),
    (   Indents == [] -> same_length(Lines, Short), maplist(=(""), Short)
    ;   Tab =:= 0
    ->  Indents = [First|_], foldl('$strings':shared_prefix, Indents, First, Shared),
        string_chars(Prefix, Shared), maplist('$strings':without_prefix(Prefix), Lines, Short)
    ;   maplist('$strings':width(Tab), Indents, Widths), min_list(Widths, Least),
        maplist('$strings':without_columns(Tab, Least), Lines, Short)
    ),
    atomics_to_string(Short, "\n", Dedented).

indentation(Blanks, Line, Indent-Rest) :-
    string_chars(Line, Chars),
    append(Indent, Rest, Chars),
    \+ ( Rest = [Char|_], memberchk(Char, Blanks) ), !.

shared_prefix(Xs, Ys, Shared) :-
    (   Xs = [Char|MoreXs], Ys = [Char|MoreYs]
    ->  Shared = [Char|More], shared_prefix(MoreXs, MoreYs, More)
    ;   Shared = []
    ).

without_prefix(Prefix, Line, Short) :-
    ( string_concat(Prefix, Rest, Line) -> Short = Rest ; Short = "" ).

width(Tab, Chars, Width) :- foldl('$strings':advance(Tab), Chars, 0, Width).

advance(Tab, Char, Column, Next) :-
    ( Char == '\t' -> Next is Column + Tab - Column mod Tab ; Next is Column + 1 ).

% A tab that reaches past the cut leaves spaces behind.
without_columns(Tab, Cut, Line, Short) :-
    string_chars(Line, Chars),
    (   append(Front, Rest, Chars), width(Tab, Front, Width), Width >= Cut
    ->  Over is Width - Cut, format(string(Short), '~*c~s', [Over, 0'\s, Rest])
    ;   Short = ""
    ).

indent_lines(Prefix, Text, Indented) :- indent_lines('$strings':has_text, Prefix, Text, Indented).

% The end of the last line does not open another.
indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Parts),
    ( append(Lines, [""], Parts) -> End = [""] ; Lines = Parts, End = [] ),
    maplist('$strings':indent(Test, Prefix), Lines, Long),
    append(Long, End, All),
    atomics_to_string(All, "\n", Indented).

has_text(Line) :- split_string(Line, "", " \t", [Bare]), Bare \== "".

indent(Test, Prefix, Line, Long) :-
    ( call(Test, Line) -> string_concat(Prefix, Line, Long) ; Long = Line ).

% `{Name}` and `{Name,Default}` stand for the value of Name = Value in Map. With goals(true),
% `{@Goal}` stands for what Goal writes.
interpolate_string(Qualified, Text, Map, Options) :-
    strip_module(Qualified, M, Template),
    option(goals(RunsGoals), Options, false),
    string_chars(Template, Chars),
    with_output_to(string(Text), '$strings':fill(Chars, Map, RunsGoals, M)).

fill([], _, _, _).
fill([Char|Chars], Map, RunsGoals, M) :-
    (   Char == '{', once(append(Slot, ['}'|Rest], Chars)), write_slot(Slot, Map, RunsGoals, M) -> true
    ;   put_char(Char), Rest = Chars
    ),
    fill(Rest, Map, RunsGoals, M).

write_slot([@|Chars], _, true, M) :- !,
    string_chars(Source, Chars), term_string(Goal, Source), ignore(M:Goal).
write_slot(Slot, Map, _, _) :-
    ( append(Chars, [','|Default], Slot) -> true ; Chars = Slot ),
    Chars = [First|_], char_type(First, prolog_var_start),
    forall(member(Char, Chars), char_type(Char, csym)),
    atom_chars(Name, Chars),
    (   memberchk(Name = Value, Map) -> write(Value)
    ;   nonvar(Default) -> format('~s', [Default])
    ;   existence_error(template_var, Name)
    ).
