% Questions about the random systems of linear.rs, for both earlog and SWI-Prolog.

:- use_module(library(clpq)).
:- style_check(-singleton).

post(Constraints) :- maplist(post_one, Constraints).
post_one(Constraint) :- {Constraint}.

report :- forall(system(N, Vs, Cs, _, Questions, Objective), report(N, Vs, Cs, Questions, Objective)).

report(N, Vs, Cs, Questions, Objective) :-
    (   post(Cs)
    ->  maplist(value, Vs, Values),
        maplist(verdict, Questions, Verdicts),
        ( inf(Objective, Inf) -> true ; Inf = none ),
        ( sup(Objective, Sup) -> true ; Sup = none ),
        writeq(N-Values-Verdicts-Inf-Sup)
    ;   writeq(N-inconsistent)
    ),
    nl.

value(X, Value) :- ( var(X) -> Value = free ; Value = X ).

verdict(C, Verdict) :- ( entailed(C) -> Verdict = yes ; \+ {C} -> Verdict = no ; Verdict = maybe ).

% The targets are all the variables but the last, or the first two.
targets(Vs, Targets) :- ( Vs = [A, B, C, _], var(A) -> Targets = [A, B, C] ; Vs = [A, B|_], Targets = [A, B] ).

% Like dump/3, for targets that may be bound.
shadow(Targets, Names, Shadow) :-
    term_variables(Targets, Free),
    dump(Free, Copies, Shadow),
    copy_term_nat(Free-Targets, Copies-Names).

projections :-
    forall(( system(N, Vs, Cs, _, _, _), targets(Vs, Targets), post(Cs) ),
           ( shadow(Targets, Names, Shadow), write_canonical(projection(N, Names, Shadow)), write('.\n') )).

judge_projections :-
    forall(( projection(N, Names, Shadow), system(N, Vs, Cs, _, _, _), targets(Vs, Targets),
             fault(Targets, Cs, Names, Shadow, Fault) ),
           ( print(N-Fault), nl )).

fault(Targets, Cs, Names, Shadow, differs_at(Point)) :-
    same_length(Targets, Point),
    ( Point = [_, _] -> Grid = [-2, -1, -1r2, 0, 1r3, 1, 2] ; Grid = [-1, 0, 1] ),
    maplist(among(Grid), Point),
    ( \+ ( Targets = Point, post(Cs) ) -> \+ \+ ( Names = Point, post(Shadow) ) ; \+ ( Names = Point, post(Shadow) ) ).
fault(Targets, Cs, Names, Shadow, not_implied(C)) :-
    has_no_locals(Names, Shadow),
    Targets = Names, post(Cs), member(C, Shadow), \+ entailed(C).
fault(_, _, Names, Shadow, redundant(C)) :-
    select(C, Shadow, Others), post(Others), entailed(C).
fault(_, Cs, Names, Shadow, needless_local) :-
    \+ memberchk(_ =\= _, Cs), \+ has_no_locals(Names, Shadow).

among(List, X) :- member(X, List).

has_no_locals(Names, Shadow) :- term_variables(Names, Vs), term_variables(Names-Shadow, All), Vs == All.

compare_forms :-
    forall(( system(N, Vs, Cs, Shuffled, _, _), targets(Vs, Targets), form(Targets, Cs, Names-Shadow),
             has_no_locals(Names, Shadow), \+ memberchk(_ =\= _, Cs),
             ( form(Targets, Shuffled, Other) ; form(Names, Shadow, Other) ),
             Other \=@= Names-Shadow ),
           ( print(N-Shadow-Other), nl )).

form(Targets, Cs, Form) :- findall(Names-Shadow, ( post(Cs), shadow(Targets, Names, Shadow) ), [Form]).

% The first two variables are integers, and all lie between -2 and 2.
compare_integer_optima :-
    forall(( system(N, Vs, Cs, _, _, Objective), Vs = [A, B|_], maplist(boxed, Vs), post(Cs),
             ( bb_inf([A, B], Objective, Found) -> true ; Found = none ),
             findall(Inf, ( between(-2, 2, I), A = I, between(-2, 2, J), B = J, inf(Objective, Inf) ), Infs),
             ( min_list(Infs, Least) -> true ; Least = none ),
             Found \== Least ),
           ( print(N-Found-Least), nl )).

boxed(X) :- {X >= -2, X =< 2}.
