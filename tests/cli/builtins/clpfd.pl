% Wrong arguments.
_ #= a. _ #= 1.5. _ #= 4/2. _ #< [1]. _ #= sign(-3). _ #= ?(a). _ #= msb(0). _ #= popcount(-1).
a in 1..2. _ in a. _ in 1..a. _ in _. _ in 1.._. _ in sup..3. _ in 3..inf. _ in 1\/a. _ in 3..1.
a ins 1..2. _ ins 1..2. [a] ins 1..2. X in 1..2, X = a. X in 1..2, X = 1.0.
label([_]). label([a]). label(a). X #> 1, label([X]). indomain(a).
labeling([foo], []). labeling([_], []). labeling([ff,ff], []). labeling([ff,min], []).
labeling([up,down], []). labeling([step,enum], []). labeling(a, []).
X in 1..2, labeling([min(_)], [X]).
a #<==> _. 2 #<==> _. _ #\/ f(x).
all_different(a). all_different([a]). all_distinct([_|_]).
sum([_], foo, 1). sum([1+1], #=, 1). sum([_], _, 1).
scalar_product([a], [_], #=, 1). scalar_product([1,2], [_], #=, 1). scalar_product([_], [_], #=, 1).
element(_, [], _). element(_, a, _). element(_, [a], _). element(a, [1], _). element(1, [1,a], _).
tuples_in([[_]], [[a]]). tuples_in([[_]], [[_]]). tuples_in([[_]], []).
global_cardinality([_], [1-1,1-0]). global_cardinality([_], [a]). global_cardinality([_], [a-1]).
chain([_,_], foo). chain([_,_], #\=). lex_chain([[1],[1,2]]). zcompare(a, 1, 2).
cumulative([task(_,1,_,1,_)]). X in 0..2, cumulative([task(X,1,_,1,_)], [foo]).
transpose([[1],[2,3]], _). transpose(a, _). transpose(_, _). fd_dom(a, _). fd_inf(a, _).

% Arithmetic.
_ #= 2^100 - 1. _ #= 2^ -1. _ #= -1^ -3. _ #= 0^0. _ #= 1//0. _ #= 1 mod 0. _ #= 7 rdiv 2.
_ #= 6 rdiv 2. _ #= -7//2. _ #= -7 div 2. _ #= -7 mod 2. _ #= -7 rem 2. _ #= 1 << 70. _ #= -9 >> 1.
_ #= msb(12) + lsb(12) + popcount(12). _ #= \5. _ #= 5 xor 1. _ #= 12 /\ 6 \/ 1.
2^_ #= 1024. _^3 #= -27. 3*_ + 1 #= 10^30. 2*_ #= 2*_ + 1. X #= Y + Z, Z = 0, X == Y.
X #\= Y, X = Y. X #= Y #<==> _, X = Y. _ // 0 #= 3 #<==> _.

% Propagation.
D : (X in 1\/5, Y #= X + 2, fd_dom(Y, D)).
D : (X in 1\/5, Y #= 2*X, fd_dom(Y, D)).
D : (X in 1\/5, Y in 10\/20, X + Y #= Z, fd_dom(Z, D)).
D : (X in -5\/1..2, Y #= abs(X), fd_dom(Y, D)).
D : (X*X #= 16, fd_dom(X, D)).
D : (X*_ #= 12, fd_dom(X, D)).
D : (X in 0..20, X mod 5 #= 2, fd_dom(X, D)).
D : (X // 3 #= 2, fd_dom(X, D)).
D : (X #= 1 #\/ X #= 3, fd_dom(X, D)).
D : (X in 1..9, abs(X - 5) #\= 2, fd_dom(X, D)).
D : (X in 0..1000000000000000000, X #\= 5, X #> 2, fd_dom(X, D)).
D : (X in 1..3, Y in 2..9, Z #= max(X, Y), fd_dom(Z, D)).
D-E : (element(X, [10,20,30,20], Y), Y #\= 20, fd_dom(X, D), fd_dom(Y, E)).
D : (A in 1..2, B in 7..8, element(_, [A,B,5], Y), fd_dom(Y, D)).
D : ([X,Y] ins 1\/3, Z in 1..4, all_distinct([X,Y,Z]), fd_dom(Z, D)).
D : ([X,Y] ins 1\/3, Z in 1..4, all_different([X,Y,Z]), fd_dom(Z, D)).
D : ([X,Y] ins 1..2, Z in 0..100, all_distinct([X,Y,Z]), fd_dom(Z, D)).
x : ([X,Y,Z] ins 1..2, all_distinct([X,Y,Z])).
D : (tuples_in([[X,Y]], [[1,2],[2,3],[5,3]]), Y #> 2, fd_dom(X, D)).
O : (X #> 3, zcompare(O, X, 1)).
D : (zcompare(O, X, 1), O = (<), fd_dom(X, D)).
x : (X #> abs(X)).

% Reflection.
fd_dom(3, _). fd_dom(_, _). fd_size(_, _). fd_degree(_, _). fd_var(_). fd_var(3).
A-B-S : (X in 1\/3..7, fd_var(X), fd_inf(X, A), fd_sup(X, B), fd_size(X, S)).
N : (X #\= _, X #< _, fd_degree(X, N)).
L : (X in 1\/3..4, fd_set(X, S), Y in_set S, fd_set(Y, T), fdset_eq(S, T), fdset_to_list(T, L)).
R-A-B : (range_to_fdset(1..2\/5..sup, S), fdset_parts(S, A, B, T), fdset_to_range(T, R)).
R : (list_to_fdset([3,1,2,7], S), fdset_complement(S, T), fdset_to_range(T, R)).
R : (fdset_interval(S, 1, 9), fdset_singleton(T, 4), fdset_subtract(S, T, U), fdset_to_range(U, R)).
R : (range_to_fdset(1..5, S), range_to_fdset(4..9, T), fdset_intersection(S, T, U), fdset_to_range(U, R)).
L : (empty_fdset(E), fdset_add_element(E, 2, S), fdset_union([E,S], U), fdset_to_list(U, L)).
X : (range_to_fdset(1..2\/5, S), is_fdset(S), fdset_member(X, S)).
R : (fdset_singleton(S, 2), fdset_to_range(S, R)).
empty_interval(3, 1). empty_interval(1, 3). is_fdset(a).

% The order of solutions.
O-X-Y-Z : (member(S, [leftmost,ff,ffc,min,max]), member(V, [up,down]), member(B, [step,enum,bisect]),
           O = [S,V,B], X in -4.. -1, Y in -3\/ -1..0, Z in -2..1, X #\= Y, Y #=< Z, labeling(O, [X,Y,Z])).
X in 1..3, Y in 0..2, labeling([min(X+Y)], [X,Y]).
X in 1..3, Y in 0..2, labeling([max(X*Y), min(Y), down], [X,Y]).
Q = [A,B,C,D,E], Q ins 1..5, all_different(Q), A + B #= C + 1, D #< E, labeling([ff], Q).

% The other global constraints.
length(L, 4), circuit(L), label(L).
circuit([_]). circuit([]).
L = [_,_,_], global_cardinality(L, [1-2,3-_,4-_]), label(L).
L = [_,_], global_cardinality(L, [1-_,2-_], [cost(_, [[1,2],[3,5]])]), label(L).
L = [_,_,_], L ins 0..3, serialized(L, [1,2,1]), label(L).
L = [A,B,C,D], L ins 0..1, lex_chain([[A,B],[C,D]]), label(L).
L = [_,_,_], L ins 1..4, chain(L, #>), label(L).
L = [A,B,C], L ins 0..2, cumulative([task(A,2,_,1,_),task(B,1,_,2,_),task(C,2,_,1,_)], [limit(2)]), label(L).
L = [A,B], L ins 0..2, disjoint2([r(A,2,B,1),r(1,1,0,2)]), label(L).
L = [_,_,_], automaton(L, [source(a),sink(c)], [arc(a,0,a),arc(a,1,b),arc(b,0,a),arc(b,1,c),arc(c,0,c),arc(c,1,c)]), label(L).
L-N : (L = [_,_,_], automaton(L, _, L, [source(s),sink(s)], [arc(s,0,s),arc(s,1,s,[C+1])], [C], [0], [N]), label(L)).
L = [X,_], L ins 0..2, tuples_in([L], [[0,1],[2,2]]) #<==> _, X #\= 1, label(L).
L = [_,_], L ins 0..3, scalar_product([2,-3], L, #>=, 3), label(L).
transpose([[1,2,3],[4,5,6]], _). transpose([[],[]], _).
