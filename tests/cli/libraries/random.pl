% Seeded random work for the libraries, which prints the same in any Prolog that gets it right.

:- use_module(library(csv)).

below(Limit, Number) :-
    flag(seed, Old, (Old * 1103515245 + 12345) mod 2147483648),
    Number is (Old >> 8) mod Limit.

one_of(List, Item) :- length(List, Length), below(Length, Index), nth0(Index, List, Item).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), writeq(Term), nl ).

% Each step shows what it found, and what is left. A step that fails changes nothing.
steps(Kind, Count, Old) :-
    (   Count =:= 0 -> true
    ;   below(40, Key), findall(Name, clause(step(Kind, Name, _, _, _, _), _), Names), one_of(Names, Name),
        ( step(Kind, Name, Key-Count, Old, New, Found) -> true ; New = Old, Found = failed ),
        ( contents(Kind, New, All) -> show(Name-Key-Found-All) ; show(broken) ),
        Fewer is Count - 1,
        steps(Kind, Fewer, New)
    ).

contents(heap, Heap, Size-Pairs) :- is_heap(Heap), heap_size(Heap, Size), heap_to_list(Heap, Pairs).
contents(tree, Tree, Size-Pairs) :- is_rbtree(Tree), rb_size(Tree, Size), rb_visit(Tree, Pairs).

:- dynamic step/6.

step(heap, add, P-K, Old, New, ok) :- Tied is P mod 8, add_to_heap(Old, Tied, K, New).
step(heap, get, _, Old, New, P-K) :- get_from_heap(Old, P, K, New).
step(heap, get_again, _, Old, New, P-K) :- get_from_heap(Old, P, K, New).
step(heap, delete, P-_, Old, New, K) :- Tied is P mod 8, delete_from_heap(Old, Tied, K, New).
step(heap, merge, P-K, Old, New, ok) :- list_to_heap([P-K, 3-K, 5-P], Other), merge_heaps(Old, Other, New).

step(tree, insert, K-V, Old, New, ok) :- rb_insert(Old, K, V, New).
step(tree, insert_new, K-V, Old, New, ok) :- rb_insert_new(Old, K, V, New).
step(tree, insert_three, K-V, Old, New, ok) :-
    L is K + 1, M is K + 2, rb_insert(Old, K, V, A), rb_insert(A, L, V, B), rb_insert(B, M, V, New).
step(tree, delete, K-_, Old, New, V) :- rb_delete(Old, K, V, New).
step(tree, delete_next, K-_, Old, New, L-V) :- rb_next(Old, K, L, V), rb_delete(Old, L, New).
step(tree, del_min, _, Old, New, K-V) :- rb_del_min(Old, K, V, New).
step(tree, del_max, _, Old, New, K-V) :- rb_del_max(Old, K, V, New).
step(tree, update, K-V, Old, New, Was) :- rb_update(Old, K, Was, V, New).
step(tree, previous, K-_, Tree, Tree, L-V-W) :- rb_previous(Tree, K, L, V), rb_lookup(K, W, Tree).
step(tree, rebuild, _, Old, New, Keys) :-
    rb_keys(Old, Keys), rb_visit(Old, Pairs), ord_list_to_rbtree(Pairs, New).

containers :- empty_heap(Heap), steps(heap, 300, Heap), rb_new(Tree), steps(tree, 1200, Tree).

% Texts of random pieces, mostly ill-formed, under random options. What reads is written again.
tables :-
    forall(between(1, 700, _), (text(Text), options(Options), read_table(Text, Options))).

text(Text) :-
    below(9, Length), length(Pieces, Length),
    maplist(one_of([",", ",", ";", "\n", "\n", "\r\n", "\r", "\"", "\"\"", "\"a,\nb\"", " ", "\t", "#",
                    "Kim", "é", "1", "07", "2.5", "-", "+", "e", "0x1F", "1e3", "_", "[]"]), Pieces),
    atomics_to_string(Pieces, Text).

options(Options) :-
    include([_]>>below(3, 0), [separator(0';), strip(true), ignore_quotes(true), convert(false),
                               match_arity(false), match_arity(false), functor(r), skip_header('#')],
            Options).

read_table(Text, Options) :-
    string_codes(Text, Codes),
    catch(findall(Rows-Written, round_trip(Codes, Options, Rows, Written), Found), error(Found, _), true),
    show(Text-Options-Found).

round_trip(Codes, Options, Rows, Written) :-
    phrase(csv(Rows, Options), Codes), !,
    phrase(csv(Rows, Options), Again), string_codes(Written, Again).
