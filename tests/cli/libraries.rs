//! The libraries. Each goal stands beside the values that SWI-Prolog finds for `R`, or its error.

mod data;
mod exports;
mod scryer;

use crate::loading::run_among;
use crate::support::{check, run_with_input};

const PRELUDE: &str = "
    :- use_module(library(dcg/basics)).
    :- use_module(library(dcg/high_order)).
    show(R, Goal) :-
        catch(findall(R, Goal, All), error(All, _), true),
        numbervars(All, 0, _), writeq(All), nl.
";

#[track_caller]
fn solutions(cases: &[(&str, &str)]) {
    let directives = cases.iter().map(|(goal, _)| format!(":- show(R, ({goal})).\n"));
    let output =
        run_with_input(&["run", "-"], &(PRELUDE.to_owned() + &directives.collect::<String>()));
    let lines = output.expect_status(0).lines();
    assert_eq!(lines.len(), cases.len());
    for ((goal, expected), found) in cases.iter().zip(lines) {
        assert_eq!(found, *expected, "?- {goal}.");
    }
}

#[test]
fn joining_and_searching_lists() {
    solutions(&[
        ("append([[a],[],[b,c]],R)", "[[a,b,c]]"),
        ("append(X,Y,[a,b]), R = X-Y", "[[]-[a,b],[a]-[b],[a,b]-[]]"),
        ("append(_,R)", "instantiation_error"),
        ("prefix(R,[a,b])", "[[],[a],[a,b]]"),
        ("memberchk(f(R),[g(1),f(2),f(3)])", "[2]"),
        ("memberchk(a,R)", "[[a|A]]"),
        ("nextto(X,Y,[1,2,3]), R = X-Y", "[1-2,2-3]"),
        ("last([a,b,c],R)", "[c]"),
        ("nth0(I,[a,b],X), R = I-X", "[0-a,1-b]"),
        ("nth1(2,[a,b,c],R)", "[b]"),
        ("nth1(0,[a],R)", "[]"),
        ("nth1(a,[a],R)", "type_error(integer,a)"),
        ("nth0(1,R,x,[a,b])", "[[a,x,b]]"),
        ("nth1(I,[a,b],X,Rest), R = I-X-Rest", "[1-a-[b],2-b-[a]]"),
        ("proper_length([a,b],R)", "[2]"),
    ]);
}

#[test]
fn rearranging_lists() {
    solutions(&[
        ("select(X,[a,b,c],Rest), R = X-Rest", "[a-[b,c],b-[a,c],c-[a,b]]"),
        ("select(x,R,[a,b])", "[[x,a,b],[a,x,b],[a,b,x]]"),
        ("select(b,[a,b,c,b],x,R)", "[[a,x,c,b],[a,b,c,x]]"),
        ("selectchk(b,[a,b,c,b],R)", "[[a,c,b]]"),
        ("delete([f(1),g(2),f(3)],f(_),R)", "[[g(2)]]"),
        ("reverse([a,b,c],R)", "[[c,b,a]]"),
        ("once(reverse(R,[a,b,c]))", "[[c,b,a]]"),
        ("permutation([1,2,3],R)", "[[1,2,3],[1,3,2],[2,1,3],[2,3,1],[3,1,2],[3,2,1]]"),
        ("permutation(R,[1,2])", "[[1,2],[2,1]]"),
        ("flatten([a,[b,[],[_,c]],d],R)", "[[a,b,A,c,d]]"),
        ("clumped([a,a,b,a],R)", "[[a-2,b-1,a-1]]"),
    ]);
}

#[test]
fn lists_of_numbers_and_sets() {
    solutions(&[
        ("sum_list([1,2.5,3],R)", "[6.5]"),
        ("sumlist([],R)", "[0]"),
        ("max_list([1,3,2],R)", "[3]"),
        ("min_list([],R)", "[]"),
        ("numlist(2,5,R)", "[[2,3,4,5]]"),
        ("max_member(R,[a,f(x),1])", "[f(x)]"),
        ("min_member(R,[a,f(x),1])", "[1]"),
        ("max_member(@>=,R,[2,1,3])", "[1]"),
        ("list_to_set([b,X,a,b,X,1,1.0],R)", "[[b,A,a,1,1.0]]"),
        ("member(R,[[a,b],[a,a],[a|_]]), is_set(R)", "[[a,b]]"),
        ("subtract([a,b,c,a],[a],R)", "[[b,c]]"),
        ("intersection([a,b,c],[c,a],R)", "[[a,c]]"),
        ("union([a,b],[c,a],R)", "[[b,c,a]]"),
        ("member(R,[[a],[d]]), subset(R,[a,b])", "[[a]]"),
    ]);
}

#[test]
fn apply() {
    solutions(&[
        ("maplist(succ,[1,2],R)", "[[2,3]]"),
        ("maplist(plus,[1,2],[3,4],R)", "[[4,6]]"),
        ("length(R,2), maplist(=(x),R)", "[[x,x]]"),
        ("include(integer,[a,1,b,2],R)", "[[1,2]]"),
        ("exclude(integer,[a,1,b,2],R)", "[[a,b]]"),
        ("partition(integer,[a,1],X,Y), R = X-Y", "[[1]-[a]]"),
        ("partition([X,O]>>compare(O,X,2),[1,2,3,0],L,E,G), R = L/E/G", "[[1,0]/[2]/[3]]"),
        ("convlist(succ,[0,1],R)", "[[1,2]]"),
        ("foldl(plus,[1,2,3],0,R)", "[6]"),
        ("foldl([X,Y,A,B]>>(B is A+X*Y),[1,2],[3,4],0,R)", "[11]"),
        ("scanl(plus,[1,2,3],0,R)", "[[0,1,3,6]]"),
    ]);
}

#[test]
fn lambdas_are_copied_before_each_call() {
    solutions(&[
        ("maplist([X,Y]>>(Y = X-_),[1,2],R)", "[[1-A,2-B]]"),
        ("maplist([X]>>(X = R),[1,2])", "[A]"),
        ("maplist({R}/[X]>>(X = R),[1,1])", "[1]"),
        ("maplist({R}/[X]>>(X = R),[1,2])", "[]"),
        ("call([X]>>succ(X),1,R)", "[2]"),
        ("call({R}/succ(1),R)", "[2]"),
    ]);
}

#[test]
fn pairs_and_options() {
    solutions(&[
        ("pairs_keys_values(R,[a,b],[1,2])", "[[a-1,b-2]]"),
        ("group_pairs_by_key([a-1,a-2,b-3,a-4],R)", "[[a-[1,2],b-[3],a-[4]]]"),
        ("transpose_pairs([a-2,b-1],R)", "[[1-b,2-a]]"),
        ("map_list_to_pairs(atom_length,[ab,c],R)", "[[2-ab,1-c]]"),
        ("option(b(R),[a(1),b=2,b(3)])", "[3]"),
        ("option(c(R),[a(1)],none)", "[none]"),
        ("select_option(a(X),[b(2),a(1)],Rest), R = X-Rest", "[1-[b(2)]]"),
        ("merge_options([b(1)],[a(2),b(3)],R)", "[[a(2),b(1)]]"),
    ]);
}

#[test]
fn ordered_sets() {
    solutions(&[
        ("ord_union([a,c],[b,c,d],R)", "[[a,b,c,d]]"),
        ("ord_union([[c],[a,b],[b]],R)", "[[a,b,c]]"),
        ("ord_union([a,c],[b,c],U,New), R = U-New", "[[a,b,c]-[b]]"),
        ("ord_subtract([a,b,c,e],[b,d],R)", "[[a,c,e]]"),
        ("ord_intersection([a,b,d],[b,c,d],R)", "[[b,d]]"),
        ("ord_intersection([[a,b],[b,c]],R)", "[[b]]"),
        ("ord_symdiff([a,b],[b,c],R)", "[[a,c]]"),
        ("ord_add_element([a,c],b,R)", "[[a,b,c]]"),
        ("ord_del_element([a,b],a,R)", "[[b]]"),
        ("member(R,[a,b,c,d]), ord_memberchk(R,[a,c])", "[a,c]"),
        ("member(R,[[],[a,c],[a,b]]), ord_subset(R,[a,c,d])", "[[],[a,c]]"),
        ("member(R,[[b],[b,c]]), ord_disjoint(R,[a,c])", "[[b]]"),
    ]);
}

#[test]
fn assoc() {
    solutions(&[
        ("list_to_assoc([b-2,a-1,d-4,c-3],R)", "[t(c,3,<,t(b,2,<,t(a,1,-,t,t),t),t(d,4,-,t,t))]"),
        ("list_to_assoc([a-1,a-2],R)", "domain_error(unique_key_pairs,[a-1,a-2])"),
        (
            "foldl([K,A,B]>>put_assoc(K,A,x,B),[1,3,2,6,5,4],t,R)",
            "[t(3,x,-,t(2,x,<,t(1,x,-,t,t),t),t(5,x,-,t(4,x,-,t,t),t(6,x,-,t,t)))]",
        ),
        ("list_to_assoc([a-1,b-2],A), get_assoc(b,A,R)", "[2]"),
        ("get_assoc(a,nothing,R)", "type_error(btree,nothing)"),
        ("list_to_assoc([b-2,a-1],A), gen_assoc(K,A,V), R = K-V", "[a-1,b-2]"),
        ("list_to_assoc([b-2,a-1],A), map_assoc(succ,A,B), assoc_to_values(B,R)", "[[2,3]]"),
        ("list_to_assoc([b-2,a-1],A), del_max_assoc(A,K,V,B), R = K-V-B", "[b-2-t(a,1,-,t,t)]"),
    ]);
}

#[test]
fn solution_sequences() {
    solutions(&[
        ("limit(2,(repeat, R = x))", "[x,x]"),
        ("limit(0,R = x)", "[]"),
        ("offset(2,member(R,[a,b,c,d]))", "[c,d]"),
        ("call_nth(member(X,[a,b]),N), R = X-N", "[a-1,b-2]"),
        ("call_nth(between(5,inf,R),3)", "[7]"),
        ("distinct(member(R,[a,f(_),a,f(_),b]))", "[a,f(A),f(B),b]"),
        ("distinct(K,member(K-R,[a-1,b-2,a-3]))", "[1,2]"),
        ("order_by([desc(X),asc(Y)],member(X-Y,[1-b,2-c,1-a])), R = X-Y", "[2-c,1-a,1-b]"),
        ("group_by(K,V,member(K-V-_,[b-1-x,a-2-y,b-3-z]),Vs), R = K-Vs", "[a-[2],b-[1,3]]"),
    ]);
}

#[test]
fn subterms_names_and_graphs() {
    solutions(&[
        ("sub_term(R,f(a,g(b)))", "[f(a,g(b)),a,g(b),b]"),
        ("occurrences_of_var(X,f(X,_,g(X)),R)", "[2]"),
        ("occurrences_of_term(a,f(a,g(a)),R)", "[2]"),
        ("gensym(n,X), gensym(n,Y), reset_gensym(n), gensym(n,Z), R = [X,Y,Z]", "[[n1,n2,n1]]"),
        ("concat_atom([a,b],-,R)", "['a-b']"),
        ("vertices_edges_to_ugraph([d],[a-b,b-c,a-c],R)", "[[a-[b,c],b-[c],c-[],d-[]]]"),
        ("transitive_closure([a-[b],b-[c],c-[]],R)", "[[a-[b,c],b-[c],c-[]]]"),
        ("top_sort([a-[c],b-[c],c-[d],d-[]],R)", "[[a,b,c,d]]"),
        ("top_sort([a-[b],b-[a]],R)", "[]"),
        ("transpose_ugraph([a-[b],b-[]],R)", "[[a-[],b-[a]]]"),
        ("del_vertices([a-[b,c],b-[c],c-[]],[b],R)", "[[a-[c],c-[]]]"),
    ]);
}

#[test]
fn dcg_basics() {
    solutions(&[
        ("phrase((blanks, integer(R), whites),`  -12 `)", "[-12]"),
        ("phrase(number(R),`1.5e2`)", "[150.0]"),
        ("phrase(number(R),`1.`,_)", "[1]"),
        ("phrase(float(R),`3`)", "[]"),
        ("phrase(integer(42),R)", "[[52,50]]"),
        ("phrase(xinteger(R),`fF`)", "[255]"),
        ("phrase(digits(R),`12a`,_)", "[[49,50]]"),
        ("phrase(string(R),`ab`,_)", "[[],[97],[97,98]]"),
        ("phrase(string_without(\",\",R),`ab,c`,_)", "[[97,98]]"),
        ("phrase((nonblanks(R), blanks_to_nl, eos),`ab \\n`)", "[[97,98]]"),
        ("phrase((alpha_to_lower(X), remainder(Y)),`Ab`), R = X-Y", "[97-[98]]"),
        ("phrase(prolog_var_name(R),`Ab_1 `,_)", "['Ab_1']"),
        ("phrase((atom(ab), blanks, eol),R)", "[[97,98,10]]"),
    ]);
}

#[test]
fn dcg_high_order() {
    solutions(&[
        ("phrase(sequence(digit,R),`12`,_)", "[[49,50],[49],[]]"),
        ("phrase(sequence(digit,`,`,R),`1,2`,_)", "[[49,50]]"),
        ("phrase(sequence(digit,`,`,R),`1,2,`,_)", "[]"),
        ("phrase(sequence(digit,`,`,R),`a`,_)", "[[]]"),
        ("phrase(sequence(`[`,integer,`,`,`]`,R),`[1,22]`)", "[[1,22]]"),
        ("phrase(sequence(integer,`,`,[1,2]),R)", "[[49,44,50]]"),
        ("phrase(optional(digit(R),{R = none}),`a`,_)", "[none]"),
        ("phrase(foreach(member(X,[1,2]),integer(X),`-`),R)", "[[49,45,50]]"),
    ]);
}

#[test]
fn trees_stay_balanced_as_keys_come_and_go() {
    let program = "
        key(N, Key) :- Key is N * N * 31 mod 101.
        toggle(N, Old-Keys, New-Next) :-
            key(N, Key),
            (   del_assoc(Key, Old, _, New) -> ord_del_element(Keys, Key, Next)
            ;   put_assoc(Key, Old, N, New), ord_add_element(Keys, Key, Next)
            ),
            is_assoc(New), assoc_to_keys(New, Next).";
    check(program, "numlist(1, 600, _Ns), foldl(toggle, _Ns, t-[], _)", &["true"]);
    check(program, "is_assoc(t(b,1,-,t(a,1,-,t,t),t))", &["false"]);
}

#[test]
fn limit_takes_the_first_answers_of_an_infinite_table() {
    let program = ":- table n/1.  n(0).  n(s(X)) :- n(X).";
    check(program, "findall(x, limit(3, distinct(n(_))), L)", &["L = [x,x,x]"]);
}

#[test]
fn a_lambda_sees_the_predicates_of_its_module() {
    let module = ":- module(m, [p/1]).  q(1, a).  p(L) :- maplist([X,Y]>>q(X, Y), [1], L).";
    check(module, "p(L)", &["L = [a]"]);
}

#[test]
fn the_grammar_libraries_must_be_imported() {
    check(
        "",
        "catch(phrase(blanks, []), error(E, _), true)",
        &["E = existence_error(procedure,blanks/2)"],
    );
}

#[test]
fn a_grammar_reads_a_file() {
    let files = [("g.pl", PRELUDE), ("numbers.txt", "1,22\n")];
    let query = "phrase_from_file((sequence(integer, `,`, L), blanks), 'numbers.txt')";
    assert_eq!(run_among(&files, &["run", "g.pl", "-q", query]).lines(), ["L = [1,22]"]);
}
