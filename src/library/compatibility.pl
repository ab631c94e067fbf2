% Names that other programs use, from Quintus, SICStus, XSB, Scryer and earlier versions of
% SWI-Prolog.

:- module(compatibility, [
    'C'/3, concat/3, concat_atom/2, concat_atom/3, string_to_atom/2, string_to_list/2,
    checklist/2, sublist/3, merge/3, merge_set/3, proper_list/1, genarg/3, simple/1,
    subsumes_chk/2, subsumes/2, variant/2, otherwise/0, on_exception/3, raise_exception/1,
    write_ln/1, flush/0, prolog_flag/2, prolog_flag/3,
    sformat/2, sformat/3, substring/4, displayq/1, displayq/2, skip_line/0, skip_line/1,
    atom_char/2, free_variables/2, expects_dialect/1, list_max/2, list_min/2, can_be/2, pow/3
]).
:- meta_predicate checklist(1, +), sublist(1, +, ?), on_exception(?, 0, 0).

'C'([Word|Rest], Word, Rest).

concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).
concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).
string_to_atom(String, Atom) :- atom_string(Atom, String).
string_to_list(String, Codes) :- string_codes(String, Codes).
atom_char(Char, Code) :- char_code(Char, Code).
sformat(String, Template) :- format(string(String), Template, []).
sformat(String, Template, Arguments) :- format(string(String), Template, Arguments).
substring(String, Start, Length, Part) :-
    Before is Start - 1, sub_string(String, Before, Length, _, Part).

checklist(Goal, List) :- maplist(Goal, List).
sublist(Test, List, Passed) :- include(Test, List, Passed).
merge(Xs, Ys, Merged) :- append(Xs, Ys, Both), msort(Both, Merged).
merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
proper_list(List) :- is_list(List).
list_max(Numbers, Max) :- max_list(Numbers, Max).
list_min(Numbers, Min) :- min_list(Numbers, Min).

% As must_be/2, but it allows whatever could still become a Type.
can_be(Type, X) :-
    must_be(nonvar, Type),
    catch(must_be(Type, X), error(instantiation_error, _), true).

genarg(Index, Term, Argument) :- arg(Index, Term, Argument).
simple(Term) :- \+ compound(Term).
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
variant(X, Y) :- X =@= Y.
free_variables(Term, Variables) :- term_variables(Term, Variables).

otherwise.
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).
raise_exception(Ball) :- throw(Ball).

write_ln(Term) :- writeln(Term).
displayq(Term) :- displayq(current_output, Term).
displayq(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).
flush :- flush_output.
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).

prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
prolog_flag(Flag, Old, New) :- current_prolog_flag(Flag, Old), set_prolog_flag(Flag, New).
expects_dialect(Dialect) :- '$declare'(expects_dialect(Dialect)).

pow(Base, Exponent, Power) :- Power is Base ** Exponent.
