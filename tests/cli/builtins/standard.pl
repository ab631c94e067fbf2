current_prolog_flag(debug, _). current_prolog_flag(debug, off). current_prolog_flag(debug, on).
set_prolog_flag(debug, maybe). current_prolog_flag(bounded, off).
current_prolog_flag(char_conversion, off).
set_prolog_flag(bounded, false). set_prolog_flag(char_conversion, off).
bagof(X, (Y^member(X-Y, [1-a, 2-b]) ; X = 3), _). setof(X, (true, Y^member(X-Y, [1-a])), _).
bagof(X, (X = 1 -> true ; _^true), _). bagof(X, (X = 1, \+ _^fail), _).
aggregate(count, (X^member(X, [1, 2]) ; true), _).
bagof(X, Y^(member(X-Y, [1-a, 2-b]) ; X = 3), _). bagof(X, (X is 2^3 ; X = a^b), _).
bagof(X-L, (member(X, [1, 2]), bagof(Y, Z^member(Y-Z, [a-X]), L)), _).
set_prolog_flag(unknown, fail), setof(X, (Y^(X = 1 ; Y = 1) ; X = 3), _).
set_prolog_flag(unknown, warning), current_prolog_flag(unknown, _).
set_prolog_flag(unknown, error), current_prolog_flag(unknown, _).
string_code(_, "abca", _). string_code(_, "abca", 0'a). string_code(_, "", _). string_code(_, _, _).
get_string_code(2, abc, _). get_string_code(1, `ab`, 0'b). get_string_code(0, "", _).
get_string_code(4, "abc", _). get_string_code(-1, "a", _). get_string_code(_, "a", _).
