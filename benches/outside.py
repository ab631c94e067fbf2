"""Programs that others have written, read from checkouts that the user names."""

import re
from pathlib import Path

SHARE = 0.5
"""The part of the suite's own iterations that is run, so that a turn takes about a minute."""
EVERY = 10
"""One in so many of APE's test texts is parsed."""
LACKING = {"det": "`$/0` and `$/1`"}
"""The programs that earlog cannot run, and what they need."""

APE_DRIVER = """
bench(Count) :- aggregate_all(count, (text(Text), show(Text)), Count).

show(Text) :-
    (   acetext_to_drs(Text, _, Trees, Drs, Messages)
    ->  numbervars(Drs-Trees-Messages, 0, _), writeq(Drs-Trees-Messages)
    ;   write(failed)
    ),
    nl.
"""


def plain_programs(checkout: Path) -> dict[str, tuple[str, int]]:
    """The programs of SWI-Prolog/bench that use neither tables nor constraints.

    Each gives the number of its iterations, if all of them succeed.
    """
    programs = {}
    listed = re.findall(r"(?m)^program\((\w+),\s*(\d+)\)", (checkout / "programs.pl").read_text())
    for name, iterations in sorted(listed):
        text = (checkout / "programs" / f"{name}.pl").read_text("utf-8")
        if not re.search(r"(?m)^:- *(table\b|use_module\(library\(clpfd)", text):
            count = max(1, round(int(iterations) * SHARE))
            driver = f"bench({count}) :- \\+ (between(1, {count}, _), \\+ top)."
            programs[name] = f"{text}\n{driver}\n", count
    return programs


def ape_program(checkout: Path) -> str:
    """Loads APE from its sources, and prints what it makes of some of its test texts."""
    tests = (checkout / "tests" / "acetexts.pl").read_text("utf-8")
    texts = re.findall(r"(?m)^text_drs_eval\(0, \d+, ('(?:[^'\\]|\\.|'')*'),", tests)
    parser = (checkout / "prolog" / "parser" / "ace_to_drs").as_posix()
    quoted = re.sub(r"['\\]", r"\\\g<0>", parser)
    facts = "".join(f"text({text}).\n" for text in texts[::EVERY] if text.isascii())
    return f":- use_module('{quoted}').\n{APE_DRIVER}\n{facts}"
