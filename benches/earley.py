"""Programs on which Earley deduction derives about as many clauses as are asked for.

Each function returns the text, and the value of its `bench/1`.
"""

import math
from collections.abc import Callable

Program = tuple[str, int]


def edges(count: int) -> str:
    return "".join(f"edge({node}, {node + 1}).\n" for node in range(count))


def numbers(count: int) -> str:
    return "".join(f"n({number}).\n" for number in range(count))


def left_chain(clauses: int) -> Program:
    """One selected literal meets many unit clauses."""
    count = clauses // 3
    rules = "path(X, Y) :- path(X, Z), edge(Z, Y).\npath(X, Y) :- edge(X, Y).\n"
    return f"{rules}{edges(count)}last({count}).\nbench(N) :- path(0, N), last(N).\n", count


def right_chain(clauses: int) -> Program:
    """Many selected literals meet one unit clause each."""
    count = clauses // 3
    rules = f"end(X, Y) :- edge(X, Z), end(Z, Y).\nend({count}, {count}).\n"
    return f"{rules}{edges(count)}bench(N) :- end(0, N).\n", count


def pairs(clauses: int) -> Program:
    """No one argument tells the literals apart."""
    count = math.isqrt(clauses // 5)
    rules = "pair(X, Y) :- n(X), n(Y).\nbench(X) :- n(X), n(Y), pair(X, Y), last(X, Y).\n"
    return f"{rules}{numbers(count)}last(1, 1).\n", 1


def features(clauses: int) -> Program:
    """No argument is ground."""
    count = clauses // 5
    rules = "sign(f(X, _)) :- n(X).\nbench(X) :- n(X), sign(f(X, _)), last(X).\n"
    return f"{rules}{numbers(count)}last(1).\n", 1


def expression(clauses: int) -> Program:
    """A left-recursive grammar, on a list."""
    count = clauses // 8
    rules = "sum(N) --> sum(M), [+], term, { N is M + 1 }.\nsum(1) --> term.\nterm --> [a].\n"
    goal = "bench(N) :- tokens(Tokens), sum(N, Tokens, []).\n"
    return f"{rules}{goal}tokens([{'a, +, ' * (count - 1)}a]).\n", count


SHAPES: dict[str, Callable[[int], Program]] = {
    shape.__name__: shape for shape in (left_chain, right_chain, pairs, features, expression)
}
