% What the draft of a grammar calls while it proposes sentences (src/program/draft).
%
% A parser's goals see words that are bound. Here they may not be, so a goal is run only as far as
% that cannot lose a solution. To succeed too often is harmless, since each proposal is parsed.
%
% A goal that a library hands to findall/3 or catch/3 is `user`'s, so those here name their module.

:- module(generation, [propose/4, split/6, maybe/1, decide/1, some_rest/2, not_surely/1, uncut/2]).

% propose(:Goal, ?Words, +Vocabulary, -Report): words that Goal leaves open are taken from
% Vocabulary. An answer with the report `open` comes first, to say so.
propose(Goal, Words, Vocabulary, Report) :-
    call(Goal),
    term_variables(Words, Open),
    (   Open = [_|_], Report = open
    ;   choose(Open, Vocabulary), Report = sentence
    ).

choose([], _).
choose([Word|Words], Vocabulary) :-
    ( var(Word) -> member(Word, Vocabulary) ; true ),
    choose(Words, Vocabulary).

% split(+Lengths, +RestLengths, ?Input, -Part, -End, ?Rest): a daughter is to span Part to End,
% and the rest of its rule to read Rest. An input of known length is cut in two, so that each gets
% a number of words that it can have.
split(lengths(Min, Max, Step), lengths(RestMin, RestMax, RestStep), Input, Part, End, Rest) :-
    (   is_list(Input)
    ->  length(Input, Total),
        Fewest is max(Min, Total - RestMax), Most is min(Max, Total - RestMin),
        between(Fewest, Most, Length),
        (Length - Min) mod Step + (Total - Length - RestMin) mod RestStep =:= 0,
        length(Part, Length), append(Part, Rest, Input), End = []
    ;   Part = Input, End = Rest
    ).

% some_rest(+From, ?To): a nonterminal that could not be run has read some of the words.
some_rest(From, To) :-
    ( is_list(From), \+ is_list(To) -> append(_, To, From) ; true ).


% Cuts and conditions count only where no word that is still to be chosen could change them.

% not_surely(:Condition) fails if Condition is ground and true.
not_surely(Condition) :- \+ surely(Condition).

surely(Goal) :- ground(Goal), catch(Goal, error(_, _), fail).

% uncut(+Guards, +Arguments): no earlier clause is sure to reach its cut on these arguments. Each
% guard is the clause's own arguments, with the goals before its cut.
uncut(Guards, Arguments) :-
    copy_term_nat(Arguments, Call),
    term_variables(Call, Variables),
    \+ (
        member(Call-Goals, Guards),
        passes(Goals),
        are_distinct(Variables)
    ).

passes([]).
passes([Goal|Goals]) :-
    ( Goal = (X = Y) -> X = Y ; surely(Goal) ),
    passes(Goals).

are_distinct(Variables) :- term_variables(Variables, Unbound), Unbound == Variables.


% decide(:Goal) is maybe(Goal), for a goal with no side effect.
decide(Goal) :-
    (   ground(Goal)
    ->  % A word of the wrong type is in no sentence. Any other error is for the parser to report.
        catch(\+ \+ Goal, error(Error, _), Error \= type_error(_, _))
    ;   maybe(Goal)
    ).

% maybe(:Goal) has at least the solutions of Goal, however its variables are bound later. A
% recursion that goes deeper than the goal's lists are long may be endless. The goal is then tried
% without the literals that the grammar delays, since those are often the endless ones. If that goes
% too deep as well, the goal waits.
maybe(Goal) :-
    copy_term_nat(Goal, Copy),
    Copy = Module:Bare,
    depth_allowed(Bare, Depth),
    Relaxed = '$generation':relax(Bare, Module, bounds(Depth, Delayed), Waiting, []),
    (   member(Delayed, [run, skip]),
        catch(findall(Copy-Waiting, Relaxed, All), too_deep, fail)
    ->  member(Goal-Waiting, All),
        wait_for_all(Waiting)
    ;   ground(Goal) -> true
    ;   when(ground(Goal), '$generation':maybe(Goal))
    ).

depth_allowed(Goal, Depth) :-
    ( compound(Goal) -> compound_name_arguments(Goal, _, Arguments) ; Arguments = [] ),
    add_lengths(Arguments, 8, Sum),
    Depth is 4 * Sum.

add_lengths([], Sum, Sum).
add_lengths([Term|Terms], Sum0, Sum) :-
    ( is_list(Term) -> length(Term, Length), Sum1 is Sum0 + Length ; Sum1 = Sum0 ),
    add_lengths(Terms, Sum1, Sum).

wait_for_all([]).
wait_for_all([Goal|Goals]) :-
    term_variables(Goal, Variables),
    ( any_bound(Variables, Condition) -> when(Condition, '$generation':maybe(system:Goal)) ; true ),
    wait_for_all(Goals).

any_bound([X], nonvar(X)) :- !.
any_bound([X|Xs], (nonvar(X) ; Others)) :- any_bound(Xs, Others).

% relax(+Goal, +Module, +Bounds)// runs Goal without its cuts, and lists the built-ins that must wait.
% Bounds has the depth that is left, and whether to `run` or `skip` a delayed literal.
relax(Goal, _, _) --> { \+ callable(Goal) }, !.
relax(Module:Goal, _, Bounds) --> !, ( { atom(Module) } -> relax(Goal, Module, Bounds) ; [] ).
relax((A, B), M, Bounds) --> !, relax(A, M, Bounds), relax(B, M, Bounds).
relax((A ; B), M, Bounds) --> !, ( relax(A, M, Bounds) ; relax(B, M, Bounds) ).
relax(Goal, M, Bounds) --> { weaker(Goal, M, Weaker) }, !, relax(Weaker, M, Bounds).
relax(Goal, M, bounds(_, skip)) --> { has_clauses(M:Goal), earlog:delayed(M:Goal) }, !.
relax(Goal, M, bounds(Depth, Delayed)) -->
    { has_clauses(M:Goal) }, !,
    { Depth > 0 -> Less is Depth - 1 ; throw(too_deep) },
    { clause_of(M:Goal, Home, Body) },
    relax(Body, Home, bounds(Less, Delayed)).
relax(Goal, _, _) -->
    { is_relation(Goal, IsReady) }, !,
    ( { call(system:IsReady), solutions(Goal, Solutions) } -> { member(Goal, Solutions) } ; [Goal] ).
relax(Goal, _, _) --> { is_test(Goal), ground(Goal) }, !, { Goal }.
relax(_, _, _) --> [].

% weaker(+Goal, +Module, -Weaker): Weaker has at least the solutions of Goal.
weaker((If -> Then), _, (If, Then)).
weaker((If *-> Then), _, (If, Then)).
weaker(once(Goal), M, Home:Goal) :- caller(M, Home).
weaker(X == Y, _, X = Y).
weaker(memberchk(X, List), _, lists:member(X, List)).
weaker(phrase(Body, List), _, phrase(Body, List, [])).
weaker(phrase(Body, From, To), M, Home:(Head = parsed(From, To), Goal)) :-
    catch(dcg_translate_rule((parsed --> Body), (Head :- Goal)), error(_, _), fail),
    callable(Body), Body \= _:_,
    caller(M, Home).
weaker(phrase(Qualified, From, To), _, M:phrase(Body, From, To)) :-
    nonvar(Qualified), Qualified = M:Body.
weaker(Call, M, Home:Goal) :-
    compound(Call), compound_name_arguments(Call, call, [Closure|More]),
    caller(M, Caller),
    strip_module(Caller:Closure, Home, Bare),
    callable(Bare),
    '$with_arguments'(Bare, More, Goal).

% A goal that reaches a library without its module is `user`'s.
caller(Module, Caller) :-
    ( ( Module == system ; sub_atom(Module, 0, 1, _, $) ) -> Caller = user ; Caller = Module ).

has_clauses(Goal) :-
    predicate_property(Goal, interpreted),
    \+ predicate_property(Goal, built_in),
    \+ ( predicate_property(Goal, imported_from(Library)), is_opaque(Library) ).

is_opaque(coroutines).
is_opaque(earlog).
is_opaque(yall).

clause_of(M:Goal, Home, Body) :-
    (   predicate_property(M:Goal, imported_from(_))
    ->  '$clauses'(M:Goal, Clauses), member(clause(_, Home, Goal, Body), Clauses)
    ;   Home = M, clause(M:Goal, Body)
    ).

% Fails if Goal needs more of its arguments, or ranges over most of Unicode.
solutions(Goal, Solutions) :-
    (   ( Goal = char_type(_, _) ; Goal = code_type(_, _) )
    ->  catch(findall(Goal, solution_sequences:limit(200, Goal), Solutions), error(_, _), fail),
        length(Solutions, Count), Count < 200
    ;   catch(findall(Goal, Goal, Solutions), error(Error, _), true),
        ( var(Error) -> true ; Error = type_error(_, _), Solutions = [] )
    ).

% is_relation(+Goal, -IsReady): the built-in Goal gives the same whenever it runs, once it is ready.
is_relation(length(List, Length), ( is_list(List) ; integer(Length) )) :- !.
is_relation(between(_, High, X), ( integer(High) ; integer(X) )) :- !.
is_relation(Goal, IsReady) :-
    functor(Goal, Name, _, _),
    (   memberchk(Name, [
            true, fail, false, =, is, <, >, =<, >=, =:=, =\=, succ, plus, functor, =.., char_code,
            char_type, code_type, atom_length, atom_chars, atom_codes, atom_concat, sub_atom,
            atomic_list_concat, number_codes, number_chars, upcase_atom, downcase_atom
        ])
    ->  IsReady = true
    ;   memberchk(Name, [atom, number, integer, float, atomic, \=, dif])
    ->  IsReady = ground(Goal)
    ;   memberchk(Name, [sort, msort, atom_number, atom_string, string_chars, string_codes, name]),
        Goal =.. [_, Given, _],
        IsReady = ground(Given)
    ).

% These may hold of a variable and not of its value, so they cannot wait.
is_test(Goal) :- functor(Goal, Name, _, _), memberchk(Name, [var, \==, @<, @>, @=<, @>=]).
