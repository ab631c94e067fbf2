% Measuring a run, and the requests to tune or debug one that have nothing to act on here.

:- module(runtime, [
    statistics/0, statistics/2, time/1, char_conversion/2, current_char_conversion/2,
    garbage_collect/0, garbage_collect_atoms/0, trim_stacks/0, set_prolog_stack/2,
    prompt/2, prompt1/1, debug/0, nodebug/0, trace/0, notrace/0, spy/1, nospy/1
]).
:- meta_predicate time(0).

statistics(Key, Value) :-
    must_be(atom, Key),
    ( statistic(Key, Found) -> Value = Found ; domain_error(statistics_key, Key) ).

statistic(cputime, Seconds) :- '$sample'(Seconds, cputime).
statistic(process_cputime, Seconds) :- statistic(cputime, Seconds).
statistic(inferences, Steps) :- '$usage'(Steps, _).
statistic(memory, [Bytes, 0]) :- '$usage'(_, Bytes).
statistic(runtime, Times) :- since_last('$runtime', round(cputime * 1000), Times).
statistic(walltime, Times) :- since_last('$walltime', round(cputime * 1000), Times).
statistic(real_time, Times) :- get_time(Now), since_last('$real_time', truncate(Now), Times).

since_last(Key, Clock, [Now, Elapsed]) :-
    '$sample'(Now, Clock),
    flag(Key, Before, Now),
    Elapsed is Now - Before.

statistics :- report(0, 0).

% Reports on each solution, or on the lack of any.
time(Goal) :-
    statistic(inferences, Steps),
    statistic(cputime, Seconds),
    ( call(Goal) *-> report(Steps, Seconds) ; report(Steps, Seconds), fail ).

report(FirstStep, Start) :-
    statistic(inferences, Steps),
    statistic(cputime, Now),
    format(user_error, '% ~D inferences in ~3f seconds~n', [Steps - FirstStep, Now - Start]).

% The flag char_conversion is always false, so the reader never consults this table.
:- dynamic converts/2.

char_conversion(From, To) :-
    char_code(From, _), char_code(To, _),
    retractall('$runtime':converts(From, _)),
    assertz('$runtime':converts(From, To)).

current_char_conversion(From, To) :-
    ( var(From) -> between(0, 255, Code) ; true ),
    char_code(From, Code),
    ( converts(From, Other) -> To = Other ; To = From ).

% The collector runs by itself, there is no debugger, and reading shows no prompt.
garbage_collect.
garbage_collect_atoms.
trim_stacks.
set_prolog_stack(_, _).
prompt('', _).
prompt1(_).
debug.
nodebug.
trace.
notrace.
spy(_).
nospy(_).
