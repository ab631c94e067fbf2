"""Time whole processes, and check what they print."""

import operator
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

# A child of this process would inherit Python's peak memory, so a small parent measures it.
GNU_TIME = shutil.which("gtime") or (shutil.which("time") if sys.platform == "linux" else None)
SHORTEST_TURN = 0.5
"""A quick job is repeated for this many seconds, so that a passing disturbance does not decide."""
LONGEST_TOTAL = 30
"""A job that has taken this many seconds gets no more turns."""


@dataclass(frozen=True)
class Job:
    """One system's way to do one piece of work."""

    system: str
    command: list[str | Path]
    values: Callable[[str], list[str]] = str.split
    """Picks the values to check out of the standard output."""
    stdin: str = ""


@dataclass(frozen=True)
class Figures:
    seconds: float
    megabytes: float | None


Result = Figures | str
"""What was measured, or a word for why nothing was."""


def limit_resources(gigabytes: int, seconds: int) -> None:
    """Cap this process, and so each one that it starts from now on."""
    for kind, limit in ((resource.RLIMIT_AS, gigabytes << 30), (resource.RLIMIT_CPU, seconds)):
        _, hard = resource.getrlimit(kind)
        soft = limit if hard == resource.RLIM_INFINITY else min(limit, hard)
        resource.setrlimit(kind, (soft, hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


class Meter:
    """Runs jobs, and counts the faults that should fail the comparison."""

    def __init__(self, runs: int) -> None:
        self.runs = runs
        self.faults = 0

    def measure(self, name: str, job: Job, expected: list[str]) -> Result:
        return self.side_by_side(name, [(job, expected)])[0]

    def side_by_side(
        self, name: str, jobs: Sequence[tuple[Job, list[str]]], *, brief: bool = False
    ) -> list[Result]:
        """The median time and the highest peak of each job, given the values that it must print.

        The jobs take turns, so that a drift in the machine's speed touches them all alike.
        `brief` ones are run for time alone.
        """
        print(f"{name}: {', '.join(job.system for job, _ in jobs)}", file=sys.stderr)
        samples: list[list[Figures]] = [[] for _ in jobs]
        failures: dict[int, str] = {}
        for _ in range(self.runs):
            for place, (job, expected) in enumerate(jobs):
                turn_ends = seconds(samples[place]) + SHORTEST_TURN
                has_had_enough = seconds(samples[place]) > LONGEST_TOTAL
                while not has_had_enough and place not in failures:
                    result = self.sample(job, expected, with_memory=not brief)
                    if isinstance(result, Figures):
                        samples[place].append(result)
                    else:
                        failures[place] = result
                    has_had_enough = seconds(samples[place]) >= turn_ends
        return [failures.get(place) or summary(each) for place, each in enumerate(samples)]

    def sample(self, job: Job, expected: list[str], *, with_memory: bool) -> Result:
        process, figures = run(job, with_memory=with_memory)
        if process.returncode != 0:
            print(f"  status {process.returncode}: {process.stderr[-500:]}", file=sys.stderr)
            self.faults += job.system == "earlog"
            return "failed"
        if (values := job.values(process.stdout)) != expected:
            start = len(list(takewhile(bool, map(operator.eq, values, expected))))
            wanted, got = (each[start : start + 10] for each in (expected, values))
            print(f"  from value {start + 1}, expected {wanted}\n  but got {got}", file=sys.stderr)
            self.faults += 1
            return "WRONG"
        return figures


def summary(samples: list[Figures]) -> Figures:
    peaks = [sample.megabytes for sample in samples if sample.megabytes]
    return Figures(statistics.median(s.seconds for s in samples), max(peaks, default=None))


def seconds(samples: list[Figures]) -> float:
    return sum(sample.seconds for sample in samples)


def run(job: Job, *, with_memory: bool) -> tuple[subprocess.CompletedProcess[str], Figures]:
    with tempfile.NamedTemporaryFile("r") as log:
        wrapper = [GNU_TIME, "-f", "%M", "-o", log.name] if GNU_TIME and with_memory else []
        start = time.perf_counter()
        process = subprocess.run(
            [*wrapper, *job.command], input=job.stdin, capture_output=True, text=True, check=False
        )
        elapsed = time.perf_counter() - start
        words = log.read().split()
    return process, Figures(elapsed, int(words[-1]) / 1024 if words else None)
