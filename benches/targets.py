"""The closing summary: each goal for speed, with the figure that this run gave."""

import statistics
from collections.abc import Callable, Iterable, Mapping

import report
from measure import Figures

Measured = Mapping[str, Mapping[str, report.Row]]
"""The rows of each section that was run."""
Verdict = tuple[str, bool]
"""A figure in words, and whether it meets its target."""

UNTABLED = ("nrev", "queens")
ASSERTING = "asserted_chart"


class NotMeasured(Exception):
    """A section was left out, or a system is missing or has failed."""


def ratios(
    measured: Measured, section: str, peer: str = "SWI", *, of_memory: bool = False
) -> dict[str, float]:
    """The peer's figure over earlog's, for each row of a section."""
    found = {}
    for name, row in measured.get(section, {}).items():
        ours, theirs = row["earlog"], row.get(peer)
        if not (isinstance(ours, Figures) and isinstance(theirs, Figures)):
            raise NotMeasured
        if not of_memory:
            found[name] = theirs.seconds / ours.seconds
        elif ours.megabytes and theirs.megabytes:
            found[name] = theirs.megabytes / ours.megabytes
    if not found:
        raise NotMeasured
    return found


def listed(found: Mapping[str, float], names: Iterable[str]) -> str:
    return ", ".join(f"`{name}` {found[name]:.2f}×" for name in names)


def each(found: Mapping[str, float], least: float) -> Verdict:
    return listed(found, found), min(found.values()) >= least


def on_average(found: Mapping[str, float], least_mean: float, least: float) -> Verdict:
    """Names the two slowest, and any other that is under the least ratio."""
    mean, order = statistics.geometric_mean(found.values()), sorted(found, key=found.__getitem__)
    slowest = [name for place, name in enumerate(order) if place < 2 or found[name] < least]
    figure = f"mean of {len(found)} {mean:.2f}×; {listed(found, slowest)}"
    return figure, mean >= least_mean and found[order[0]] >= least


def tabled(measured: Measured) -> Verdict:
    found = ratios(measured, "workloads")
    return on_average({name: it for name, it in found.items() if name not in UNTABLED}, 25, 8)


def datalog(measured: Measured) -> Verdict:
    time, is_faster = each(ratios(measured, "datalog", "datafrog"), 1)
    memory, is_smaller = each(ratios(measured, "datalog", "datafrog", of_memory=True), 1)
    return f"time: {time}; memory: {memory}", is_faster and is_smaller


def classics(measured: Measured) -> Verdict:
    found = ratios(measured, "others")
    is_met = all(ratio >= (1 if name == ASSERTING else 5) for name, ratio in found.items())
    return listed(found, found), is_met


def plain(measured: Measured) -> Verdict:
    return on_average(ratios(measured, "plain"), 1.5, 1)


def loops(measured: Measured) -> Verdict:
    workloads = ratios(measured, "workloads")
    return each({name: workloads[name] for name in UNTABLED} | ratios(measured, "takeuchi"), 1.5)


def ape(measured: Measured) -> Verdict:
    return each(ratios(measured, "ape"), 1.2)


def startup(measured: Measured) -> Verdict:
    return each(ratios(measured, "startup", "baseline"), 1)


TARGETS: list[tuple[str, str, Callable[[Measured], Verdict]]] = [
    ("The tabled workloads, beside SWI-Prolog", "mean 25×, none under 8×", tabled),
    ("Datalog, beside a compiled join with `datafrog`", "faster, in no more memory", datalog),
    ("`benches/classics.py`", f"5× each; `{ASSERTING}` 1×", classics),
    ("The untabled programs of `SWI-Prolog/bench`", "mean 1.5×, none under 1×", plain),
    ("`nrev`, `queens`, and Takeuchi's function", "1.5× each", loops),
    ("Attempto's APE", "1.2×", ape),
    ("Start-up, beside the baseline", "no slower", startup),
]


def summary(measured: Measured) -> str:
    lines = []
    for work, target, judge in TARGETS:
        try:
            figure, is_met = judge(measured)
            lines.append([work, figure, target, "met" if is_met else "missed"])
        except NotMeasured:
            lines.append([work, "", target, "not measured"])
    return report.markdown(["Work", "Measured", "Target", "Verdict"], lines)
