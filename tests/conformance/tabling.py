"""Runs the tabling tests that ship with SWI-Prolog, from their installed place, under earlog.

Exits with 0 if all of wfs_tests pass, and at least 95% of the rest.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

HARNESS = Path(__file__).with_name("units.pl")
LIMITS = ["--timeout", "60", "--max-memory", "1G"]
REQUIRED_SHARE = 0.95


class Verdict(Enum):
    PASSED = "passed"
    FAILED = "failed"


@dataclass(frozen=True)
class Result:
    name: str
    verdict: Verdict
    reason: str = ""


@dataclass(frozen=True)
class Run:
    lines: list[str]
    error: str | None


def run_earlog(earlog: Path, files: list[Path], goal: str, dialect: str) -> Run:
    """What `goal` prints. The query around it always fails, and its `false` is dropped."""
    query = f"\\+ \\+ ignore(({goal})), nl, fail"
    command = [str(earlog), "run", *map(str, files), "--dialect", dialect, "-q", query, *LIMITS]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == 1:
        return Run(done.stdout.splitlines()[:-1], None)
    errors = [line for line in done.stderr.splitlines() if line.startswith("error")]
    return Run([], errors[0] if errors else f"exit status {done.returncode}")


def normal_line(line: str) -> str:
    """XSB spaces its operators, and names its variables, in its own way."""
    numbers: dict[str, int] = {}
    renamed = re.sub(
        r"\b(_\w*|[A-Z]\d*)\b", lambda var: f"_{numbers.setdefault(var[0], len(numbers))}", line
    )
    return "".join(renamed.split())


def normal_lines(lines: list[str]) -> set[str]:
    """Like SWI-Prolog's own driver, this ignores order, repeats and rules of `=`."""
    return {normal_line(line) for line in lines if line.strip() and not line.startswith("=====")}


def judge_output(name: str, run: Run, stated: Path) -> Result:
    if run.error is not None:
        return Result(name, Verdict.FAILED, run.error)
    found, expected = normal_lines(run.lines), normal_lines(stated.read_text().splitlines())
    if found == expected:
        return Result(name, Verdict.PASSED)
    extra, missing = sorted(found - expected), sorted(expected - found)
    return Result(name, Verdict.FAILED, f"extra {extra[:3]}, missing {missing[:3]}")


def listed_programs(folder: Path) -> dict[str, str]:
    """Each program that the suite's driver lists, with the goal that runs it."""
    driver = next(folder.glob("xsb_test_*.pl")).read_text()
    with_goals = re.findall(r"^test\(\w+\)\s*:- xsb_test\((\w+), (.*)\)\.$", driver, re.M)
    plain = re.findall(r"^(?:xsb|wfs)_test\((\w+)\)\.", driver, re.M)
    return dict(with_goals) | dict.fromkeys(plain, "test")


def run_xsb_suite(earlog: Path, folder: Path) -> Iterator[Result]:
    shared = list(folder.glob("wfs_test.P"))
    for name, goal in listed_programs(folder).items():
        run = run_earlog(earlog, [folder / f"{name}.P", *shared], goal, "xsb")
        yield judge_output(name, run, folder / f"{name}_old")


def judge_unit_test(name: str, run: Run) -> Result:
    if "passed" not in run.lines:
        return Result(name, Verdict.FAILED, run.error or "the test's goal or condition failed")
    return Result(name, Verdict.PASSED)


def run_unit_suite(earlog: Path, file: Path) -> Iterator[Result]:
    """Each unit is a module of its own in plunit, so here it is a program of its own."""
    unit = re.compile(r"^:- begin_tests\((\w+).*?$(.*?)^:- end_tests\(\1\)\.", re.M | re.S)
    text = file.read_text()
    helpers = text[list(unit.finditer(text))[-1].end() :]
    with tempfile.TemporaryDirectory() as folder:
        for name, body in unit.findall(text):
            program = Path(folder, f"{name}.pl")
            program.write_text(f":- dynamic test/1, test/2.\n{body}{helpers}")
            for number in range(1, len(re.findall(r"^test\(", body, re.M)) + 1):
                run = run_earlog(earlog, [HARNESS, program], f"run_test({number})", "swi")
                yield judge_unit_test(f"{name}:{number}", run)


def installed_tests() -> Path:
    ask = ["swipl", "-g", "current_prolog_flag(home, Home), write(Home)", "-t", "halt"]
    home = subprocess.run(ask, capture_output=True, text=True, check=True).stdout
    return Path(home, "test", "Tests")


def count(results: list[Result], verdict: Verdict) -> int:
    return sum(result.verdict is verdict for result in results)


def report(suite: str, results: list[Result]) -> None:
    print(f"{suite}: " + ", ".join(f"{count(results, each)} {each.value}" for each in Verdict))
    for result in results:
        if result.verdict is not Verdict.PASSED:
            print(f"  {result.verdict.value} {result.name}: {result.reason}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlog", type=Path, help="the binary to test")
    earlog, tests = parser.parse_args().earlog, installed_tests()
    if not (tests / "xsb").is_dir():
        sys.exit(f"{tests} has no suites: install Debian's swi-prolog-test")

    suites = {
        name: list(run_xsb_suite(earlog, tests / "xsb" / name))
        for name in ["wfs_tests", "basic_tests", "neg_tests", "delay_tests"]
    } | {
        name: list(run_unit_suite(earlog, tests / "tabling" / name))
        for name in ["test_tabling.pl", "test_answer_subsumption.pl"]
    }
    for name, results in suites.items():
        report(name, results)
    none_is_empty = all(count(results, Verdict.PASSED) for results in suites.values())
    well_founded = suites.pop("wfs_tests")
    rest = [result for results in suites.values() for result in results]
    passed, counted = count(rest, Verdict.PASSED), len(rest)
    print(f"besides wfs_tests: {passed} of {counted} pass")
    all_well_founded = count(well_founded, Verdict.PASSED) == len(well_founded)
    return 0 if none_is_empty and all_well_founded and passed >= REQUIRED_SHARE * counted else 1


if __name__ == "__main__":
    sys.exit(main())
