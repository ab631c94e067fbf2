argv_options([a, '--dry-run', '--no-colour', '--depth=3', '--name=kim', '-v', '--', '--x'], _, _).
argv_options(['--password=12', '--rate=1.5', '--empty=', '--a=b=c'], _, _).
true : forall(member(Flag-Name-Type, [
    v-verbose-boolean, verbose-verbose-boolean, q-verbose-boolean(false), n-count-nonneg,
    max_depth-depth-between(1, 9), rate-rate-float, mode-mode-oneof([a, b]), s-text-string,
    goal-goal-term, size-size-(integer|oneof([auto])), in-in-file(read)
]), assertz(opt_type(Flag, Name, Type))).
argv_options([x, '-vn3', y, '-q', '-n', '0', -, '--', '-v'], _, _).
argv_options(['--max-depth=3', '--max_depth', '9', '--rate', '2', '--mode=b', '-sa b'], _, _).
argv_options(['--no-verbose', '--noverbose', '--verbose=off', '--verbose'], _, _).
argv_options(['--goal=f(X,Y,X)', '--size=auto', '--size', '4', '--in', -], _, _).
argv_options(['-v', x, '-q'], _, _, [options_after_arguments(false)]).
argv_options(['-x'], _, _, []). argv_options(['--what-ever=1'], _, _, []).
argv_options(['-n'], _, _, []). argv_options(['-n', '-1'], _, _, []).
argv_options(['--max-depth=10'], _, _, []). argv_options(['--mode', c], _, _, []).
argv_options(['--in=absent'], _, _, []).

date_time_stamp(date(2011, 4, 25, 1, 2, 3.5, -3600, -, -), _).
date_time_stamp(date(2000, 14, 31, 25, 61, 0, 0, -, -), _).
date_time_stamp(date(1600, 3, 0, 0, 0, 0, _, 'UTC', _), _).
date_time_stamp(date(1600, 3, 0, _, 0, 0, 0, -, -), _).
D : ( between(-40, 40, N), Stamp is N * 987654321.25, member(Zone, ['UTC', 7200]),
      stamp_date_time(Stamp, D, Zone) ).
D : ( member(Y, [1900, 1999, 2000, 2096]), member(M-Day, [1-1, 2-28, 2-29, 3-1, 12-31]),
      date_time_stamp(date(Y, M, Day, 0, 0, 0, 0, -, -), Stamp), stamp_date_time(Stamp, D, 0) ).
date_time_value(_, date(2011, 4, 25, 1, 2, 3.0, 0, 'UTC', -), _).
day_of_the_week(date(2024, 2, 29), _). day_of_the_week(date(1969, 12, 28), _).
day_of_the_year(date(2024, 12, 31), _).

concurrent_maplist(succ, [1, 2], _). concurrent_maplist(member, _, [[a, b], [c]]).
concurrent_forall(member(X, [1, 2]), X > 1). concurrent(2, [X = 1, member(_, [a, b])], []).
pow(2, 10, _). pow(2.0, -1, _). round(2.5, _). sqrt(4, _). log10(100, _). atan2(0, 1, _). abs(-2, _).
