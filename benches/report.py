"""Lay figures out as Markdown. A ratio is the peer's figure over earlog's: higher is better."""

import statistics
from collections.abc import Iterable, Mapping, Sequence

from measure import Figures, Result

Row = Mapping[str, Result]
"""The result of each system on one piece of work."""


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, rule, *rows])


def comparison(rows: Mapping[str, Row], groups: Mapping[str, Sequence[str]]) -> str:
    """One line for each row, then the geometric means over each named group of rows."""
    peers = [system for system in next(iter(rows.values()), {}) if system != "earlog"]
    header = ["Work", "earlog s", "earlog MB"]
    for peer in peers:
        header += [f"{peer} s", f"{peer} MB", "Time ratio", "Memory ratio"]

    lines = []
    for name, row in rows.items():
        lines.append([f"`{name}`", *cells(row["earlog"])])
        for peer in peers:
            lines[-1] += [*cells(row[peer]), *mean_ratios([row], peer)]
    for label, names in groups.items():
        if peers and len(names) > 1:
            lines.append([f"Geometric mean, {label}", "", ""])
            for peer in peers:
                lines[-1] += ["", "", *mean_ratios([rows[name] for name in names], peer)]
    return markdown(header, lines)


def cells(result: Result) -> list[str]:
    if not isinstance(result, Figures):
        return [result, ""]
    seconds = f"{result.seconds:.3g}" if result.seconds < 100 else f"{result.seconds:.0f}"
    return [seconds, f"{result.megabytes:.0f}" if result.megabytes else ""]


def mean_ratios(rows: Sequence[Row], peer: str) -> list[str]:
    """The time and memory ratios. Both are blank if a run failed, which would bias a mean."""
    times, peaks = [], []
    for row in rows:
        ours, theirs = row["earlog"], row[peer]
        if not (isinstance(ours, Figures) and isinstance(theirs, Figures)):
            return ["", ""]
        times.append(theirs.seconds / ours.seconds)
        if ours.megabytes and theirs.megabytes:
            peaks.append(theirs.megabytes / ours.megabytes)
    return [f"{statistics.geometric_mean(each):.2f}" if each else "" for each in (times, peaks)]
