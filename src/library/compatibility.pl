% Names that older programs use, from Quintus, SICStus, XSB and earlier versions of SWI-Prolog.

:- module(compatibility, [
    'C'/3, concat/3, concat_atom/2, concat_atom/3, string_to_atom/2, string_to_list/2,
    checklist/2, sublist/3, merge/3, merge_set/3, proper_list/1, genarg/3, simple/1,
    subsumes_chk/2, subsumes/2, variant/2, otherwise/0, on_exception/3, raise_exception/1,
    write_ln/1, flush/0, prolog_flag/2, prolog_flag/3, writef/1, writef/2
]).
:- meta_predicate checklist(1, +), sublist(1, +, ?), on_exception(?, 0, 0).

'C'([Word|Rest], Word, Rest).

concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).
concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).
string_to_atom(String, Atom) :- atom_string(Atom, String).
string_to_list(String, Codes) :- string_codes(String, Codes).

checklist(Goal, List) :- maplist(Goal, List).
sublist(Test, List, Passed) :- include(Test, List, Passed).
merge(Xs, Ys, Merged) :- append(Xs, Ys, Both), msort(Both, Merged).
merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
proper_list(List) :- is_list(List).

genarg(Index, Term, Argument) :- arg(Index, Term, Argument).
simple(Term) :- \+ compound(Term).
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
variant(X, Y) :- X =@= Y.

otherwise.
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).
raise_exception(Ball) :- throw(Ball).

write_ln(Term) :- writeln(Term).
flush :- flush_output.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
prolog_flag(Flag, Old, New) :- current_prolog_flag(Flag, Old), set_prolog_flag(Flag, New).

writef(Template) :- writef(Template, []).
writef(Template, Arguments) :- atom_chars(Template, Chars), write_chars(Chars, Arguments).

write_chars([], _).
write_chars([Char|Chars], Arguments) :-
    (   Char == '%', Chars = [Kind|Rest], Arguments = [Argument|Others], writer(Kind, Directive)
    ->  format(Directive, [Argument]), write_chars(Rest, Others)
    ;   Char == (\), Chars = [Kind|Rest],
        memberchk(Kind-Meant, [n-'\n', l-'\n', t-'\t', (\)-(\), '%'-'%'])
    ->  put_char(Meant), write_chars(Rest, Arguments)
    ;   put_char(Char), write_chars(Chars, Arguments)
    ).

writer(w, '~w').
writer(d, '~w').
writer(p, '~p').
writer(q, '~q').
writer(s, '~s').
