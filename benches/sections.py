"""What is measured. Each section returns its table."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import report
import systems
from earley import SHAPES
from measure import Figures, Job, Meter, Result

UNTABLED = ("nrev", "queens")
TOKEN_COUNTS = (10_000, 100_000, 1_000_000)
CLAUSE_COUNTS = (10_000, 100_000, 1_000_000)
DUTCH = Path(__file__).resolve().parent.parent / "programs" / "dutch.pl"

# An engine that stores this list's growing argument at each word takes quadratic memory.
UNTABLED_LIST = """\
:- table sentence//1, item//1.
sentence(N) --> list(Xs), [end], { length(Xs, N) }.
list([X|Xs]) --> item(X), list(Xs).
list([]) --> [].
item(a) --> [a].
item(b) --> [b].

bench(Count) :- tokens(Tokens), phrase(sentence(Count), Tokens).
"""

SMALL_PROGRAM = """\
:- table path/2.
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
edge(1, 2).
edge(2, 3).

bench(X) :- path(X, 2).
"""


@dataclass
class Bench:
    earlog: Path
    shared: Path
    folder: Path
    """Holds generated programs, and is removed afterwards."""
    only: list[str]
    meter: Meter
    offered: set[str] = field(default_factory=set)
    """The names of all rows so far, chosen or not."""

    def chosen(self, names: Iterable[str]) -> list[str]:
        names = list(names)
        self.offered.update(names)
        return [name for name in names if name in self.only or not self.only]

    def generate(self, name: str, scale: float = 1) -> Path:
        script = self.shared / "workloads" / "generate.py"
        options = ["--only", name, "--scale", str(scale)]
        subprocess.run([sys.executable, script, self.folder, *options], check=True)
        return self.folder / f"{name}.pl"

    def compare(self, program: Path, value: int, *, brief: bool = False) -> report.Row:
        return {
            job.system: self.meter.measure(program.stem, job, [str(value)], brief=brief)
            for job in systems.prologs(self.earlog, program)
        }


def workloads(bench: Bench) -> str:
    values = json.loads((bench.shared / "workloads" / "expected.json").read_text())
    names = sorted(bench.chosen(values), key=lambda name: name in UNTABLED)
    rows = {name: bench.compare(bench.generate(name), values[name]) for name in names}
    groups = {
        "tabled": [name for name in names if name not in UNTABLED],
        "untabled": [name for name in names if name in UNTABLED],
    }
    return report.comparison(rows, groups)


def grammars(bench: Bench) -> str:
    rows = {name: parse_test_set(bench, name) for name in bench.chosen(["atis", "commandtalk"])}
    return report.comparison(rows, {"all": list(rows)})


def parse_test_set(bench: Bench, name: str) -> report.Row:
    grammar = bench.shared / "grammars" / "large_grammars" / f"{name}.cfg"
    published = grammar.with_name(f"{name}_sentences.txt").read_text("latin-1")
    tests = re.findall(r"(?m)^(\d+) *: *(.*)", published)
    counts = [count for count, _ in tests]
    sentences = "".join(f"{sentence}\n" for _, sentence in tests)

    ours = systems.earlog_parse(bench.earlog, grammar, sentences)
    row = {ours.system: bench.meter.measure(name, ours, counts)}
    if nltk := systems.nltk_parse(grammar, sentences):
        row[nltk.system] = bench.meter.measure(name, nltk, [str(count != "0") for count in counts])
    return row


def scaling(bench: Bench) -> str:
    """earlog alone, on ever longer input. Linear time keeps the last column level."""
    lines = []
    for name in bench.chosen(["expr_left", "list_right", "list_untabled"]):
        for tokens in TOKEN_COUNTS:
            result = parse_long_input(bench, name, tokens)
            each = f"{result.seconds / tokens * 1e6:.2f}" if isinstance(result, Figures) else ""
            lines.append([f"`{name}`", f"{tokens:,}", *report.cells(result), each])
    return report.markdown(["Work", "Tokens", "earlog s", "earlog MB", "µs a token"], lines)


def parse_long_input(bench: Bench, name: str, tokens: int) -> Result:
    if name == "list_untabled":
        program = bench.folder / f"{name}.pl"
        program.write_text(f"{UNTABLED_LIST}tokens([{'a, b, ' * (tokens // 2)}end]).\n")
    else:
        tokens_at_scale_one = {"expr_left": 2000, "list_right": 4000}
        program = bench.generate(name, tokens / tokens_at_scale_one[name])
    # Each of the three programs counts the one-letter words of its input.
    value = len(re.findall(r"\b[abc]\b", program.read_text().rpartition("tokens(")[2]))
    job = systems.earlog_run(bench.earlog, program)
    return bench.meter.measure(f"{name} at {tokens:,}", job, [str(value)])


def earley(bench: Bench) -> str:
    """Earley deduction on ever larger states, and then the long Dutch verb clusters."""
    lines = [
        earley_line(bench, name, clauses)
        for name in bench.chosen(SHAPES)
        for clauses in CLAUSE_COUNTS
    ]
    states = report.markdown(["Work", "Clauses", "earlog s", "earlog MB", "µs a clause"], lines)
    lines = [
        dutch_line(bench, *sentence, control)
        for _ in bench.chosen(["dutch"])
        for sentence in ((3, 6, 120), (4, 8, 715))
        for control in ("memo_first", "leftmost")
    ]
    clusters = report.markdown(["Control rule", "Derivations", "earlog s", "earlog MB"], lines)
    return f"{states}\n\n{clusters}"


def earley_line(bench: Bench, name: str, clauses: int) -> list[str]:
    """The last column leaves out loading. Linear time keeps it level."""
    text, value = SHAPES[name](clauses)
    program = bench.folder / f"{name}.pl"
    program.write_text(text)
    plain = systems.earlog_run(bench.earlog, program)
    job = Job(plain.system, [*plain.command, "--strategy", "earley"], plain.values)
    result = bench.meter.measure(f"{name} at {clauses:,}", job, [str(value)])
    if not isinstance(result, Figures):
        return [f"`{name}`", "", *report.cells(result), ""]
    command = [*job.command, "--stats", "--format", "json"]
    stats = json.loads(subprocess.run(command, capture_output=True, check=True).stderr)
    each = stats["run_seconds"] / stats["items"] * 1e6
    return [f"`{name}`", f"{stats['items']:,}", *report.cells(result), f"{each:.2f}"]


def dutch_line(bench: Bench, adverbs: int, verbs: int, count: int, control: str) -> list[str]:
    sentence = f"frits {'opzettelijk ' * adverbs}marie lijkt_te {'te_lijken ' * verbs}ontwijken\n"
    plain = systems.earlog_parse(bench.earlog, DUTCH, sentence)
    job = Job(plain.system, [*plain.command, "--control", control], plain.values, sentence)
    result = bench.meter.measure(f"dutch, {count} derivations", job, [str(count)])
    return [f"`{control}`", str(count), *report.cells(result)]


def startup(bench: Bench) -> str:
    program = bench.folder / "startup.pl"
    program.write_text(SMALL_PROGRAM)
    rows = {name: bench.compare(program, 1, brief=True) for name in bench.chosen(["startup"])}
    return report.comparison(rows, {})


SECTIONS: dict[str, Callable[[Bench], str]] = {
    section.__name__: section for section in (workloads, grammars, scaling, earley, startup)
}
