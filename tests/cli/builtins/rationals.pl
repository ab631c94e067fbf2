_ is 1r2+1r2. _ is 1r2-1r3. _ is 2r3*3r4. _ is 1r2/2. _ is 2/1r3. _ is 1/2. _ is 1r2+0.25.
_ is 1r2/0. _ is 1r2/0.0. _ is 1 rdiv 0. _ is 1.0 rdiv 2. _ is 6 rdiv -4. _ is 1r2 rdiv 3.
_ is 1r2**2. _ is 1r2^(-2). _ is 2**1r2. _ is 4**1r2. _ is 8r27**2r3. _ is (-8)**1r3.
_ is (-4)**1r2. _ is 0**1r2. _ is 1r2**0. _ is 1r2**0.5. _ is 4**(-1r2).
_ is 1r2 mod 2. _ is 1r2//2. _ is gcd(1r2, 2). _ is sqrt(1r4). _ is copysign(1r2, -1).
_ is rational(0.1). _ is rational(-1.0e20). _ is rational(inf). _ is rational(nan). _ is rational(1r3).
_ is rationalize(0.1). _ is rationalize(-3.14159). _ is rationalize(0.25). _ is rationalize(2.0).
_ is numerator(2.0). _ is numerator(3). _ is numerator(-3r4). _ is denominator(-3r4).
_ is round(-5r2). _ is round(7r3). _ is truncate(-5r2). _ is ceiling(-5r2). _ is floor(-5r2).
_ is sign(-1r2). _ is abs(-1r2). _ is -(1r2). _ is max(1r2, 0.5). _ is min(1r3, 1).
_ is float_integer_part(-5r2). _ is float_fractional_part(-5r2).
_ is (2**63-1) rdiv 2 + (2**63-1) rdiv 3. _ is -(-(2**63) rdiv 3). _ is 1 rdiv -(2**63).
_ is (2**200+1) rdiv 3**100 * (3**99 rdiv 7). _ is 2**80 rdiv 3 - 1r3.
_ is float(10**400 rdiv (3*10**399+1)). _ is float(1 rdiv 10**300). _ is float(2**60 rdiv 3).
1r3 < 1r2. 1r3 =:= 0.3333333333333333. 2**70 > 1r2. 1r2 = 2r4. 1r2 == 0.5. 1r2 < inf.
msort([1, 1r2, 0.5, a, -7r2, 0, 0.75], _).
rational(1r2). rational(1). rational(0.5). rational(_). number(1r2). integer(1r2). atomic(1r2).
rational(-3r4, _, _). rational(3, _, _). rational(a, _, _). must_be(rational, 1.0). succ(1r2, _).
atom_number('2r4', _). atom_number('-4r2', _). atom_number('1r0', _). atom_number('1r-2', _).
atom_number('1r2.0', _). atom_number('1_000r3', _). atom_length(1r20, _). number_codes(-1r2, _).
number_codes(_, "3r9"). atom_to_term('f(- 1r2, 1 - -1r2, -1r2)', _, _). functor(1r2, _, _).
format('~2f ~0f ~20f ~4f', [-2r3, 5r2, 1r3, 1r1000]). format('~e ~g ~a ~q', [2r3, 2r3, 2r3, 2r3]).
format('~d', [1r2]). sum_list([1r2, 1r3], _).
