"""What the rankings on one series and on many share: the recommendation, and the forms of their output."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, field, fields
from pathlib import Path
from typing import Any

from tsrepro.data.atomic import replacing
from tsrepro.runner.display.escaping import escape_csv
from tsrepro.runner.display.figures import COLOURS

REFERENCE = "seasonal_naive"
JOB_FAILED = "Its job failed."


@dataclass(frozen=True)
class Comparison:
    """What `compare` has found. The `table` begins with its header, and is empty if nothing was ranked."""

    failed: bool
    table: Sequence[Sequence[str]] = ()
    findings: Sequence[str] = ()
    page: Path | None = None
    warnings: Sequence[str] = ()
    forecast_words: list[str] = field(default_factory=list)  # for `forecast`, to go on with the recommended model


def recommendation(
    ranked: Sequence[str], default: str, p_values: Callable[[str], Mapping[str, float]]
) -> tuple[str, str]:
    """The method to forecast with, and a sentence that says why.

    `ranked` has the best method first, and `p_values(name)` tests every other method against `name`. The winner of a
    few forecasts is often only lucky, so it must be significantly better than the `default`.
    """
    if default not in ranked:
        return ranked[0], f"Recommended: {ranked[0]}, which has the lowest error."
    against_default = p_values(default)
    for name in ranked[: ranked.index(default)]:
        if against_default[name] < 0.05:
            return name, f"Recommended: {name}, which is significantly better than the default, {default}."
    return default, f"Recommended: {default}, the default, as no method is significantly better."


def write_csv(file: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Writes the rows as they come. The file appears only once it is whole."""
    with replacing(file) as draft, draft.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([escape_csv(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def write_leaderboard(folder: Path, rows: Sequence[Any], recommended: str) -> None:
    """Writes `leaderboard.csv`. The `rows` are dataclasses, one for each method."""
    header = [*(each.name for each in fields(rows[0])), "recommended"]
    write_csv(folder / "leaderboard.csv", header, [(*astuple(row), row.method == recommended) for row in rows])


def draw_intervals(axes: Any, names: Sequence[str], shares: Sequence[tuple[float, float, float]]) -> None:
    """Draws a row for each name: a dot at its value, on a line between its bounds.

    `shares` has (lower bound, value, upper bound) as fractions, which are drawn in percent.
    """
    for place, (low, share, high) in enumerate(shares):
        axes.plot([100 * low, 100 * high], [place, place], color=COLOURS[0])
        axes.plot(100 * share, place, "o", color=COLOURS[0])
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set_ylim(len(names) - 0.5, -0.5)
