"""The picture of the scoreboard: for each paper, how closely we reproduce it and what becomes of its claims."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from tsrepro.runner.display.figures import GREY, panels
from tsrepro.runner.report.agreement import BANDS
from tsrepro.runner.report.summary_plots import FILLS
from tsrepro.runner.report.verdicts import SIGNS, Standing

_BAND_STYLES: list[dict[str, Any]] = [
    {"color": "#003B5C"},
    {"color": "#56B4E9"},
    {"color": "#D8DEE4"},
    {"color": "white", "hatch": "////", "edgecolor": "#B6BEC7", "linewidth": 0},
]
_BASES = {
    "published": "on its own\ntables",
    "reconstructed": "in our\nreconstruction",
    "sound": "under a sound\nprotocol",
}


def overview(scores: Sequence[Mapping[str, Any]]) -> Figure:
    figure, (left, right) = panels(1, 2, height=1.3 + 0.42 * len(scores), sharey=True, width_ratios=(3, 2))
    for row, score in enumerate(scores):
        _agreement(left, row, score.get("bands", []))
        for column, basis in enumerate(_BASES):
            if standing := score.get("main_claim", {}).get(basis):
                right.bar(column, 0.76, 0.9, row - 0.38, color=FILLS[Standing(standing)])
                right.text(column, row, f"{SIGNS[Standing(standing)]} {standing}", ha="center", va="center")
    left.set_yticks(range(len(scores)), [score["short_name"] for score in scores], parse_math=False)
    left.set(xlim=(0, 100), ylim=(len(scores) - 0.5, -0.5), title="Our numbers against the paper's, in % of them")
    handles = [left.barh(0, 0, **style) for style in _BAND_STYLES]
    left.legend(handles, BANDS, loc="upper left", bbox_to_anchor=(0, -0.1), ncols=2, frameon=False)
    right.set_xticks(range(len(_BASES)), list(_BASES.values()))
    right.set(xlim=(-0.5, len(_BASES) - 0.5), title="Its main claim")
    right.spines[["left", "bottom"]].set_visible(False)
    right.tick_params(length=0)
    for axes in (left, right):
        axes.grid(visible=False)
    return figure


def _agreement(axes: Any, row: int, bands: Sequence[int]) -> None:
    if not sum(bands[:-1]):
        axes.text(1, row, "no published value to compare with", color=GREY, va="center")
        return
    shares = 100 * np.array(bands) / sum(bands)
    for share, end, style in zip(shares, shares.cumsum(), _BAND_STYLES, strict=True):
        axes.barh(row, share, 0.66, end - share, **style)
