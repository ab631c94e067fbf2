#!/usr/bin/env python3
"""Run earlog beside its peers, check every value, and print the figures as Markdown.

The exit status is 1 if earlog fails or any system gives a wrong value. A peer that fails,
say by running out of memory, is only marked in the table. Unless rows are chosen with
--only, a last table sets the figures beside their targets.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import targets
from measure import Meter, limit_resources
from sections import SECTIONS, Bench

PROJECT = Path(__file__).resolve().parent.parent


def main() -> int:
    args = parse_arguments()
    earlog = args.earlog.resolve() if args.earlog else build_release()
    limit_resources(gigabytes=args.memory, seconds=args.timeout)
    meter = Meter(args.runs)
    with tempfile.TemporaryDirectory(prefix="earlog-bench-") as folder:
        named = args.swi_bench, args.ape, args.baseline
        bench = Bench(earlog, args.shared.resolve(), Path(folder), args.only, meter, *named)
        benches = {name: replace(bench, rows={}) for name in args.sections or SECTIONS}
        tables = {name: SECTIONS[name](each) for name, each in benches.items()}
    if not args.only:
        tables["targets"] = targets.summary({name: each.rows for name, each in benches.items()})
    if unknown := set(args.only) - bench.offered:
        sys.exit(f"error: the chosen sections have no row named {', '.join(sorted(unknown))}")
    print("\n\n".join(f"## {name.capitalize()}\n\n{table}" for name, table in tables.items()))
    return 1 if meter.faults else 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)}; default: all")
    add("--only", nargs="+", default=[], metavar="NAME", help="measure just these rows")
    add("--runs", type=int, default=1, metavar="N", help="report the median of at least N runs")
    add("--earlog", type=Path, metavar="PATH", help="measure this binary, and build none")
    add("--shared", type=Path, default=PROJECT.parent / "shared", help="the data folder")
    add("--swi-bench", type=absolute, metavar="DIR", help="a checkout of SWI-Prolog/bench")
    add("--ape", type=absolute, metavar="DIR", help="a checkout of Attempto/APE, after `make plp`")
    add("--baseline", type=absolute, metavar="PATH", help="another earlog, to compare start-up")
    add("--memory", type=int, default=8, metavar="GB", help="address space for each process")
    add("--timeout", type=int, default=600, metavar="S", help="processor time for each process")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no section is named {', '.join(sorted(unknown))}")
    if min(args.runs, args.memory, args.timeout) < 1:
        parser.error("--runs, --memory and --timeout must be at least 1")
    needed = [
        args.earlog,
        args.baseline,
        args.swi_bench and args.swi_bench / "programs.pl",
        args.ape and args.ape / "prolog" / "parser" / "grammar.plp",
    ]
    if missing := [path for path in needed if path and not path.is_file()]:
        parser.error(f"{missing[0]} is not a file")
    needs_data = set(args.sections or SECTIONS) & {
        "workloads",
        "datalog",
        "grammars",
        "treebanks",
        "hpsg",
        "scaling",
        "constraints",
    }
    if needs_data and not (args.shared / "workloads").is_dir():
        parser.error(f"{args.shared} does not hold the workloads; name their folder with --shared")
    return args


def absolute(path: str) -> Path:
    return Path(path).resolve()


def build_release() -> Path:
    """Build the binary, and ask Cargo where it put it."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    build = subprocess.run(command, cwd=PROJECT, stdout=subprocess.PIPE, text=True, check=False)
    for line in build.stdout.splitlines():
        if build.returncode == 0 and (path := json.loads(line).get("executable")):
            return Path(path)
    sys.exit("error: the release build made no binary")


if __name__ == "__main__":
    sys.exit(main())
