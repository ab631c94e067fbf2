atom_length(héllo, _). atom_length(123, _). atom_length(_, _). atom_length(f(x), _).
atom_length(a, a). string_length("ab", _). atom_chars(abc, _). atom_chars(_, [a,'1']).
atom_chars(123, ['1'|_]). atom_chars(_, ['1']). atom_codes(_, "12"). atom_codes(abc, "abc").
atom_codes(f(x), _). atom_codes(_, foo). atom_codes(_, [a|_]). atom_chars(_, [a,f(x)]).
atom_codes(_, [0'a,-1]). atom_chars(_, [a,bc]). atom_chars(_, []).
char_code(a, _). char_code(_, 955). char_code(_, _). char_code(ab, _). char_code(_, a). char_code(_, -1).
number_codes(_, " 12"). number_codes(_, "1x"). number_codes(a, _). number_codes(1.5, _).
number_chars(_, ['-','1']). number_chars(1, ['0','1']). number_chars(_, ['0','''',a]). number_chars(_, _).
atom_number('0x1A', _). atom_number(a, _). atom_number('-2.5e3', _). atom_number(_, 1).
atom_number(1, _). atom_number(_, _). atom_number('+1', _). atom_number('', _).
number_string(_, " 12"). number_string(_, "a"). number_string(7, _).
atom_string(a, _). atom_string(_, "12"). atom_string(12, "12"). atom_string(_, _).
string_chars("ab", _). string_chars(_, [a]). string_codes(ab, _). string_codes(_, `ab`).
text_to_string([a,b], _). text_to_string([], _). text_to_string(1, _).
string_code(1, abc, _). string_code(0, abc, _). string_code(4, abc, _).
name(_, `12`). name(_, `a1`). name(1.0, _).
upcase_atom('straße é', _). downcase_atom('AÉ', _). string_upper(a, _). string_lower("AB", _).
atom_concat(a, 1, _). atom_concat(_, b, ab). atom_concat(a, _, ab). atom_concat(_, _, abé).
atom_concat(X, X, abab). atom_concat(1, 2, 12). atom_concat(_, a, _). atom_concat(f(x), a, _).
string_concat(a, "b", _). string_concat(_, _, "ab"). string_concat(x, _, ab).
sub_atom(abc, _, _, _, _). sub_atom(aaa, _, _, _, aa). sub_atom(héllo, 1, 3, _, _).
sub_atom(hello, _, 2, 0, _). sub_atom(hello, 1, _, 1, _). sub_atom(abc, _, 2, _, _).
sub_atom(abc, 1, _, _, _). sub_atom(abc, _, _, 1, _). sub_atom(ab, _, _, _, '').
sub_atom(abc, 4, _, _, _). sub_atom(abc, _, _, 0, bc). sub_atom(abc, _, 1, _, bc).
sub_atom(f(x), _, _, _, _). sub_atom(abc, -1, _, _, _). sub_atom(abc, a, _, _, _). sub_atom(_, _, _, _, _).
sub_string("éaé", _, _, _, "é"). sub_string(abc, 0, 2, _, _). sub_string("ab", _, 1, _, _).
atomic_list_concat([a,1,"s",2.0], _). atomic_list_concat([a,b], ', ', _). atomic_list_concat([], _).
atomic_list_concat(_, ',', 'a,,1'). atomic_list_concat([a,_], ab, aabb). atomic_list_concat(_, ',', '').
atomic_list_concat([a,_], _). atomic_list_concat([a,f(x)], _). atomic_list_concat(_, '', ab).
atomic_list_concat(foo, _). atomic_list_concat(_, ',', _).
split_string("a,b,,c", ",", "", _). split_string(" a  b ", " ", "", _). split_string(" a ", "", " ", _).
split_string("/a//b/", "/", "/", _). split_string("a, b ;c", ",;", " ", _). split_string("", ",", "", _).
split_string("  a   b  ", " ", " ", _). split_string("a, ,b", ",", " ", _).
normalize_space(atom(_), '  a \n b '). normalize_space(codes(_), "a  b").
term_to_atom(f('A', "s", [1], a+b), _). term_to_atom(_, 'p(X, Y, X)'). term_to_atom(_, 'a b').
term_to_atom(_, ''). term_to_atom(_, 'a. b'). term_string(_, "1 + 2"). term_string('a b', _).
atom_to_term('f(X, Y, X)', _, _). atom_to_term(_, _, _). read_term_from_atom('g(A)', _, []).
char_type(a, alpha). char_type('1', alpha). char_type('_', csym). char_type('7', digit(_)).
char_type(_, digit(3)). char_type(f, xdigit(_)). char_type('A', upper(_)). char_type(_, upper(a)).
char_type(_, upper('A')). char_type(a, lower(_)). char_type(_, lower('Λ')). char_type('É', upper).
char_type(_, to_lower('B')). char_type(a, to_lower(_)). char_type(_, to_upper(b)).
char_type('A', to_upper(_)). char_type('(', paren(_)). char_type(_, end_of_line). char_type(_, white).
char_type(a, foo). char_type(ab, alpha). code_type(0'a, lower(_)). code_type(a, alnum).
code_type(_, end_of_file). code_type(-1, space).
Class-Codes : ( member(Class, [alnum, alpha, csym, csymf, cntrl, digit, space, graph, print, punct, quote]),
                findall(C, (between(1, 127, C), code_type(C, Class)), Codes) ).
string_lines("a\nb\n", _). string_lines("a\r\n\nb", _). string_lines(_, ["a", b]). atomic_concat(a, 1, _).
sub_atom_icasechk('xABC', _, bc). sub_atom_icasechk(abc, 1, 'B'). sub_atom_icasechk(abc, _, d).
B-D : (member(P, ['a/b.c', '/a', a, 'a/b/', '/a//b', '']), file_base_name(P, B), file_directory_name(P, D)).
S-E : (member(N, ['a.b.c', a, 'a.b/c', '.a']), file_name_extension(S, E, N)).
N : (member(S-E, [a-pl, a-'.pl', 'a.pl'-pl, 'a.b'-pl, a-'']), file_name_extension(S, E, N)).
P : (member(D-F, [a-b, 'a/'-b, a-'/b', '.'-b]), directory_file_path(D, F, P)). directory_file_path(_, _, 'a/b').
is_absolute_file_name('/a'). is_absolute_file_name(a). writef('a%w, %d\\n%s', ['B', 1, [99]]).
tokenize_atom('Hello, World! It\'s 3.5 or -2 x_y a1 1a 1e3 été.', _). tokenize_atom('', _).
tokenize_atom("a-b  (c) 1.  2.x +3 --4", _). tokenize_atom('12abc 1.5e2x 0x1A 2e 1e-2 1E+2 007', _).
Lines : ( open_string("It's 3.5 or -2, x_y a1 1a 007 été.\nsecond (line)\n\nlast", S), current_input(Old),
          set_input(S), findall(L, (between(1, 5, _), readln(L)), Lines), set_input(Old) ).
term_string(_, "f(\"ab\", `c`)", [double_quotes(codes), back_quotes(chars)]). term_string(_, "\"ab\"").
