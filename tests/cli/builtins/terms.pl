arg(2, f(a,b), _). arg(3, f(a,b), _). arg(0, f(a), _). arg(_, f(a,b,a), a).
arg(a, f(x), _). arg(-1, f(x), _). arg(1, a, _). arg(1, _, _).
functor(_, f, 2). functor(_, _, 1). functor(_, f(a), 1). functor(_, f, a). _ =.. [f|_]. _ =.. [].
compound_name_arguments(f(a,b), _, _). compound_name_arguments(_, g, [1]).
compound_name_arity(a, _, _). compound_name_arity(_, f, 2).
copy_term(f(X,_,X), _). copy_term_nat(f(X,X), _). duplicate_term(f(g(a),X,X,"s",1.5), _).
Y : (dif(X, a), copy_term(X, Y), member(Y, [a,b])).
Y : (dif(X, a), copy_term_nat(X, Y), member(Y, [a,b])).
T-U : (T = f(g(1)), duplicate_term(T, U), arg(1, U, G), setarg(1, G, 2)).
T : (T = f(_, b), ( setarg(2, T, c) ; true )).
T : (duplicate_term(n(0), T), ( between(1, 3, N), nb_setarg(1, T, s(N)), fail ; true )).
setarg(2, f(_), a).
compare(_, 1, 1.0). compare(_, f(a), g). compare(=, a, a). compare(a, 1, 2). compare(1, 1, 2).
f(X,Y) =@= f(Y,X). f(X,X) =@= f(X,_). f(X,_) =@= f(X,X). a \=@= _. f(_,a) =@= f(a,_).
unify_with_occurs_check(X, f(X)). unify_with_occurs_check(f(X,_), f(a,X)).
yes : (X = f(X), cyclic_term(X)). acyclic_term(f(_)).
numbervars(f(X,_,X), 3, _). numbervars(f(_), a, _). numbervars(g(_,_)).
term_variables(f(X,_,X), _, _). term_hash(f(_), _).
yes : (term_hash(f(a,"s"), H), integer(H), term_hash(f(a,"s"), H), \+ term_hash(f(b,"s"), H)).
succ(1, _). succ(_, 4). succ(_, 0). succ(_, _). succ(a, _). succ(-1, _). succ(1, 2). succ(1, a).
succ(9223372036854775807, _). plus(1, 2, _). plus(1, _, 5). plus(_, 2, 5). plus(_, _, 1).

sort([c,a,1,b,a,f(x),"s",1.0], _). msort([b,a,b], _). sort(a, _). sort([a|_], _). sort([], _).
keysort([b-1,a-2,b-0,a-1], _). keysort([a], _). keysort([_], _).
sort(0, @>=, [1,3,2,3], _). sort(1, @<, [f(2,a),f(1,b),f(2,c)], _).
sort(1, @>, [f(2,a),f(1,b),f(2,c)], _). sort(1, @>=, [f(2,a),f(1,b),f(2,c)], _).
sort(1, @<, [a], _). sort(2, @<, [f(a)], _). sort(0, foo, [], _). sort(-1, @<, [], _).
predsort(by_value, [a-3,b-1,c-3,d-2,e-0], _). predsort(by_value, [a,b], _). predsort(compare, [], _).

bagof(N, age(N, _), _). bagof(N, A^age(N, A), _). setof(A-N, age(N, A), _). bagof(_, fail, _).
setof(A-Ns, setof(N, age(N, A), Ns), _). bagof(X, likes(X, _), _). bagof(_, _, _). bagof(_, 1, _).
bagof(X, (member(X, [1,2]) ; member(X-_, [3-a])), _). bagof(X, member(X, [_,_]), _).
setof(N, user:(A^age(N, A)), _). setof(X, member(X, [b,a]), [b,a]).
aggregate_all(count, age(_, _), _). aggregate_all(count, fail, _). aggregate_all(sum(_), fail, _).
aggregate_all(sum(A), age(_, A), _). aggregate_all(max(A), age(_, A), _).
aggregate_all(min(A), age(_, A), _). aggregate_all(max(_), fail, _).
aggregate_all(max(A, N), age(N, A), _). aggregate_all(min(A, N), age(N, A), _).
aggregate_all(bag(A), age(_, A), _). aggregate_all(set(A), age(_, A), _).
aggregate_all(max(X), member(X, [a,b]), _). aggregate_all(foo, true, _).
aggregate_all(r(count, max(A)), age(_, A), _). aggregate_all(count, A, age(_, A), _).
aggregate(count, N^age(N, _), _). aggregate(max(A, N), age(N, A), _). aggregate(count, fail, _).
aggregate(sum(A), A, N^age(N, A), _).
findnsols(2, X, member(X, [a,b,c]), _). findnsols(2, X, member(X, [a,b]), _). findnsols(1, _, fail, _).

setup_call_cleanup(write(s), write(g), write(c)). call_cleanup(fail, write(c)).
call_cleanup((member(X, [1,2]), write(X)), write(c)). call_cleanup(throw(ball), write(c)).
call_cleanup(true, fail). call_cleanup(true, _). setup_call_cleanup(fail, true, write(c)).
catch_with_backtrace(throw(a), a, true). apply(atom_length(abc), [_]). assertion(age(_, _)).
strip_module(a:b:c, _, _). strip_module(c, _, _).
must_be(integer, a). must_be(integer, _). must_be(positive_integer, 0). must_be(nonneg, -1).
must_be(list, [a|_]). must_be(list, a). must_be(list(integer), [1,a]). must_be(boolean, a).
must_be(oneof([a]), b). must_be(between(1, 2), 3). must_be(var, a). must_be(callable, 1).
must_be(ground, f(_)). must_be(nonsense, a). must_be(atom, a). is_of_type(chars, [a]).
type_error(a, b). domain_error(a, b). existence_error(a, b). permission_error(a, b, c).
functor(_, foo, -1).
functor(_, 1, 1).
_ =.. [1, 2].
X : (foreach(member(Y, [a, b]), dif(X, Y)), member(X, [a, b, c])).
mapargs(succ, f(1, 2), _). mapargs(succ, _, f(1, 2)). same_functor(f(a), _). same_functor(f(a), g(a)).
mapsubterms(age, f(ann, [bob, _], g(dan)), _). call_dcg(([a] ; []), _, []). call_dcg((succ, succ), 0, _).
divmod(-7, 2, _, _). divmod(7, -2, _, _). divmod(7, 0, _, _). divmod(a, 1, _, _). divmod(_, 1, _, _).
varnumbers(f('$VAR'(0), g('$VAR'(1), '$VAR'(0)), a), _).
term_subsumer(f(a, g(b), a, [1]), f(c, g(b), c, [1, 2]), _). term_subsumer(f(X, X), f(_, a), _).
