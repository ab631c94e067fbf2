% Further ways to call a goal.

:- module(control, [setup_call_cleanup/3, setup_call_catcher_cleanup/4, call_cleanup/2,
                    call_cleanup/3, '$clean_up'/3, catch_with_backtrace/3, apply/2,
                    findnsols/4, findnsols/5, assertion/1, strip_module/3, call_dcg/3]).
:- meta_predicate setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0),
                  call_cleanup(0, 0), call_cleanup(0, ?, 0), catch_with_backtrace(0, ?, 0),
                  apply(:, +), findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?), assertion(0),
                  strip_module(:, ?, ?), call_dcg(//, ?, ?).

setup_call_cleanup(Setup, Goal, Cleanup) :- setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).
call_cleanup(Goal, Cleanup) :- setup_call_catcher_cleanup(true, Goal, _, Cleanup).
call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

% The shield keeps a time limit from striking between Setup and the arming of Cleanup.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    '$raise_shield'(Barrier),
    once(Setup),
    '$strip_module'(Cleanup, _, Bare),
    ( callable(Bare) -> true ; '$type_error'(callable, Bare, setup_call_catcher_cleanup/4) ),
    '$arm_cleanup'(Barrier, Catcher, Cleanup, _HasSucceeded),
    call(Goal),
    '$leave_cleanup'(Barrier).

% The machine calls this with the reason why the goal has ended.
'$clean_up'(Reason, Catcher, Cleanup) :- ( Reason = Catcher, call(Cleanup) -> true ; true ).

% phrase/3 for a state that need not be a list.
call_dcg(Body, Before, After) :-
    '$strip_module'(Body, M, Bare),
    must_be(callable, Bare),
    dcg_translate_rule((state --> Bare), (state(From, To) :- Goal)),
    From = Before, To = After,
    call(M:Goal).

catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).

% No declaration can say what this calls, so '$usage'/2 makes the analyses assume an effect.
apply(Closure, Extra) :-
    '$usage'(_, _),
    must_be(list, Extra),
    Goal =.. [call, Closure|Extra],
    call(Goal).

assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, '$control':violated(Ball, Goal)) -> true
    ;   violated(fail, Goal)
    ).

violated(Reason, Goal) :-
    strip_module(Goal, Module, Bare),
    (   '$note_for_test'(assertion(Reason, Bare)) -> true   % The test fails, but goes on.
    ;   throw(error(assertion_error(Reason, Module:Bare), _))
    ).

strip_module(Term, Module, Bare) :- '$strip_module'(Term, Module, Bare).

findnsols(Size, Template, Goal, List) :- findnsols(Size, Template, Goal, List, []).

% Solutions wait in pending/2 until there are Size of them, or Goal has no more.
findnsols(Size, Template, Goal, List, Tail) :-
    must_be(nonneg, Size),
    flag('$findnsols', Key, Key + 1),
    '$new_counter'(Counter),
    copy_term(Template-Goal, Solution-Copy),
    (   Size =:= 0 -> true
    ;   '$choice_count'(Before),
        (   call(Copy),
            '$choice_count'(After),
            assertz('$control':pending(Key, Solution)),
            '$increment'(Counter, Found),
            ( After =:= Before + 1 -> ! ; Found mod Size =:= 0 )
        ;   true
        )
    ),
    findall(Each, retract('$control':pending(Key, Each)), List, Tail).

:- dynamic pending/2.
