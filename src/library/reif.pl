% Conditions that give their truth value as a last argument (Neumerkel and Kral 2016, "Indexing dif/2").
%
% Where `( X = a -> … ; … )` would guess that an unbound X is `a`, `if_(X = a, …, …)` gives both
% cases, the second with dif(X, a). Once the condition is decided, it leaves no choice point.

:- module(reif, [if_/3, (=)/3, dif/3, (',')/3, (;)/3, cond_t/3,
                 memberd_t/3, tmember/2, tmember_t/3, tfilter/3, tpartition/4]).
:- meta_predicate if_(1, 0, 0), ','(1, 1, ?), ;(1, 1, ?), cond_t(1, 0, ?),
                  tmember(2, ?), tmember_t(2, ?, ?), tfilter(2, ?, ?), tpartition(2, ?, ?, ?).

if_(Condition, Then, Else) :- truth(Condition, Truth), ( Truth == true -> call(Then) ; call(Else) ).

truth(Condition, Truth) :- call(Condition, Truth), checked(Truth).
truth(Test, X, Truth) :- call(Test, X, Truth), checked(Truth).

checked(Truth) :- ( ( Truth == true ; Truth == false ) -> true ; must_be(boolean, Truth) ).

=(X, Y, Truth) :- equality(X, Y, true, false, Truth).
dif(X, Y, Truth) :- equality(X, Y, false, true, Truth).

equality(X, Y, IfSame, IfDifferent, Truth) :-
    (   X == Y -> Truth = IfSame
    ;   X \= Y -> Truth = IfDifferent
    ;   ( Truth = IfSame, X = Y ; Truth = IfDifferent, dif(X, Y) )
    ).

','(A, B, Truth) :- truth(A, First), ( First == true -> call(B, Truth) ; Truth = false ).
;(A, B, Truth) :- truth(A, First), ( First == true -> Truth = true ; call(B, Truth) ).

cond_t(Condition, Then, Truth) :-
    truth(Condition, Found),
    ( Found == true -> call(Then) ; true ),
    Truth = Found.

memberd_t(X, List, Truth) :- any(List, '$reif':is_item(X), Truth).

is_item(X, Item, Truth) :- =(Item, X, Truth).

tmember_t(Test, List, Truth) :- any(List, Test, Truth).

any([], _, false).
any([X|Xs], Test, Truth) :-
    truth(Test, X, Found),
    ( Found == true -> Truth = true ; any(Xs, Test, Truth) ).

tmember(Test, List) :- any(List, Test, true).

tfilter(Test, List, Passed) :- split(List, Test, Passed, _).
tpartition(Test, List, Passed, Failed) :- split(List, Test, Passed, Failed).

split([], _, [], []).
split([X|Xs], Test, Passed, Failed) :-
    truth(Test, X, Truth),
    (   Truth == true -> Passed = [X|More], split(Xs, Test, More, Failed)
    ;   Failed = [X|More], split(Xs, Test, Passed, More)
    ).
