"""What is measured. Each section returns its table."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import classics
import datafrog_peer
import growth
import outside
import report
import systems
import treebank
from earley import SHAPES
from measure import Figures, Job, Meter, Result, run
from targets import UNTABLED

GRAMMARS = {"atis": "atis.cfg", "commandtalk": "commandtalk.cfg", "alvey": "alvey.fcfg"}
NLTK_PATIENCE = {"alvey": 30}
"""How many sentences NLTK is given, where all would take it half an hour."""
CORRECTIONS = {"alvey": {213: "375", 225: "360", 229: "62"}}
"""The published counts that NLTK and SWI-Prolog agree are wrong, by sentence."""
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
    swi_bench: Path | None
    ape: Path | None
    baseline: Path | None
    rows: dict[str, report.Row] = field(default_factory=dict)
    """What this section has measured."""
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

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def row(
        self, name: str, jobs: list[tuple[Job, list[str]]], *, brief: bool = False
    ) -> report.Row:
        results = self.meter.side_by_side(name, jobs, brief=brief)
        self.rows[name] = {job.system: it for (job, _), it in zip(jobs, results, strict=True)}
        return self.rows[name]

    def compare(self, program: Path, value: int, *, with_xsb: bool = True) -> report.Row:
        jobs = systems.prologs(self.earlog, program, with_xsb=with_xsb)
        return self.row(program.stem, [(job, [str(value)]) for job in jobs])


def workloads(bench: Bench) -> str:
    values = json.loads((bench.shared / "workloads" / "expected.json").read_text())
    names = sorted(bench.chosen(values), key=lambda name: name in UNTABLED)
    rows = {name: bench.compare(bench.generate(name), values[name]) for name in names}
    groups = {
        "tabled": [name for name in names if name not in UNTABLED],
        "untabled": [name for name in names if name in UNTABLED],
    }
    return report.comparison(rows, groups)


def datalog(bench: Bench) -> str:
    """The workloads that are plain Datalog, beside their rules as compiled joins."""
    values = json.loads((bench.shared / "workloads" / "expected.json").read_text())
    rows = {}
    for name in bench.chosen(datafrog_peer.WORKLOADS):
        program = bench.generate(name)
        jobs = [systems.earlog_run(bench.earlog, program), datafrog_peer.job(program)]
        rows[name] = bench.row(name, [(job, [str(values[name])]) for job in jobs])
    return report.comparison(rows, {})


def others(bench: Bench) -> str:
    """Programs of other kinds than the workloads. Their values are worked out in Python."""
    return beside_swi(bench, classics.PROGRAMS)


def beside_swi(bench: Bench, programs: dict[str, Callable[[], tuple[str, int]]]) -> str:
    """The table for some programs, each made with the value that it must give."""
    rows = {}
    for name in bench.chosen(programs):
        text, value = programs[name]()
        rows[name] = bench.compare(bench.write(f"{name}.pl", text), value, with_xsb=False)
    return report.comparison(rows, {})


def plain(bench: Bench) -> str:
    """The untabled programs of SWI-Prolog/bench. Every iteration must succeed."""
    if not bench.swi_bench:
        return "Skipped: name a checkout of SWI-Prolog/bench with `--swi-bench`."
    programs, rows = outside.plain_programs(bench.swi_bench), {}
    for name in bench.chosen(name for name in programs if name not in outside.LACKING):
        text, count = programs[name]
        rows[name] = bench.compare(bench.write(f"{name}.pl", text), count, with_xsb=False)
    notes = (f"`{name}` is left out: earlog lacks {it}." for name, it in outside.LACKING.items())
    return "\n\n".join([report.comparison(rows, {"untabled": list(rows)}), *notes])


def takeuchi(bench: Bench) -> str:
    return beside_swi(bench, {"takeuchi": classics.takeuchi})


def ape(bench: Bench) -> str:
    """Attempto's parser, loading included. It must print what it does under SWI-Prolog."""
    if not bench.ape:
        return "Skipped: name a checkout of Attempto/APE with `--ape`."
    program = bench.write("ape.pl", outside.ape_program(bench.ape))
    jobs = systems.prologs(bench.earlog, program, with_xsb=False)
    if len(jobs) < 2:
        return "Skipped: SWI-Prolog is not installed."
    for name in bench.chosen(["ape"]):
        expected = jobs[1].values(run(jobs[1], with_memory=False)[0].stdout)
        bench.row(name, [(job, expected) for job in jobs])
    return report.comparison(bench.rows, {})


def grammars(bench: Bench) -> str:
    """Each test set beside NLTK, and beside the Prologs on the workload of the same name."""
    values = json.loads((bench.shared / "workloads" / "expected.json").read_text())
    beside_nltk, beside_prologs = {}, {}
    for name in bench.chosen(GRAMMARS):
        grammar = bench.shared / "grammars" / "large_grammars" / GRAMMARS[name]
        tests = test_set(grammar)
        peers = systems.prologs(bench.earlog, bench.generate(name))[1:]
        jobs = [
            parse_test_set(bench, grammar, tests),
            *((job, [str(values[name])]) for job in peers),
        ]
        beside_prologs[name] = bench.row(name, jobs)

        tests = tests[: NLTK_PATIENCE.get(name)]
        if nltk := systems.nltk_parse(grammar, "".join(f"{words}\n" for _, words in tests)):
            accepted = [str(count != "0") for count, _ in tests]
            jobs = [parse_test_set(bench, grammar, tests), (nltk, accepted)]
            beside_nltk[name] = bench.row(name, jobs)
    return f"{report.comparison(beside_nltk, {})}\n\n{report.comparison(beside_prologs, {})}"


def treebanks(bench: Bench) -> str:
    """Each way to parse with a grammar that NLTK has induced, and its cost beside plain CKY."""
    data, lines = bench.shared / "treebank", []
    values = json.loads((data / "expected.json").read_text())
    for name in bench.chosen(values):
        grammar = bench.folder / f"{name}.pcfg"
        if not grammar.exists():
            subprocess.run([sys.executable, data / "induce.py", bench.folder], check=True)
        sentences = (bench.folder / "sentences.txt").read_text("utf-8")
        row = bench.row(name, treebank.jobs(bench.earlog, grammar, sentences, values[name]))
        for way, result in row.items():
            bench.meter.faults += result == "failed"
            ratios = report.mean_ratios([{"earlog": result, "CKY": row.get("CKY", "")}], "CKY")
            lines.append([f"`{name}`", way, *report.cells(result), *ratios])
    return report.markdown(["Grammar", "Work", "s", "MB", "Time ratio", "Memory ratio"], lines)


def test_set(grammar: Path) -> list[tuple[str, str]]:
    """The count and the words of each sentence."""
    published = grammar.with_name(f"{grammar.stem}_sentences.txt").read_text("latin-1")
    tests = re.findall(r"(?m)^(\d+) *: *(.*)", published)
    corrections = CORRECTIONS.get(grammar.stem, {})
    return [(corrections.get(line, count), words) for line, (count, words) in enumerate(tests, 1)]


def parse_test_set(
    bench: Bench, grammar: Path, tests: list[tuple[str, str]]
) -> tuple[Job, list[str]]:
    job = systems.earlog_parse(bench.earlog, grammar, "".join(f"{words}\n" for _, words in tests))
    return job, [count for count, _ in tests]


def hpsg(bench: Bench) -> str:
    """The Matrix grammars on their items, loading included: the slowest, and then all."""
    folders = {path.parent.name: path.parent for path in bench.shared.glob("hpsg/*/items.txt")}
    results = {}
    for name in bench.chosen(sorted(folders)):
        items = (folders[name] / "items.txt").read_text("utf-8")
        tests = re.findall(r"(?m)^(\d+): (.*)", items)
        results[name] = bench.meter.measure(name, *parse_test_set(bench, folders[name], tests))
    figures = {name: it for name, it in results.items() if isinstance(it, Figures)}
    slowest = sorted(figures, key=lambda name: -figures[name].seconds)[:3]
    shown = [name for name in results if name in slowest or name not in figures]
    lines = [[f"`{name}`", *report.cells(results[name])] for name in shown]
    if len(figures) == len(results):
        peak = max((it.megabytes or 0 for it in figures.values()), default=None)
        total = Figures(sum(it.seconds for it in figures.values()), peak)
        lines.append([f"All {len(figures)}", *report.cells(total)])
    return report.markdown(["Work", "earlog s", "earlog MB"], lines)


def scaling(bench: Bench) -> str:
    """earlog alone, on ever longer input. Growth as it should be keeps the last column level."""
    lines = []
    for name in bench.chosen(["expr_left", "list_right", "list_untabled", *growth.LINEAR]):
        for tokens in TOKEN_COUNTS:
            result = parse_long_input(bench, name, tokens)
            lines.append(growth_line(name, tokens, result, 1e6 / tokens))
    linear = report.markdown(["Work", "Tokens", "earlog s", "earlog MB", "µs a token"], lines)
    lines = [
        growth_line(name, tokens, parse_ambiguous(bench, name, tokens), 1e9 / tokens**3)
        for name in bench.chosen(growth.CUBIC)
        for tokens in (101, 201, 401)
    ]
    cubic = report.markdown(["Work", "Tokens", "earlog s", "earlog MB", "ns a token³"], lines)
    return f"{linear}\n\n{cubic}"


def growth_line(name: str, tokens: int, result: Result, scale: float) -> list[str]:
    each = f"{result.seconds * scale:.2f}" if isinstance(result, Figures) else ""
    return [f"`{name}`", f"{tokens:,}", *report.cells(result), each]


def parse_ambiguous(bench: Bench, name: str, tokens: int) -> Result:
    text, count = growth.ambiguous(growth.CUBIC[name], tokens)
    job = systems.earlog_parse(bench.earlog, bench.write(f"{name}.pl", text), "a " * tokens)
    return bench.meter.measure(f"{name} at {tokens:,}", job, [str(count)])


def parse_long_input(bench: Bench, name: str, tokens: int) -> Result:
    if name in growth.LINEAR:
        suffix, text = growth.LINEAR[name]
        grammar = bench.write(f"{name}{suffix}", text)
        job = systems.earlog_parse(bench.earlog, grammar, "a " * (tokens - 1) + "z")
        return bench.meter.measure(f"{name} at {tokens:,}", job, ["1"])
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


def loading(bench: Bench) -> str:
    """Large programs, each asked one question. XSB would load a file that it had compiled."""
    return beside_swi(bench, growth.LARGE)


def earley(bench: Bench) -> str:
    """Earley deduction on ever larger states."""
    lines = [
        earley_line(bench, name, clauses)
        for name in bench.chosen(SHAPES)
        for clauses in CLAUSE_COUNTS
    ]
    return report.markdown(["Work", "Clauses", "earlog s", "earlog MB", "µs a clause"], lines)


def earley_line(bench: Bench, name: str, clauses: int) -> list[str]:
    """The last column leaves out loading. Linear time keeps it level."""
    text, value = SHAPES[name](clauses)
    plain = systems.earlog_run(bench.earlog, bench.write(f"{name}.pl", text))
    job = Job(plain.system, [*plain.command, "--strategy", "earley"], plain.values)
    result = bench.meter.measure(f"{name} at {clauses:,}", job, [str(value)])
    if not isinstance(result, Figures):
        return [f"`{name}`", "", *report.cells(result), ""]
    command = [*job.command, "--stats", "--format", "json"]
    stats = json.loads(subprocess.run(command, capture_output=True, check=True).stderr)
    each = stats["run_seconds"] / stats["items"] * 1e6
    return [f"`{name}`", f"{stats['items']:,}", *report.cells(result), f"{each:.2f}"]


def delays(bench: Bench) -> str:
    """The Dutch sentence with 715 derivations under each control rule, beside the baseline."""
    sentence = f"frits {'opzettelijk ' * 4}marie lijkt_te {'te_lijken ' * 8}ontwijken\n"
    plain = systems.earlog_parse(bench.earlog, DUTCH, sentence)
    rows = {}
    for control in bench.chosen(["memo_first", "leftmost"]):
        ours = Job(plain.system, [*plain.command, "--control", control], plain.values, sentence)
        jobs = [ours, systems.lemma_table(DUTCH, sentence)]
        rows[control] = bench.row(control, [(job, ["715"]) for job in jobs if job])
    return report.comparison(rows, {})


def constraints(bench: Bench) -> str:
    """Finite domains beside SWI-Prolog and GNU Prolog. Neither can run the tabled workloads."""
    source, for_gnu = bench.shared / "constraints", bench.folder / "gnu"
    values = json.loads((source / "expected.json").read_text())
    for arguments in ([bench.folder], [for_gnu, "--gnu"]):
        subprocess.run([sys.executable, source / "generate.py", *arguments], check=True)
    finite, tabled = {}, []
    for name in bench.chosen(values):
        program, expected = bench.folder / f"{name}.pl", [str(values[name])]
        if (twin := for_gnu / program.name).exists():
            jobs = [*systems.prologs(bench.earlog, program, with_xsb=False), systems.gnu_run(twin)]
            finite[name] = bench.row(name, [(job, expected) for job in jobs if job])
        else:
            result = bench.meter.measure(name, systems.earlog_run(bench.earlog, program), expected)
            tabled.append([f"`{name}`", *report.cells(result)])
    alone = report.markdown(["Work", "earlog s", "earlog MB"], tabled)
    return f"{report.comparison(finite, {'finite domains': list(finite)})}\n\n{alone}"


def startup(bench: Bench) -> str:
    program = bench.write("startup.pl", SMALL_PROGRAM)
    for name in bench.chosen(["startup"]):
        jobs = systems.prologs(bench.earlog, program)
        if bench.baseline:
            jobs.insert(1, replace(systems.earlog_run(bench.baseline, program), system="baseline"))
        bench.row(name, [(job, ["1"]) for job in jobs], brief=True)
    return report.comparison(bench.rows, {})


SECTIONS: dict[str, Callable[[Bench], str]] = {
    section.__name__: section
    for section in (
        workloads,
        datalog,
        others,
        plain,
        takeuchi,
        ape,
        grammars,
        treebanks,
        hpsg,
        scaling,
        loading,
        delays,
        constraints,
        earley,
        startup,
    )
}
