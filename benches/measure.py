"""Time whole processes, and check what they print."""

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# A child of this process would inherit Python's peak memory, so a small parent measures it.
GNU_TIME = shutil.which("gtime") or (shutil.which("time") if sys.platform == "linux" else None)
SHORTEST_TOTAL = 1.5
"""A quick job is repeated for this many seconds, so that a passing disturbance does not decide."""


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

    def measure(
        self, name: str, job: Job, expected: list[str], *, brief: bool = False, once: bool = False
    ) -> Result:
        """The median time and the highest peak. A `brief` job is run for time alone."""
        print(f"{name}: {job.system}", file=sys.stderr)
        samples: list[Figures] = []
        while len(samples) < (1 if once else self.runs) or seconds(samples) < SHORTEST_TOTAL:
            process, figures = run(job, with_memory=not brief)
            if process.returncode != 0:
                print(f"  status {process.returncode}: {process.stderr[-500:]}", file=sys.stderr)
                self.faults += job.system == "earlog"
                return "failed"
            if (values := job.values(process.stdout)) != expected:
                print(f"  expected {expected}\n  but got  {values}", file=sys.stderr)
                self.faults += 1
                return "WRONG"
            samples.append(figures)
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
