"""The two pictures that open a paper's chapter."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from tsrepro.runner.config.readings import RECONSTRUCTED, Reading
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.claim_verdicts import Examined
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.table_layout import label_of
from tsrepro.runner.report.verdicts import SIGNS, Standing

FILLS = {Standing.HOLDS: "#D7F0DF", Standing.FAILS: "#FBDCD5", Standing.UNDECIDED: "#FDF3CF"}


def ours_against_published(agreement: Agreement) -> Figure | None:
    """A point for each cell that log axes can show, and a panel for each of up to three metrics."""
    cells = [cell for cell in (*agreement.chosen_on, *agreement.cells) if cell.ratio and cell.ratio > 0]
    cells = [cell for cell in cells if float(cell.published) > 0]
    if not cells:
        return None
    metrics = list(dict.fromkeys(cell.keys["metric"] for cell in cells))
    groups = {label_of(metric): [cell for cell in cells if cell.keys["metric"] == metric] for metric in metrics}
    if len(groups) > 3:
        groups = {"": cells}
    figure, every = panels(1, len(groups), height=3.9)
    for axes, (title, group) in zip(every, groups.items(), strict=True):
        _scatter(axes, group)
        axes.set_title(title, parse_math=False)
    every[0].set_ylabel("ours")
    legend: dict[str, Any] = {}
    for axes in every:
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    figure.legend(list(legend.values()), list(legend), loc="outside upper center", ncols=4, frameon=False)
    return figure


def _scatter(axes: Any, cells: Sequence[Cell]) -> None:
    published = np.array([float(cell.published) for cell in cells])
    ours = np.array([cell.reproduced for cell in cells], dtype=float)
    chosen_on = np.array([cell.chosen_on for cell in cells])
    ends = np.array([min(*published, *ours) / 2, max(*published, *ours) * 2])
    axes.fill_between(ends, ends / 2, ends * 2, color="#E4E4E4", linewidth=0, label="within a factor of 2")
    axes.plot(ends, ends, color=GREY, linewidth=0.8, label="equal")
    size = 3 if len(cells) > 50 else 6
    if chosen_on.any():
        style = {"markersize": size + 1, "markeredgewidth": 0.8, "color": COLOURS[1]}
        axes.plot(published[chosen_on], ours[chosen_on], "x", label="choices were made on it", **style)
    if not chosen_on.all():
        axes.plot(published[~chosen_on], ours[~chosen_on], "o", markersize=size, color=COLOURS[0], label="judged")
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal", xlabel="published")
    if ends[1] < 100 * ends[0]:  # the usual labels of so short a log axis run into each other
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def effects_of_choices(
    readings: Mapping[str, Reading], agreements: Mapping[str, Agreement], claims: Sequence[Examined]
) -> Figure | None:
    """A row for each reading: its agreement with the paper, and the standing of each claim."""
    if len(agreements) < 2:
        return None
    is_compared = any(agreement.compared for agreement in agreements.values())
    figure, every = panels(1, 2 if is_compared else 1, height=1.3 + 0.45 * len(agreements), sharey=True)
    left = every[0]
    right = every[-1]
    for row, name in enumerate(agreements):
        for column, claim in enumerate(claims, start=1):
            _standing(right, column, row, claim, name)
    left.set_yticks(range(len(agreements)), [_title(readings[name]) for name in agreements], parse_math=False)
    left.set_ylim(len(agreements) - 0.5, -0.5)
    if is_compared:
        _bars(left, list(agreements.values()))
    right.set(xlim=(0.5, len(claims) + 0.5), xticks=range(1, len(claims) + 1), xlabel="claim")
    right.set_title("    ".join(f"{SIGNS[each]} {each}" for each in Standing), fontsize=10, pad=12)
    right.grid(visible=False)
    right.spines[["left", "bottom"]].set_visible(False)
    right.tick_params(length=0)
    return figure


def _title(reading: Reading) -> str:
    title = f"without {reading.undoes}" if reading.undoes else reading.name.replace("_", " ")
    if reading.most_repeats == 1:
        title += " (1\N{NO-BREAK SPACE}run)"
    elif reading.most_repeats:
        title += f" (≤{reading.most_repeats}\N{NO-BREAK SPACE}runs)"
    return textwrap.fill(title, 32)


def _bars(axes: Any, agreements: Sequence[Agreement]) -> None:
    rows = range(len(agreements))
    totals = np.array([max(len(agreement.cells), 1) for agreement in agreements])
    twofold = 100 * np.array([agreement.within_twofold for agreement in agreements]) / totals
    close = 100 * np.array([agreement.within_a_quarter for agreement in agreements]) / totals
    axes.barh(rows, twofold, 0.6, color=COLOURS[5], label="within a factor of 2")
    axes.barh(rows, close, 0.3, color="#003B5C", label="within 25%")
    axes.set(xlim=(0, 100), xlabel="% of the published results")
    axes.grid(axis="y", visible=False)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)


def _standing(axes: Any, column: int, row: int, claim: Examined, reading: str) -> None:
    """A standing that differs from the reconstruction's is framed."""
    if reading not in claim.answers:
        return
    standing = claim.standing(reading)
    frame = "none" if standing is claim.standing(RECONSTRUCTED) else "black"
    axes.bar(column, 0.8, 0.86, row - 0.4, color=FILLS[standing], edgecolor=frame)
    axes.text(column, row, SIGNS[standing], ha="center", va="center")
