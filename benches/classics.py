"""The usual examples of tabling beyond grammars, each with the value that it must give."""

import functools
import heapq
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

Program = tuple[str, int]


def facts(name: str, rows: Iterable[Sequence[object]]) -> str:
    return "".join(f"{name}({', '.join(map(str, row))}).\n" for row in rows)


def graph(nodes: int, edges: int) -> list[tuple[int, int]]:
    rng = random.Random(nodes)
    return sorted({(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(edges)})


def distances(edges: Sequence[tuple[int, int, int]]) -> list[int]:
    """The length of the shortest path of at least one edge, for each pair that has one."""
    after = defaultdict(list)
    for start, end, cost in edges:
        after[start].append((cost, end))
    lengths: list[int] = []
    for first_steps in list(after.values()):
        queue = sorted(first_steps)
        best: dict[int, int] = {}
        while queue:
            length, node = heapq.heappop(queue)
            if node not in best:
                best[node] = length
                for cost, end in after[node]:
                    heapq.heappush(queue, (length + cost, end))
        lengths += best.values()
    return lengths


def ackermann() -> Program:
    text = """:- table a/3.
a(0, N, R) :- R is N + 1.
a(M, 0, R) :- M > 0, K is M - 1, a(K, 1, R).
a(M, N, R) :- M > 0, N > 0, K is M - 1, J is N - 1, a(M, J, X), a(K, X, R).
bench(C) :- a(3, 14, C).
"""
    return text, 2**17 - 3


def subsequence() -> Program:
    rng = random.Random(1)
    left, right = (rng.choices("acgt", k=600) for _ in range(2))
    row = [0] * 601
    for letter in left:
        above, row = row, [0]
        for place, other in enumerate(right):
            row.append(above[place] + 1 if letter == other else max(above[place + 1], row[-1]))
    text = """:- table common/3.
common(0, _, 0) :- !.
common(_, 0, 0) :- !.
common(I, J, N) :- left(I, X), right(J, Y), H is I - 1, K is J - 1,
    ( X == Y -> common(H, K, M), N is M + 1 ; common(H, J, A), common(I, K, B), N is max(A, B) ).
bench(C) :- common(600, 600, C).
"""
    return text + facts("left", enumerate(left, 1)) + facts("right", enumerate(right, 1)), row[-1]


def knapsack() -> Program:
    rng = random.Random(2)
    items = [(number, rng.randrange(1, 40), rng.randrange(100)) for number in range(1, 201)]
    best = [0] * 1501
    for _, weight, value in items:
        best[weight:] = [max(a, b + value) for a, b in zip(best[weight:], best, strict=False)]
    text = """:- table pack(_, _, max).
pack(0, _, 0).
pack(I, Room, V) :- I > 0, J is I - 1, pack(J, Room, V).
pack(I, Room, V) :- item(I, W, U), W =< Room, J is I - 1, R is Room - W, pack(J, R, T), V is T + U.
bench(C) :- pack(200, 1500, C).
"""
    return text + facts("item", items), best[-1]


def shortest_paths() -> Program:
    edges = [(a, b, 1 + (a * 31 + b * 17) % 99) for a, b in graph(400, 2000)]
    text = """:- table path(_, _, min).
path(X, Y, C) :- edge(X, Y, C).
path(X, Y, C) :- path(X, Z, A), edge(Z, Y, B), C is A + B.
bench(C) :- aggregate_all(sum(D), path(_, _, D), C).
"""
    return text + facts("edge", edges), sum(distances(edges))


def dynamic_closure() -> Program:
    edges = graph(1000, 3000)
    text = """:- dynamic edge/2.
:- table path/2.
path(X, Y) :- edge(X, Y).
path(X, Y) :- path(X, Z), edge(Z, Y).
bench(C) :- aggregate_all(count, path(_, _), C).
"""
    return text + facts("edge", edges), len(distances([(a, b, 1) for a, b in edges]))


def game() -> Program:
    """The positions that are won, in a game whose moves all lead upwards."""
    size = 100_000
    moves = sorted({(min(pair), max(pair) + 1) for pair in graph(size, 3 * size)})
    won: set[int] = set()
    for start, end in reversed(moves):
        if end not in won:
            won.add(start)
    text = f""":- table win/1.
win(X) :- move(X, Y), tnot(win(Y)).
bench(C) :- aggregate_all(count, (between(0, {size}, X), win(X)), C).
"""
    return text + facts("move", moves), len(won)


def asserted_chart() -> Program:
    """No table: a parser that keeps its own chart."""
    text = """:- dynamic edge/3.
add(C, I, J) :- edge(C, I, J), !.
add(C, I, J) :- assertz(edge(C, I, J)), forall((edge(B, H, I), rule(A, B, C)), add(A, H, J)).
rule(s, s, s).
bench(C) :- forall(between(1, 130, J), (I is J - 1, add(s, I, J))),
    aggregate_all(count, edge(_, _, _), C).
"""
    return text, 130 * 131 // 2


def takeuchi() -> Program:
    """No table: calls and arithmetic, with a comparison that decides between the clauses."""

    @functools.cache
    def tak(x: int, y: int, z: int) -> int:
        return z if x <= y else tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))

    text = """tak(X, Y, Z, A) :- X =< Y, !, Z = A.
tak(X, Y, Z, A) :- X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
    tak(X1, Y, Z, A1), tak(Y1, Z, X, A2), tak(Z1, X, Y, A3), tak(A1, A2, A3, A).
bench(C) :- aggregate_all(sum(A), (between(1, 3, _), tak(24, 16, 8, A)), C).
"""
    return text, 3 * tak(24, 16, 8)


PROGRAMS: dict[str, Callable[[], Program]] = {
    program.__name__: program
    for program in (
        ackermann,
        subsequence,
        knapsack,
        shortest_paths,
        dynamic_closure,
        game,
        asserted_chart,
    )
}
