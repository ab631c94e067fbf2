% Limits that a program sets on its own goals, and measuring a goal.

:- module(time, [call_with_time_limit/2, call_with_inference_limit/3, call_with_depth_limit/3,
                 call_time/2, call_time/3]).
:- meta_predicate call_with_time_limit(+, 0), call_with_inference_limit(0, +, -),
                  call_with_depth_limit(0, +, -), call_time(0, -), call_time(0, -, -).

% The alarm lives in a choice point, so the cut takes it away.
call_with_time_limit(Seconds, Goal) :-
    Seconds > 0,
    '$limit_time'(Seconds),
    call(Goal), !.
call_with_time_limit(Seconds, _) :- \+ Seconds > 0, throw(time_limit_exceeded).

% Result is ! if Goal leaves no choice point, and true if it does. Each solution gets the whole limit.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    ( Limit < 0 -> domain_error(not_less_than_zero, Limit) ; Steps is min(Limit, 1 << 50) ),
    catch('$time':within(Steps, Goal, Outcome), inference_limit_exceeded, '$time':exceeded(Outcome)),
    Result = Outcome.

within(Steps, Goal, Outcome) :-
    '$limit_steps'(Steps, Barrier),
    call(Goal),
    '$leave_step_limit'(Steps, Barrier, Outcome).

exceeded(inference_limit_exceeded) :- '$renew_step_limits'.

% A last call leaves no frame and a table is shared by callers at any depth, so no call has a depth.
call_with_depth_limit(_, _, _) :-
    Why = 'earlog does not measure the depth of a call: use `call_with_inference_limit/3`',
    throw(error(unsupported(Why), context(system:call_with_depth_limit/3, _))).

call_time(Goal, Time) :- call_time(Goal, Time, true).

call_time(Goal, [cpu(Cpu), inferences(Steps), wall(Wall)], Result) :-
    usage(Cpu0, Steps0, Wall0),
    ( call(Goal) *-> Result = true ; Result = false ),
    usage(Cpu1, Steps1, Wall1),
    Cpu is Cpu1 - Cpu0, Steps is Steps1 - Steps0, Wall is Wall1 - Wall0.

usage(Cpu, Steps, Wall) :- '$sample'(Cpu, cputime), '$usage'(Steps, _), get_time(Wall).
