% The formatted output of Edinburgh Prolog. What is not a directive is written as it stands.

:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

swritef(String, Template) :- swritef(String, Template, []).
swritef(String, Template, Arguments) :-
    with_output_to(string(String), '$writef':writef(Template, Arguments)).

writef(Template) :- writef(Template, []).
writef(Template, Arguments) :-
    text_to_string(Template, String), string_chars(String, Chars),
    write_chars(Chars, Arguments).

write_chars([], _).
write_chars([Char|Chars], Arguments) :-
    (   Char == '%', directive(Arguments, Others, Chars, Rest) -> write_chars(Rest, Others)
    ;   Char == (\), escape(Meant, Chars, Rest) -> put_char(Meant), write_chars(Rest, Arguments)
    ;   put_char(Char), write_chars(Chars, Arguments)
    ).

directive([Term|Others], Others) -->
    [Letter], { memberchk(Letter-Template, [w-'~w', d-'~k', p-'~p', t-'~p', q-'~q', s-'~s']) },
    { format(Template, [Term]) }.
directive([Code|Others], Others) --> [n], { put(Code) }.
directive([Term, Times|Others], Others) --> [r], { forall(between(1, Times, _), write(Term)) }.
directive(Arguments, Arguments) --> [f], { ttyflush }.
directive([Term|Others], Others) -->
    decimal(Width), [Letter], { downcase_atom(Letter, Side), column(Side, Width, Term) }.

escape(Char) -->
    [Letter], { memberchk(Letter-Char, [n-'\n', l-'\n', r-'\n', t-'\t', (\)-(\), '%'-'%']) }.
escape(Char) --> decimal(Code), { Code < 128, char_code(Char, Code) }.

% Up to three digits, and as many as there are.
decimal(Number) -->
    { member(Digits, [[_, _, _], [_, _], [_]]) }, digits(Digits), !, { number_chars(Number, Digits) }.

digits([]) --> [].
digits([Digit|Digits]) --> [Digit], { Digit @>= '0', Digit @=< '9' }, digits(Digits).

% `%10l`, `%10r` and `%10c` pad to the width, with at least one space on each padded side.
column(Side, Width, Term) :-
    (   is_list(Term), forall(member(Code, Term), '$writef':is_printable(Code))
    ->  string_codes(Text, Term)
    ;   format(string(Text), '~w', [Term])
    ),
    string_length(Text, Length),
    Spare is Width - Length,
    margins(Side, Spare, Before, After),
    tab(Before), write(Text), tab(After).

is_printable(Code) :- integer(Code), ( between(0'\s, 0'~, Code) ; Code =:= 0'\n ; Code =:= 0'\t ).

margins(l, Spare, 0, After) :- After is max(1, Spare).
margins(r, Spare, Before, 0) :- Before is max(1, Spare).
margins(c, Spare, Before, After) :- Before is max(1, (Spare + 1) // 2), After is max(1, Spare - Before).
