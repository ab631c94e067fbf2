% A left-recursive grammar with unit tests. The last test fails, since the grammar is ambiguous.
% `earlog test programs/sums.pl` runs them, and this shows both values:
%
%   earlog run programs/sums.pl -q 'phrase(sum(Value), [3,-,2,-,1])'

:- table sum//1.

sum(Value) --> sum(Left), [+], sum(Right), { Value is Left + Right }.
sum(Value) --> sum(Left), [-], sum(Right), { Value is Left - Right }.
sum(Value) --> [Value], { number(Value) }.

:- begin_tests(sums).

test(addition, all(Value == [6])) :- phrase(sum(Value), [1,+,2,+,3]).
test(dangling, fail) :- phrase(sum(_), [1,+]).
test(subtraction, set(Value == [0])) :- phrase(sum(Value), [3,-,2,-,1]).

:- end_tests(sums).
