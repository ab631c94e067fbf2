"""Jobs that are small enough to run under callgrind, which is fifty times slower."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from classics import facts, graph
from earley import SHAPES
from sections import DUTCH, GRAMMARS, SMALL_PROGRAM, test_set

Arguments = list[str | Path]

WORKLOADS = {
    "tc_left": 0.15,
    "tc_right": 0.15,
    "same_generation": 0.15,
    "list_right": 1.0,
    "agreement": 0.2,
    "ccg": 0.1,
    "tag": 0.5,
    "nrev": 0.01,
    "queens": 0.1,
}
"""The scale of each workload."""

SENTENCES = {"atis": 25, "commandtalk": 20, "alvey": 25}
"""How many sentences of each test set are parsed."""

PROGRAMS = {
    "startup": SMALL_PROGRAM,
    "built_ins": """\
item(I, Key-Length) :- atom_concat(k, I, Key), atom_length(Key, Length), functor(_, Key, 2).
bench(C) :- findall(X, (between(1, 20000, I), item(I, X), nonvar(X)), Xs), msort(Xs, Sorted),
    forall(member(K-_, Sorted), nb_setval(last, K)), length(Sorted, C).
""",
    "finite_search": """\
path(X, X).
path(X, Y) :- edge(X, Z), path(Z, Y).
bench(C) :- aggregate_all(count, (between(1, 100, X), path(X, _)), C).
"""
    + facts("edge", ((node, node + 1) for node in range(1000))),
    "open_list": """\
:- table list//0.
list --> [a], list.
list --> [].
bench(C) :- length(L, 1000), maplist(=(a), L), aggregate_all(count, phrase(list, L, _), C).
""",
    "subsumptive": """\
:- table p/2 as subsumptive.
p(X, Y) :- between(1, 100, X), between(1, 100, Y).
bench(C) :- forall(p(_, _), true), aggregate_all(count, (between(1, 100, X), p(X, _)), C).
""",
    "shortest": """\
:- table path(_, _, min).
path(X, Y, 1) :- edge(X, Y).
path(X, Y, N) :- path(X, Z, M), edge(Z, Y), N is M + 1.
bench(C) :- aggregate_all(sum(N), path(_, _, N), C).
"""
    + facts("edge", graph(100, 400)),
    "game": """\
:- table win/1.
win(X) :- move(X, Y), tnot(win(Y)).
bench(C) :- aggregate_all(count, (between(0, 2999, X), call_delays(win(X), true)), C).
"""
    + facts("move", graph(3000, 9000)),
    "takeuchi": """\
tak(X, Y, Z, Z) :- X =< Y.
tak(X, Y, Z, A) :-
    X > Y, X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
    tak(X1, Y, Z, A1), tak(Y1, Z, X, A2), tak(Z1, X, Y, A3), tak(A1, A2, A3, A).
bench(C) :- tak(20, 12, 6, C).
""",
    "partition": """\
split([], _, [], []).
split([X|Xs], P, [X|Ls], Gs) :- X =< P, !, split(Xs, P, Ls, Gs).
split([X|Xs], P, Ls, [X|Gs]) :- split(Xs, P, Ls, Gs).
bench(C) :- numlist(1, 500, Xs), aggregate_all(count, (member(P, Xs), split(Xs, P, _, _)), C).
""",
    "dynamic": """\
:- dynamic edge/2.
bench(C) :- aggregate_all(count, (edge(_, A), edge(A, B), edge(B, D), edge(D, _)), C).
"""
    + facts("edge", graph(500, 2000)),
}

GRAMMARS_OF_OUR_OWN = {
    "long_rule": ("s --> s, s, s, s, s.\ns --> [a].\n", 41),
    "counting_list": ("s(N) --> [a], s(M), { N is M + 1 }.\ns(1) --> [a].\n", 1000),
}
"""Each with the length of its sentence."""

TRACKED = [
    *WORKLOADS,
    *SENTENCES,
    *("startup", "built_ins", "finite_search", "shortest", "game", "dynamic"),
    *("dutch", "dutch_leftmost", "earley", "system"),
]

EARNERS = {
    "lookahead": "atis",
    "prefixes": "atis",
    "deferral": "alvey",
    "quick-check": "alvey",
    "merging": "long_rule",
    "chains": "open_list",
    "followers": "counting_list",
    "joins": "tc_left",
    "unions": "tc_right",
    "tallies": "tc_left",
    "columns": "subsumptive",
    "extremes": "shortest",
    "large-cycles": "game",
    "jumps": "nrev",
    "guards": "takeuchi",
    "shallow": "partition",
    "superinstructions": "queens",
    "snapshots": "dynamic",
    "delay-tests": "dutch_leftmost",
    "blocking": "long_rule_fifo",
    "sharing": "long_clause",
    "hand-over": "dutch",
    "fold": "long_rule",
    "word-classes": "generate",
}
"""For each shortcut, a job of the kind that it is for."""


@dataclass
class Jobs:
    shared: Path
    folder: Path
    """Holds generated programs, and is removed afterwards."""

    def arguments(self, name: str) -> Arguments:
        if name in WORKLOADS:
            script = self.shared / "workloads" / "generate.py"
            options = ["--only", name, "--scale", str(WORKLOADS[name])]
            subprocess.run([sys.executable, script, self.folder, *options], check=True)
            return ["run", self.folder / f"{name}.pl", "-q", "bench(C)"]
        if name in SENTENCES:
            grammar = self.shared / "grammars" / "large_grammars" / GRAMMARS[name]
            lines = "".join(f"{words}\n" for _, words in test_set(grammar)[: SENTENCES[name]])
            return ["parse", grammar, "--count", "--sentences", self.write(f"{name}.txt", lines)]
        if name in PROGRAMS:
            return self.goal(name, PROGRAMS[name])
        if name in GRAMMARS_OF_OUR_OWN:
            return self.sentence(name, *GRAMMARS_OF_OUR_OWN[name])
        return self.under_other_rules(name)

    def under_other_rules(self, name: str) -> Arguments:
        sentence = f"frits {'opzettelijk ' * 3}marie lijkt_te {'te_lijken ' * 5}ontwijken"
        dutch: Arguments = ["parse", DUTCH, "--count", "-s", sentence]
        clause = f"t.\nbench(1) :- {', '.join(['t'] * 1000)}.\n"
        words = " | ".join(f"'w{number}'" for number in range(300))
        lexicon = f"S -> N N N 'x' | N S N\nN -> {words}\n"
        rule, _ = GRAMMARS_OF_OUR_OWN["long_rule"]
        pairs = self.write("pairs.cfg", "S -> S S | 'a'\n")
        jobs: dict[str, Arguments] = {
            "dutch": dutch,
            "dutch_leftmost": [*dutch, "--control", "leftmost"],
            "earley": [*self.goal("pairs", SHAPES["pairs"](20_000)[0]), "--strategy", "earley"],
            "long_clause": [*self.goal("long_clause", clause), "--strategy", "earley"],
            "long_rule_fifo": [*self.sentence("long_rule", rule, 17), "--agenda", "fifo"],
            "system": ["parse", pairs, "--count", "--system", "earley", "-s", "a " * 30],
            "generate": ["generate", self.write("lexicon.cfg", lexicon), "--max", "2000"],
        }
        return jobs[name]

    def goal(self, name: str, program: str) -> Arguments:
        return ["run", self.write(f"{name}.pl", program), "-q", "bench(C)"]

    def sentence(self, name: str, grammar: str, length: int) -> Arguments:
        return ["parse", self.write(f"{name}.pl", grammar), "--count", "-s", "a " * length]

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name
