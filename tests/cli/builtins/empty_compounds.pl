functor(f(), _, _). f() =.. _. functor(_, f(), 0). _ =.. [f()].
compound(f()). callable(f()). atom(f()). atomic(f()). ground(f()). f() = f. f() = f(). f() == f().
arg(_, f(), _). arg(1, f(), _). atom_length(f(), _). _ is pi().
msort([f(), f, a(b), g(), "s", 1, z], _). compare(_, g(f(), a), g(f(), b)). g(f(), a) == g(f(), b).
sort([p(f(), 2), p(f(), 1), p(f, 1), p(f(), 1)], _). g(f(), _) =@= g(f(), a).
compound_name_arity(_, f, 0). compound_name_arity(f(), _, _). compound_name_arity(_, 1, 0).
compound_name_arguments(_, f, []). compound_name_arguments(f(), _, _).
compound_name_arguments(_, "f", [a]). compound_name_arguments(_, f, [a|_]).
functor(f(), _, _, _). functor(f, _, _, _). functor(1, _, _, _). functor(f(a), _, _, _).
functor(_, f, 0, compound). functor(_, f, 0, atom). functor(_, f, 1, compound). functor(f, _, _, compound).
term_to_atom(_, 'f( )'). term_to_atom(_, '[]()'). term_to_atom(_, '{}()'). term_to_atom(_, '-()').
term_to_atom(_, '- ()'). term_to_atom(_, '(a :- -())'). term_to_atom(_, 'f()+dynamic()').
print(f()). write_canonical(['a b'(), - (f())]).
copy_term(f(), _). duplicate_term(g(f()), _). findall(f(), true, _). catch(throw(f()), _, true).
setof(X, member(X, [g(), f(), f, g()]), _). bagof(X, member(X-_, [1-f(), 2-f, 3-f()]), _).
call(atom(), a). true(), \+ fail(). phrase(phrase([a]), [a]).
assertz(k()), k, k(), clause(k(), _), clause(k, _), retract(k), \+ k.
assertz((m :- atom(a), true())), m(), retractall(m()), \+ m.
assertz(n(f(), 1)), assertz(n(f, 2)), assertz(n(g(), 3)), n(f(), _). n(f, _).
mapargs([X,X]>>true, f(), _). mapsubterms([a,b]>>true, g(a, f()), _). same_functor(f(), _).
same_functor(f(), f). sub_term(_, g(f())).
