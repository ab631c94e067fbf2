% heaps
list_to_heap([2-b, 1-a, 2-c], _). empty_heap(H), get_from_heap(H, _, _, _). singleton_heap(_, 1, a).
list_to_heap([2-b, 1-a, 3-c], H), min_of_heap(H, _, _, _, _). is_heap(_). is_heap(heap(nil, 1)).
list_to_heap([2-b, 1-a], H), get_from_heap(H, 2, _, _). is_heap(heap(t(a, 2, [t(b, 1, [])]), 2)).
% rbtrees
L : (list_to_rbtree([b-2, a-1, c-3], T), rb_map(T, succ, U), rb_visit(U, L)).
K-V : (list_to_rbtree([b-2, a-1, c-3], T), rb_in(K, V, T)).
V : (list_to_rbtree([b-2, a-1, b-1, b-3], T), rb_lookup(b, V, T)).
L : (list_to_rbtree([b-2, a-1], T), rb_fold([P,A,[P|A]]>>true, T, [], L)).
P-L : (list_to_rbtree([b-2, a-1], T), rb_clone(T, U, P), rb_visit(U, L)).
L : (list_to_rbtree([a-1, b-0, c-3], T), rb_partial_map(T, [a, b], [X,Y]>>succ(Y, X), U), rb_visit(U, L)).
yes : (list_to_rbtree([a-1], T), rb_partial_map(T, [z], succ, _)).
L : (list_to_rbtree([a-1], T), rb_apply(T, a, [X,Y]>>member(Y, [X, 7]), U), rb_visit(U, L)).
G : (list_to_rbtree([a-1, b-x], T), member(G, [integer, atomic]), rb_map(T, G)).
yes : (rb_new(T), rb_empty(T), \+ rb_min(T, _, _), \+ rb_del_max(T, _, _, _), \+ rb_in(_, _, T)).
is_rbtree(_). is_rbtree(foo).
% nb_set
L-N : (empty_nb_set(S), forall(member(X, [b, a, b, f(_), f(_), g(Y, Y)]), add_nb_set(X, S)),
       nb_set_to_list(S, L), size_nb_set(S, N)).
X-New : (empty_nb_set(S), member(X, [f(A, B), f(B, A), f(A, A), 1, 1.0, 1]), add_nb_set(X, S, New)).
K : (empty_nb_set(S), add_nb_set(a, S), \+ add_nb_set(b, S, false), add_nb_set(a, S, false),
     \+ add_nb_set(a, S, true), gen_nb_set(S, K)).
L-M : (empty_nb_set(S), forall(between(1, 20, X), add_nb_set(X, S)), duplicate_term(S, T),
       add_nb_set(a, S), add_nb_set(b, T), add_nb_set(a, T, true), add_nb_set(7, T, false),
       nb_set_to_list(S, L), nb_set_to_list(T, M)).
% csv
phrase(csv(_), `a,b\n1,"x ""y"""\r\n`). phrase(csv(_), `a,b\n1\n`). phrase(csv(_), ``).
phrase(csv(_, [functor(p), arity(2)]), `a,2.5`). phrase(csv(_, [arity(3)]), `a,b`).
phrase(csv(_, [skip_header('#')]), `# one\n# two\n\na,b\n`). phrase(csv(_, [separator(a)]), `a`).
phrase(csv(_, [case(down)]), `Kim,1`). phrase(csv(_, [strip(yes)]), `a`).
phrase(csv([row(a, 'b,c', "d\"e", 1.5, [], 'f\ng', '')]), _). phrase(csv([row(a, 'b;c')], [separator(0';)]), _).
csv_write_file('t.tsv', [row(a, 'b c'), row(1, 'é\t')]), read_file_to_string('t.tsv', _, []).
csv_read_file('t.tsv', _). csv_read_file('t.tsv', _, [separator(0',), ignore_quotes(true)]).
csv_read_file_row('t.tsv', _, [line(_), convert(false)]).
csv_read_file('none.csv', _). csv_write_stream(current_output, [r(1, 2), r(3)], []).
R : (open_string("a,b\n1,2", S), csv_read_stream(S, R, [])).
R : (open_string("a,\"b\n1,2", S), csv_read_stream(S, R, [])).
A-B-C : (open_string("a,\"b\nc\"\n1,2\n", S), csv_options(O, []),
         csv_read_row(S, A, O), csv_read_row(S, B, O), csv_read_row(S, C, O)).
% pure_input
L-C-N : (open_string("ab\n\tcd", S), phrase_from_stream(("ab\n\tc", lazy_list_location(W), remainder(_)), S),
         W = stream(_, L, C, N)).
N : (open_string("abcd", S), phrase_from_stream(("a", lazy_list_character_count(N), "bcd"), S)).
N : (open_string("abcd", S), stream_to_lazy_list(S, L), L = [_, _|T],
     lazy_list_character_count(N, T, _)).
phrase(("a", lazy_list_location(_), "bc"), `abc`). phrase(lazy_list_character_count(_), [], _).
L-C : catch(phrase_from_file(("a\tb c\r\n1", syntax_error(oops)), 't.tsv', [newline(posix)]),
            error(syntax_error(oops), file(_, L, C, _)), true).
% writef
writef('%w and %q, %d%%\\n', ['A', 'B', 1+'C']). writef("%s%n%r%f\\65\\l\\%\\x", [`ab`, 0'c, -, 3]).
writef('[%6l][%6R][%6c][%7c][%2c]', [abc, 12, `ab`, f(x), long]). writef('%w %w', [a]). writef(`%t`, ['A']).
swritef(_, '%w-%w', [a, 1]). swritef(_, plain). sformat(_, '~w', [a]). substring("abcd", 2, 2, _).
% files
getenv('PATH', _). getenv('NO SUCH VARIABLE', _). getenv(_, _).
absolute_file_name('/a/./b/../c', _). absolute_file_name(x, _, [relative_to('/a/b.pl')]).
absolute_file_name(x, _, [relative_to('/a/b/'), extensions([pl, '.txt'])]).
R : (absolute_file_name(t, P, [extensions([csv, tsv]), access(read)]), relative_file_name(P, here, R)).
R : (absolute_file_name('a/b', P), relative_file_name(P, 'c/d/e', R)).
B : (absolute_file_name(new, P, [access(write), file_type(prolog)]), file_base_name(P, B)).
absolute_file_name(none, _, [access(exist)]). absolute_file_name(none, _, [access(read), file_errors(fail)]).
absolute_file_name('t.tsv', _, [file_type(directory)]).
absolute_file_name(_, _, []). absolute_file_name(no(x), _, []). absolute_file_name(x, _, [file_type(song)]).
assertz(file_search_path(data, '/usr/data')), absolute_file_name(data(a/b), _, []).
relative_file_name(_, '/a/b/c', '../d'). relative_file_name('/a/b', '/a/b/c', _).
member(M, [none, exist, read, write]), member(F, ['t.tsv', new, 'no/new']), access_file(F, M).
copy_file('t.tsv', 'u.tsv'), read_file_to_codes('u.tsv', _, [type(binary)]).
% subterms
foldsubterms([X,A,B]>>(integer(X), B is A+X), f(1, [2, g(3)], a), 0, _).
foldsubterms([X,Y,A,B]>>(X == a, Y = A, B is A+1), f(a, [a, b]), _, 0, _).
mapsubterms_var([X,v]>>var(X), f(_, [a, _]), _). mapsubterms([[b],x]>>true, [a, b], _).
same_functor(f(a), _, _). same_functor(_, _, g, 2). same_functor(a, _, _, _).
varnumbers(f('$VAR'(0), '$VAR'(2), '$VAR'(2)), 1, _). max_var_number(f('$VAR'(3), [_, '$VAR'(7)]), 0, _).
varnumbers_names(f('$VAR'('X'), '$VAR'('A'), '$VAR'('X')), _, _).
term_factorized(f(g(h(1)), g(h(1)), h(1), k(_)), _, _). term_factorized(f(a, a), _, _).
free_variables((p(X, _), Y^q(Y, _), \+ r(_)), X, [], _).
% graphs and options
complement([a-[b], b-[], c-[a, c]], _). compose([a-[b, c], b-[], c-[]], [b-[d], c-[e], d-[], e-[]], _).
connect_ugraph([1-[2], 2-[]], _, _). connect_ugraph([a-[]], _, _). connect_ugraph([], _, _).
meta_options([N]>>(N == goal), [goal(a), goal = m:b, size(1)], _). reduced(member(_, [a, b, a])).
maybe(1, 1). maybe(0, 3). maybe(4, 3). random_numlist(1.0, 2, 4, _). random_perm2(a, a, _, _).
% text
format_to_codes('~w!', [a], _). write_to_codes('A'+1, _, _). write_term_to_codes('A', _, [quoted(true)]).
read_from_codes(`f(X, X).`, _). read_from_codes([], _). read_from_chars([a, +, b], _).
with_output_to_codes(write(a), _). with_output_to_chars(write(a), _, _). number_to_chars(12, _, _).
T : (open_codes_stream(`a. b.`, S), read(S, T)). displayq('A'+1). atom_char(a, _).
display(current_output, 'A'+1). unknown(Old, Old).
dedent_lines("  a\n\n   b\n \n", _, []). dedent_lines("\ta\n    b", _, [tab(8)]). dedent_lines(" \n ", _, []).
dedent_lines(" |a\n | b", _, [chars(" |")]). indent_lines("> ", "a\n \nb\n", _).
indent_lines([_]>>true, "> ", "a\n\nb", _).
interpolate_string("{A} {B,x} {c} {{A}}", _, ['A' = f(1)], []). interpolate_string("{A}", _, [], []).
interpolate_string("<{@write(1)}>", _, [], [goals(true)]).
A-B-C-D : (open_string("Hi, it_s .5 or 2.50x\\\nend\nWho's There? Me", S), current_input(Old), set_input(S),
           readln(A, B), readln(C, _, `?.`, `'`, lowercase), readln(D), set_input(Old)).
maplist(porter_stem, [caresses, ponies, agreed, feed, hopping, hoping, falling, happy, sky, relational,
    conditional, rational, digitizer, vietnamization, hopefulness, sensibiliti, triplicate, formative,
    revival, replacement, adoption, onion, controlling, rate, cease, 'Généralisations', as, is, ies, dying], _).
atom_to_stem_list('The 2 walkers were walking, happily.', _). unaccent_atom('Çà et là, Straße Æ ÿ', _).
