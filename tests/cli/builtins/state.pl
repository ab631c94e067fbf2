clause(age(_, 11), _). clause(older(_, _), _). clause(atom(_), _). clause(_, _). clause(nothing, _).
retract(age(_, _)). retractall(age(_, _)). retractall(atom(_)). retractall(_).
assertz(bagof(_, _, _)). bagof(X, X = 1, _), assertz(bagof(_, _, _)). assertz(atom_length(_, _)).
retractall(stock(nut, _)), stock(_, _). retractall(fresh(_)), \+ fresh(_).
assertz(gone(1)), abolish(gone/1), catch(gone(_), _, fail).
abolish(atom/1). abolish(a/a). abolish(a/(-1)). abolish(a). abolish(_/1).
current_predicate(age/_). current_predicate(age/2). current_predicate(age/3). current_predicate(empty/0).
current_predicate(nothing/_). current_predicate(a). current_predicate(1/1). current_predicate(older, _).
current_predicate(_, age(_, _)). current_predicate(user:likes/_).
predicate_property(age(_, _), number_of_clauses(_)). predicate_property(empty, dynamic).
predicate_property(age(_, _), dynamic). predicate_property(atom(_), built_in).
predicate_property((_, _), built_in). predicate_property(setof(_, _, _), built_in).
predicate_property(nothing, defined). predicate_property(age(_, _), built_in).
predicate_property(append(_, _, _), imported_from(_)).
current_op(_, _, mod). current_op(200, xfy, _). current_op(a, _, _). current_op(_, foo, _). current_op(_, _, 1).
recordz(k, 1), recorda(k, 0), recordz(j, 2), findall(X, recorded(k, X), _).
L : (once(recorded(k, 0, R)), erase(R), findall(X, recorded(k, X), L)).

nb_setval(v, f(_)), nb_getval(v, _). nb_getval(unset, _). nb_setval(1, a).
( nb_setval(v, 1), fail ; nb_getval(v, _) ).
nb_setval(w, 0), ( b_setval(w, 1), b_getval(w, _) ; b_getval(w, _) ).
b_setval(x, X), X = 1, b_getval(x, _). b_setval(y, 1), b_setval(y, 2), b_getval(y, _).
b_setval(z, 1), nb_setval(z, 2), b_getval(z, _). nb_current(v, _). nb_delete(v), nb_current(v, _).
flag(n, Old, Old + 2), flag(n, _, a), flag(n, _, 0).
current_prolog_flag(bounded, _). current_prolog_flag(double_quotes, _). current_prolog_flag(1, _).
current_prolog_flag(nothing, _). set_prolog_flag(bounded, true). set_prolog_flag(unknown, x).
set_prolog_flag(mine, 1), current_prolog_flag(mine, _). set_prolog_flag(_, 1).
set_prolog_flag(double_quotes, codes), term_to_atom(_, '"a"'), set_prolog_flag(double_quotes, string).
set_prolog_flag(unknown, fail), \+ nothing, set_prolog_flag(unknown, error).
set_prolog_flag(occurs_check, true), \+ X = f(X), set_prolog_flag(occurs_check, false).
statistics(foo, _). yes : (statistics(runtime, [T, _]), integer(T), get_time(N), float(N)).
random_between(3, 3, _). random_between(1, 0, _). random_member(_, [a]). randset(3, 3, _).
yes : (set_random(seed(1)), random(X), set_random(seed(1)), random(X), random(Y), X \== Y).
S : (random_permutation([a,b,c], P), msort(P, S)).

A-B-C : (open_string("a. f(X,Y,X). ", S), read(S, A), read(S, B), read(S, C)).
T-N-V : (open_string("f(X,_,Y,X).", S), read_term(S, T, [variable_names(N), variables(V)])).
N : (open_string("f(X,Y,X).", S), read_term(S, _, [singletons(N)])).
E-T : (open_string("a b. c.", S), catch(read(S, _), error(E, _), true), read(S, T)).
T : (open_string("a", S), read(S, T)).
C : (open_string("a.\nb", S), read(S, _), get_char(S, C)).
[A,B,C,D,E] : (open_string("éb", S), peek_char(S, A), get_char(S, B), get_code(S, C), peek_code(S, D), get_char(S, E)).
[A,B,C] : (open_string("a\r\nb", S), read_line_to_string(S, A), read_line_to_codes(S, B), read_line_to_string(S, C)).
[A,B,C,D] : (open_string("ab c,d", S), read_string(S, 1, A), read_string(S, ",", " ", B, C), read_string(S, _, D)).
C-T : (open_string("a\nb", S), read_line_to_codes(S, C, T)).
C : (open_string("  a.b", S), get(S, C), skip(S, 0'.), get0(S, _), at_end_of_stream(S)).
L-P : (open_string("a\nbc", S), read_string(S, 3, _), line_count(S, L), line_position(S, P)).
get_char(nowhere, _). get_char(1, _). get_char(user_output, _). close(nowhere). current_output(1).
open(missing, read, _). open(f, foo, _). open(_, read, _). open(f(x), read, _). open('no/folder', write, _).
T : (open(f, write, O), writeq(O, 'é b'), write(O, '.\n'), close(O), open(f, read, I), read(I, T), close(I)).
T : (open(f, append, _, [alias(log)]), format(log, "x.~n", []), close(log), read_file_to_terms(f, T, [])).
open(f, read, s). open(f, read, _, [alias(user_input)]). exists_file(f). exists_file('.').
M : (open(f, read, S), stream_property(S, mode(M)), close(S), \+ is_stream(S)).
T : (open(f, read, S), stream_property(S, position(P)), read(S, _), set_stream_position(S, P), read(S, T), close(S)).
A-B : (open(f, write, O, [type(binary)]), put_byte(O, 200), close(O), open(f, read, I, [type(binary)]), get_byte(I, A), get_byte(I, B), close(I)).
A : (open(f, write, O), close(O), open(f, read, I, [eof_action(error)]), get_char(I, _), catch(get_char(I, _), error(permission_error(_, A, _), _), true), close(I)).
T : (tell(f), write('t(1). '), told, write(back), see(f), read(T), seen).
delete_file(f), \+ exists_file(f).
