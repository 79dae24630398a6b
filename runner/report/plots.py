"""The report's own pictures: the two that open a paper's page, and the scoreboard's."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from tsrepro.runner.config.readings import RECONSTRUCTED, Reading
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.report.agreement import BANDS, Agreement
from tsrepro.runner.report.claim_verdicts import TONES, ClaimVerdict, Examined
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.table_layout import label_of
from tsrepro.runner.report.verdicts import SIGNS, Standing

_FILLS = {Standing.HOLDS: "#D7F0DF", Standing.FAILS: "#FBDCD5", Standing.UNDECIDED: "#FDF3CF"}
_BAND_COLOURS = ("#003B5C", "#56B4E9", "#D8DEE4")
_MOST_PANELS = 3


def ours_against_published(agreement: Agreement) -> Figure | None:
    """A scatter plot of our values against the published ones, on log axes, or None if no cell can be shown so.

    Each of the most frequent metrics has a panel, and errors come first.
    """
    cells = [cell for cell in (*agreement.chosen_on, *agreement.cells) if cell.ratio and cell.ratio > 0]
    cells = [cell for cell in cells if float(cell.published) > 0]
    if not cells:
        return None
    counts = Counter((not cell.is_error, cell.keys["metric"]) for cell in cells)
    metrics = [metric for _, metric in sorted(counts, key=lambda each: (each[0], -counts[each]))][:_MOST_PANELS]
    figure, every = panels(1, len(metrics), height=3.9)
    legend: dict[str, Any] = {}
    for axes, metric in zip(every, metrics, strict=True):
        _scatter(axes, [cell for cell in cells if cell.keys["metric"] == metric])
        axes.set_title(label_of(metric), parse_math=False)
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    every[0].set_ylabel("ours")
    figure.legend(list(legend.values()), list(legend), loc="outside upper center", ncols=4, frameon=False)
    return figure


def _scatter(axes: Any, cells: Sequence[Cell]) -> None:
    """Plot our value of each cell against the published one on log axes, with a band for a factor of 2."""
    published = np.array([float(cell.published) for cell in cells])
    ours = np.array([cell.reproduced for cell in cells], dtype=float)
    chosen_on = np.array([cell.chosen_on for cell in cells])
    ends = np.array([min(*published, *ours) / 2, max(*published, *ours) * 2])
    axes.fill_between(ends, ends / 2, ends * 2, color="#E4E4E4", linewidth=0, label="within a factor of 2")
    axes.plot(ends, ends, color=GREY, linewidth=0.8, label="equal")
    size = 3 if len(cells) > 50 else 6
    if chosen_on.any():
        style = {"markersize": size + 1, "markeredgewidth": 0.8, "color": COLOURS[1]}
        axes.plot(published[chosen_on], ours[chosen_on], "x", label="used to choose our settings", **style)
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
    """A chart with a row for each reading: its agreement with the paper, and whether each claim holds in it."""
    if len(agreements) < 2:
        return None
    is_compared = any(agreement.errors for agreement in agreements.values())
    figure, every = panels(1, 2 if is_compared else 1, height=1.3 + 0.45 * len(agreements), sharey=True)
    left = every[0]
    right = every[-1]
    for row, (name, agreement) in enumerate(agreements.items()):
        if is_compared:
            _bands(left, row, agreement.bands, agreement.of_a_constant)
        for column, claim in enumerate(claims, start=1):
            _standing(right, column, row, claim, name)
        if claims and not any(name in claim.answers for claim in claims):
            right.text(0.6, row, "too few runs to judge a claim", color=GREY, va="center")
    left.set_yticks(range(len(agreements)), [_title(readings[name]) for name in agreements], parse_math=False)
    left.set_ylim(len(agreements) - 0.5, -0.5)
    if is_compared:
        _finish_bands(figure, left)
    right.set(xlim=(0.5, len(claims) + 0.5), xticks=range(1, len(claims) + 1), xlabel="claim")
    right.set_title("    ".join(f"{SIGNS[each]} {each}" for each in Standing), fontsize=10, pad=12)
    _without_frame(right)
    return figure


def _title(reading: Reading) -> str:
    title = f"without {reading.undoes}" if reading.undoes else reading.name.replace("_", " ")
    if reading.most_repeats == 1:
        title += " (1\N{NO-BREAK SPACE}run)"
    elif reading.most_repeats:
        title += f" (≤{reading.most_repeats}\N{NO-BREAK SPACE}runs)"
    return textwrap.fill(title, 32)


def _standing(axes: Any, column: int, row: int, claim: Examined, reading: str) -> None:
    """Draw a claim's standing in one reading. It is framed if it differs from that in the reconstruction."""
    if reading not in claim.answers:
        return
    standing = claim.standing(reading)
    frame = "none" if standing is claim.standing(RECONSTRUCTED) else "black"
    axes.bar(column, 0.8, 0.86, row - 0.4, color=_FILLS[standing], edgecolor=frame)
    axes.text(column, row, SIGNS[standing], ha="center", va="center")


def scoreboard(scores: Sequence[Mapping[str, Any]]) -> Figure:
    """A chart with a row for each paper: how closely we reproduce its errors, and the verdict on its main claim."""
    figure, (left, right) = panels(1, 2, height=1.5 + 0.42 * len(scores), sharey=True, width_ratios=(3, 2))
    for row, score in enumerate(scores):
        _bands(left, row, score["bands"], score["of_a_constant"])
        for main in score["claims"][:1]:
            _badge(right, 0, row, main["verdict"], TONES[ClaimVerdict(main["verdict"])])
            _badge(right, 1, row, main["own_test"] or "not run", main["own_test"] and Standing(main["own_test"]))
    left.set_yticks(range(len(scores)), [score["short_name"] for score in scores], parse_math=False)
    left.set(ylim=(len(scores) - 0.5, -0.5), title="Our errors against the published ones")
    _finish_bands(figure, left)
    right.set_xticks([0, 1], ["the paper's\nexperiment, rerun", "our own\nsound test"])
    right.set(xlim=(-0.5, 1.5), title="The paper's main claim")
    _without_frame(right)
    return figure


def _badge(axes: Any, column: int, row: int, text: str, tone: Standing | None) -> None:
    if tone:
        axes.bar(column, 0.76, 0.9, row - 0.38, color=_FILLS[tone])
    axes.text(column, row, text, ha="center", va="center", color="black" if tone else GREY)


def _bands(axes: Any, row: int, bands: Sequence[int], of_a_constant: int | None) -> None:
    """Draw a stacked bar of the shares of errors in each band, and mark the share that a constant gets within 25%."""
    total = sum(bands)
    if total < 10:
        text = f"only {total} published errors to compare" if total else "no published error to compare"
        axes.text(1, row, text, color=GREY, va="center")
        return
    shares = 100 * np.array(bands) / total
    axes.barh([row] * len(shares), shares, 0.66, shares.cumsum() - shares, color=_BAND_COLOURS)
    if of_a_constant is not None:
        axes.plot([100 * of_a_constant / total] * 2, [row - 0.42, row + 0.42], color=COLOURS[4], linewidth=3)


def _finish_bands(figure: Figure, axes: Any) -> None:
    handles = [axes.barh(0, 0, color=colour) for colour in _BAND_COLOURS]
    handles += axes.plot([], [], "|", color=COLOURS[4], markersize=12, markeredgewidth=3)
    labels = [*BANDS, "within 25% of one guess for all methods"]
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
    axes.set_xlim(0, 100)
    axes.xaxis.set_major_formatter("{x:.0f}%")
    axes.grid(visible=False)


def _without_frame(axes: Any) -> None:
    axes.grid(visible=False)
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.tick_params(length=0)
