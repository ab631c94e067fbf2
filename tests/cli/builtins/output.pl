write('a b'+"s"). writeq('a b'+"s"). print(['A'|b]). writeln(x). write_canonical(f(X,_,X,[a],1+2,'B')).
write_term('a b'+[1,2,3,4], [quoted(true), max_depth(3)]). write_term(1+2, [ignore_ops(true)]).
write_term('$VAR'(1), [numbervars(true)]). write_term('$VAR'(1), []).
write_term(f(X,Y), [variable_names(['X'=X,'Y'=Y]), spacing(next_argument)]).
write_term((a:-b), [priority(999)]). write_term(a, [fullstop(true), nl(true)]).
write_term(a, [quoted(a)]). write_term(a, foo). write_term(a, [foo]). write_term(a, _).
tab(1+2). tab(a). put_char(a). put_char(ab). put_char(_). put_code(0'b). nl.
write(user_input, a). write(nowhere, a). write(_, a). nl(1).
format(hello). format("~w and ~q~n", ['A b', 'A b']). format("~w", hello). format("~a~a", [a, "s"]).
format(`~w`, [[a]]). format("~p ~k ~i~w", ['A', 1+2, x, y]). format("~W", ['A', [quoted(true)]]).
format("~d ~2d ~D ~2D ~2d ~d", [1, 314, 1234567, -123456789, -5, 100000000000000000000]).
format("~2f ~0f ~f ~1f ~2f", [1, 2.51, 0.1, -0.25, 100000000000000000000]).
format("~e ~3e ~g ~g ~g", [1.5, 12345, 2.5, 1.0e10, 0.00001234]).
format("~8r ~16r ~16R ~2r ~I", [9, 255, 255, -5, 1000000]).
format("~c~3c~*c", [104, 0'x, 2, 0'y]). format("~s ~s", [`ab`, "cd"]). format("~~ ~2n"). format("a~Nb~n~Nc").
format("~w~t~10|~w", [a, b]). format("~t~w~10|~w", [a, b]). format("~t~w~t~10|~w", [abc, b]).
format("~`-t~20|"). format("~w~t~5+~w~t~5+~w", [a, b, c]). format("~w~3|~w~4+x", [toolong, b]).
format("~`*t~w~`.t~9|~n~t~2f~8|", [ab, 1.5]). format("~w~+~w", [a, b]). format("~t~w~*|", [a, 4]).
write(abc), format("~t~w~8|", [x]). format("ab~|~tc~4+").
format("<~@>", [write(in)]). format("~w~@~t~8|~w", [a, write(b), c]).
format("~w", []). format("a", [b]). format("~z", [b]). format("~d", [1.0]). format("~d", [a]).
format("~a", [f(x)]). format("~s", [1]). format("~c", [a]). format("~*c", [a, b]). format(_, []).
format(atom(_), "~w", [1]). format(string(_), "a", []). format(codes(_), "a", []).
format(codes(_, _), "a", []). format(chars(_), "ab", []). format(nowhere, "a", []).
with_output_to(atom(_), write(a)). with_output_to(string(_), member(_, [1,2])).
with_output_to(codes(_), (write(a), with_output_to(atom(_), write(b)), write(c))).
( with_output_to(atom(_), (write(a), fail)) ; write(b) ).
catch(with_output_to(atom(_), (write(a), throw(x))), x, write(b)).
portray_clause(f(X, _, X, 'A', "s", [1,2], a+b)). portray_clause((a :- true)). portray_clause((a --> b, c)).
portray_clause((p(X) :- a(X), ( b -> c ; \+ d, e ; \+ (f, g) ), !, ( h ; i ))).
portray_clause((a :- ( b *-> c ; d ), ( e -> f ), \+ ( a ; b ))). portray_clause((:- a, b)).
listing(stock/2). listing(age). listing(empty/0). listing(nothing).
ansi_format([bold], '~w!', [a]).
