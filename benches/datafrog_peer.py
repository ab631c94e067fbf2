"""The peer for the Datalog workloads: their rules as joins, compiled with the `datafrog` crate."""

import functools
import json
import subprocess
import sys
from pathlib import Path

from measure import Job

PACKAGE = Path(__file__).resolve().parent / "datafrog"
WORKLOADS = ("tc_left", "same_generation")


@functools.cache
def build() -> Path:
    """Build the peer, and ask Cargo where it put it."""
    options = ["--release", "--example", "peer", "--message-format=json-render-diagnostics"]
    command = ["cargo", "build", *options]
    cargo = subprocess.run(command, cwd=PACKAGE, stdout=subprocess.PIPE, text=True, check=False)
    for line in cargo.stdout.splitlines():
        if cargo.returncode == 0 and (path := json.loads(line).get("executable")):
            return Path(path)
    sys.exit("error: the build of the datafrog peer made no binary")


def job(program: Path) -> Job:
    """The peer on the facts of a workload's program."""
    return Job("datafrog", [build(), program.stem, program])
