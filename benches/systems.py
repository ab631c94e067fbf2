"""How to ask each system the same question. A peer that is not installed is left out."""

import importlib.util
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from measure import Job

SWI_LIMITS = ("--table-space=6g", "--stack-limit=2g")


def earlog_run(earlog: Path, program: Path) -> Job:
    """Print the value of `bench/1`."""
    command: list[str | Path] = [earlog, "run", program, "-q", "bench(C)"]
    return Job("earlog", command, lambda out: out.replace("C = ", "").split())


def prologs(earlog: Path, program: Path, *, with_xsb: bool = True) -> list[Job]:
    jobs = [earlog_run(earlog, program)]
    if swipl := shutil.which("swipl"):
        goal = "bench(C),print(C),nl"
        jobs.append(Job("SWI", [swipl, "-O", *SWI_LIMITS, "-g", goal, "-t", "halt", program]))
    if with_xsb and (xsb := shutil.which("xsb")):
        jobs.append(xsb_run(xsb, program))
    return jobs


def xsb_run(xsb: str, program: Path) -> Job:
    """Compile the program now, so that the job only loads and runs it."""
    source = program.with_name(f"{program.stem}_xsb.P")
    source.write_text(in_xsb_dialect(program.read_text()))
    command = [xsb, "--nobanner", "--quietload", "--noprompt", "-e"]
    consult = f"consult('{source.with_suffix('')}')"
    subprocess.run([*command, f"{consult},halt."], input=b"", capture_output=True, check=False)
    goal = f"{consult},bench(C),writeln(value(C)),halt."
    return Job("XSB", [*command, goal], lambda out: re.findall(r"value\((\d+)\)", out))


def in_xsb_dialect(text: str) -> str:
    """XSB tables `name/N+2` for `name//N`, and keeps list predicates in a module."""

    def with_arities(directive: re.Match[str]) -> str:
        return re.sub(r"//(\d+)", lambda arity: f"/{int(arity[1]) + 2}", directive[0])

    imports = ":- import length/2, between/3 from basics.\n"
    return imports + re.sub(r"(?m)^:- table .*", with_arities, text)


def gnu_run(program: Path) -> Job | None:
    """Compile the program to native code now, so that the job only runs it."""
    if not (gplc := shutil.which("gplc")):
        return None
    source, binary = program.with_name(f"{program.stem}_main.pl"), program.with_suffix("")
    source.write_text(f"{program.read_text()}\n:- initialization((bench(C), write(C), nl)).\n")
    subprocess.run([gplc, "--no-top-level", "-o", binary, source], capture_output=True, check=True)
    return Job("GNU", [binary])


def earlog_parse(earlog: Path, grammar: Path, sentences: str) -> Job:
    """Print the number of parses of each sentence."""
    options = ["--count", "--sentences", "-", "--format", "json"]
    return Job("earlog", [earlog, "parse", grammar, *options], json_counts, sentences)


def json_counts(output: str) -> list[str]:
    try:
        return [json.loads(line)["count"] for line in output.splitlines()]
    except (ValueError, KeyError, TypeError):
        return [output]


def nltk_parse(grammar: Path, sentences: str) -> Job | None:
    """Print whether each sentence is accepted."""
    if not importlib.util.find_spec("nltk"):
        return None
    script = Path(__file__).with_name("nltk_chart.py")
    return Job("NLTK", [sys.executable, script, grammar], stdin=sentences)


def lemma_table(grammar: Path, sentence: str) -> Job | None:
    """Print the number of derivations, by the plain interpreter on SWI-Prolog."""
    if not (swipl := shutil.which("swipl")):
        return None
    script = Path(__file__).with_name("lemma_table.pl")
    return Job("SWI", [swipl, "-O", script, "--", grammar, *sentence.split()])
