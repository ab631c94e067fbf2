#!/usr/bin/env earlog
% A script that takes options and arguments.
%
%   earlog programs/greet.pl --times 2 kim lee

:- use_module(library(main)).
:- initialization(main, main).

opt_type(n, times, natural).
opt_type(times, times, natural).
opt_help(times, "How often to greet each name").
opt_help(help(usage), " [options] NAME...").

main(Arguments) :-
    argv_options(Arguments, Names, Options),
    option(times(Times), Options, 1),
    forall(( member(Name, Names), between(1, Times, _) ), format("Hello, ~w!~n", [Name])).
