% Dates in the Gregorian calendar. A time stamp counts the seconds since 1970 began at Greenwich.
%
% A date is date(Y,M,D) or date(Y,M,D,H,Min,S,Offset,Zone,Summer), where Offset is the number of
% seconds west of Greenwich.

:- module(date, [date_time_stamp/2, stamp_date_time/3, date_time_value/3, day_of_the_week/2,
                 day_of_the_year/2]).

% A field may be out of its range, so date(2000,13,1) is the first day of 2001.
date_time_stamp(Date, Stamp) :-
    (   nonvar(Date), Date = date(Y, M, D) -> H = 0, Min = 0, S = 0, zone(local, West, _, _)
    ;   nonvar(Date), Date = date(Y, M, D, H, Min, S, West, Name, Summer)
    ->  (   nonvar(West) -> must_be(integer, West)
        ;   ( Name == 'UTC' -> true ; warn_of_local_time ),
            West = 0, ignore(Name = 'UTC'), ignore(Summer = false)
        )
    ;   '$type_error'(time, Date, date_time_stamp/2)
    ),
    maplist(must_be(integer), [Y, M, D, H, Min]), must_be(number, S),
    day_number(Y, M, D, Days),
    Stamp is float(((Days * 24 + H) * 60 + Min) * 60 + West + S).

stamp_date_time(Stamp, date(Y, M, D, H, Min, S, West, Name, Summer), Zone) :-
    must_be(number, Stamp),
    ( var(Zone) -> Zone = local ; true ),
    zone(Zone, West, Name, Summer),
    Minutes is floor(Stamp - West) div 60,
    S is float(Stamp - West - Minutes * 60), Min is Minutes mod 60, H is Minutes div 60 mod 24,
    Days is Minutes div (24 * 60),
    day_of_number(Days, Y, M, D).

zone(Zone, West, Name, Summer) :-
    (   integer(Zone) -> West = Zone, Name = (-), Summer = (-)
    ;   Zone == 'UTC' -> West = 0, Name = 'UTC', Summer = (-)
    ;   Zone == local -> warn_of_local_time, West = 0, Name = 'UTC', Summer = false
    ;   domain_error(timezone, Zone)
    ).

warn_of_local_time :-
    (   flag('$local_time', 0, 1)
    ->  print_message(warning, format('earlog knows no time zones, so local time is UTC', []))
    ;   true
    ).

% The days since 1970 began. Years are counted from March, which puts the leap day last.
day_number(Year, Month, Day, Days) :-
    Y is Year + (Month - 3) div 12, M is (Month - 3) mod 12,
    Days is 365 * Y + Y div 4 - Y div 100 + Y div 400 + (153 * M + 2) // 5 + Day - 719469.

day_of_number(Days, Year, Month, Day) :-
    Latest is 1971 + Days * 400 div 146097,
    between(0, 2, Back), Y is Latest - Back,
    between(0, 11, Left), M is 12 - Left,
    day_number(Y, M, 1, First), First =< Days, !,
    Year = Y, Month = M, Day is Days - First + 1.

% Monday is 1.
day_of_the_week(date(Y, M, D), Weekday) :-
    day_number(Y, M, D, Days), Weekday is (Days + 3) mod 7 + 1.

day_of_the_year(date(Y, M, D), Number) :-
    day_number(Y, M, D, Days), day_number(Y, 1, 0, Before), Number is Days - Before.

date_time_value(year, date(Y,_,_,_,_,_,_,_,_), Y).
date_time_value(month, date(_,M,_,_,_,_,_,_,_), M).
date_time_value(day, date(_,_,D,_,_,_,_,_,_), D).
date_time_value(hour, date(_,_,_,H,_,_,_,_,_), H).
date_time_value(minute, date(_,_,_,_,Min,_,_,_,_), Min).
date_time_value(second, date(_,_,_,_,_,S,_,_,_), S).
date_time_value(utc_offset, date(_,_,_,_,_,_,Offset,_,_), Offset).
date_time_value(time_zone, date(_,_,_,_,_,_,_,Zone,_), Zone) :- Zone \== (-).
date_time_value(daylight_saving, date(_,_,_,_,_,_,_,_,Summer), Summer) :- Summer \== (-).
date_time_value(date, date(Y,M,D,_,_,_,_,_,_), date(Y,M,D)).
date_time_value(time, date(_,_,_,H,Min,S,_,_,_), time(H,Min,S)).
