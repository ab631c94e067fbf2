% The part of the engine that is clearest in Prolog. Every engine loads this file, so it
% holds only what nearly every program needs. The other libraries load on demand.

:- '$protect'([
    (',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1, !/0, true/0, fail/0, false/0,
    call/1, call/2, call/3, call/4, call/5, call/6, call/7, call/8,
    catch/3, throw/1, findall/3, once/1, repeat/0, halt/0, halt/1, phrase/2, phrase/3,
    (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@=<)/2, (@>)/2, (@>=)/2,
    (is)/2, (<)/2, (=<)/2, (>)/2, (>=)/2, (=:=)/2, (=\=)/2,
    var/1, nonvar/1, atom/1, number/1, integer/1, float/1, atomic/1, compound/1, callable/1,
    ground/1, functor/3, (=..)/2, length/2, term_variables/2, subsumes_term/2,
    asserta/1, assertz/1, retract/1, clause/2, retractall/1, abolish/1,
    current_predicate/1, predicate_property/2, current_op/3, bagof/3, setof/3,
    arg/3, copy_term/2, compare/3, unify_with_occurs_check/2, acyclic_term/1, numbervars/3,
    sort/2, keysort/2, atom_length/2, atom_concat/3, sub_atom/5, atom_chars/2, atom_codes/2,
    char_code/2, number_chars/2, number_codes/2, set_prolog_flag/2, current_prolog_flag/2,
    open/3, open/4, close/1, close/2, current_input/1, current_output/1, set_input/1,
    set_output/1, flush_output/0, flush_output/1, stream_property/2, set_stream_position/2,
    at_end_of_stream/0, at_end_of_stream/1, char_conversion/2, current_char_conversion/2,
    get_char/1, get_char/2, peek_char/1, peek_char/2, put_char/1, put_char/2,
    get_code/1, get_code/2, peek_code/1, peek_code/2, put_code/1, put_code/2,
    get_byte/1, get_byte/2, peek_byte/1, peek_byte/2, put_byte/1, put_byte/2, nl/0, nl/1,
    read/1, read/2, read_term/2, read_term/3, write/1, write/2, writeq/1, writeq/2,
    write_canonical/1, write_canonical/2, write_term/2, write_term/3,
    op/3, (dynamic)/1, (discontiguous)/1, (multifile)/1, (initialization)/1
]).

:- meta_predicate
    call(0), call(1,?), call(2,?,?), call(3,?,?,?), call(4,?,?,?,?), call(5,?,?,?,?,?),
    call(6,?,?,?,?,?,?), call(7,?,?,?,?,?,?,?), call(8,?,?,?,?,?,?,?,?),
    call(9,?,?,?,?,?,?,?,?,?), phrase(//,?), phrase(//,?,?),
    catch(0,?,0), findall(?,0,?), findall(?,0,?,?), forall(0,0), once(0), ignore(0), not(0),
    tnot(0), assert(:), asserta(:), assertz(:), retract(:), clause(:,?),
    retractall(:), abolish(:), current_predicate(:), predicate_property(:,?).

% Control constructs in a goal that was built at run time. '$call'(Body, Module, Cut) runs
% Body, whose cuts go back to the barrier Cut.

'$or'(_, Left, Right, M, Cut) :- ( '$call'(Left, M, Cut) ; '$call'(Right, M, Cut) ).
'$if_then'(If, Then, _, M, Cut) :- ( call(If) -> '$call'(Then, M, Cut) ).
'$if_then_else'(If, Then, Else, M, Cut) :-
    ( call(If) -> '$call'(Then, M, Cut) ; '$call'(Else, M, Cut) ).
'$soft_if'(If, Then, Else, M, Cut) :-
    ( call(If) *-> '$call'(Then, M, Cut) ; '$call'(Else, M, Cut) ).

once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
not(Goal) :- \+ call(Goal).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

repeat.
repeat :- repeat.

halt :- halt(0).

% An exception backtracks into the second branch of the innermost catch/3 whose
% '$leave_catch' has yet to run.
catch(Goal, Ball, Recovery) :-
    '$enter_catch'(Barrier),
    (   call(Goal), '$leave_catch'(Barrier)
    ;   '$caught'(Ball), call(Recovery)
    ).

findall(Template, Goal, List) :- findall(Template, Goal, List, []).

findall(Template, Goal, List, Tail) :-
    '$open_bag'(Bag),
    (   call(Goal), '$add_to_bag'(Bag, Template), fail
    ;   '$close_bag'(Bag, List, Tail)
    ).

% How many solutions Goal has.
'$count'(Goal, Count) :-
    '$open_bag'(Bag),
    (   call(Goal), '$count_in_bag'(Bag), fail
    ;   '$close_bag'(Bag, [Count|_], [0])
    ).

% What length/2 does with a list of Count elements.
'$as_length'(Count, N) :- ( nonvar(N), \+ integer(N) -> length([], N) ; N = Count ).

% Each `:- delay(Pattern, Condition)` adds a clause '$delay'(Pattern, Module) :- Condition.
'$unless_delayed'(Goal, M, Watched, Pred) :-
    (   \+ ( '$hush', '$delay'(Goal, M) ) -> '$call_undelayed'(Goal, Pred)
    ;   M == user -> '$sleep'(Watched, Goal)
    ;   '$sleep'(Watched, M:Goal)
    ).

between(Low, High, X) :-
    (   integer(Low) -> true ; '$type_error'(integer, Low, between/3) ),
    (   integer(High) -> Limit = High
    ;   ( High == inf ; High == infinite ) -> Limit is inf
    ;   '$type_error'(integer, High, between/3)
    ),
    (   var(X) -> Low =< Limit, '$between'(Low, Limit, X)
    ;   integer(X) -> Low =< X, X =< Limit
    ;   '$type_error'(integer, X, between/3)
    ).

'$between'(Low, High, X) :-
    (   Low =:= High -> X = Low
    ;   (   X = Low
        ;   Next is Low + 1, '$between'(Next, High, X)
        )
    ).

length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   nonvar(Length), \+ integer(Length) -> '$type_error'(integer, Length, length/2)
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> '$type_error'(list, List, length/2)
    ;   Tail == Length -> throw(error(resource_error(finite_memory), context(length/2, _)))
    ;   var(Length) -> '$lengthen'(Tail, Known, Length)
    ;   Length < 0 -> throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
    ;   Missing is Length - Known, Missing >= 0, '$new_list'(Missing, Tail)
    ).

'$lengthen'([], Length, Length).
'$lengthen'([_|Tail], Known, Length) :- More is Known + 1, '$lengthen'(Tail, More, Length).

'$new_list'(Length, List) :-
    ( Length =:= 0 -> List = [] ; List = [_|Tail], Rest is Length - 1, '$new_list'(Rest, Tail) ).

% '$one_of'(+Rest, +First, ?X) gives the solutions that a built-in has listed.
'$one_of'(_, X, X).
'$one_of'([Next|Rest], _, X) :- '$one_of'(Rest, Next, X).

'$type_error'(Type, Culprit, Where) :-
    (   var(Culprit) -> Formal = instantiation_error ; Formal = type_error(Type, Culprit) ),
    throw(error(Formal, context(system:Where, _))).
