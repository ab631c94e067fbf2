"""Grammars and programs that can be made any size, each with the value that it must give."""

import math
from collections.abc import Callable

LINEAR = {
    "left_cfg": (".cfg", "S -> L 'z'\nL -> L I | I\nI -> 'a'\n"),
    "right_cfg": (".cfg", "S -> L 'z'\nL -> I L | I\nI -> 'a'\n"),
    "right_dcg": (".pl", "s --> l(_), [z].\nl([a|As]) --> [a], l(As).\nl([a]) --> [a].\n"),
    "right_lookahead": (".pl", "s --> l, [a], [z].\nl --> [a], l.\nl --> [a].\n"),
}
"""The extension and the text of grammars with one parse of `a a … a z`."""

CUBIC = {"two_daughters": 2, "five_daughters": 5}


def ambiguous(daughters: int, tokens: int) -> tuple[str, int]:
    """A grammar of all trees whose nodes have so many daughters, and its Fuss-Catalan number."""
    nodes = (tokens - 1) // (daughters - 1)
    count = math.comb(daughters * nodes, nodes) // tokens
    return f"s --> {', '.join('s' * daughters)}.\ns --> [a].\n", count


def lexicon() -> tuple[str, int]:
    rules = ":- table np//0.\ns --> np, v, np.\nnp --> d, n.\nnp --> np, p, np.\n"
    words = (f"{kind} --> [{kind}{number}].\n" for kind in "dnpv" for number in range(125_000))
    bench = "bench(C) :- findall(x, phrase(s, [d1, n2, v3, d4, n124999]), Xs), length(Xs, C).\n"
    return rules + "".join(words) + bench, 1


def facts() -> tuple[str, int]:
    rows = (f"fact({n}, w{n * 7919 % 200_003}, {n % 1000}).\n" for n in range(1_000_000))
    return "".join(rows) + "bench(C) :- fact(777777, _, C).\n", 777


LARGE: dict[str, Callable[[], tuple[str, int]]] = {"lexicon": lexicon, "facts": facts}
