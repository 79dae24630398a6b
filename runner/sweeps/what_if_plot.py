"""The plot of a what-if: by what factor each change moves the cells."""

from __future__ import annotations

import numpy as np
from matplotlib.ticker import FuncFormatter, NullFormatter

from tsrepro.runner.display.figures import COLOURS, GREY, Picture, as_png, as_text, panels
from tsrepro.runner.report.table_layout import label_of
from tsrepro.runner.sweeps.paper_tables import PaperTables

_CAPTION = "Each dot is a cell that has moved. Chance moves cells too, so trust a shift of many over that of one."


def moves_of(tables: PaperTables) -> Picture | None:
    """A plot with a row for each change, and a dot at each moved cell's ratio of new to unchanged value.

    None if no cell has moved.
    """
    changed = tables.variants[1:]
    moves = [(row, *move) for row, variant in enumerate(changed) for move in tables.ratios(variant)]
    if not moves:
        return None
    figure, [axes] = panels(height=1.3 + 0.7 * len(changed))
    metrics = list(dict.fromkeys(cell.keys["metric"] for _, cell, _ in moves))[: len(COLOURS)]
    for metric, offset in zip(metrics, np.linspace(-0.4, 0.4, len(metrics) + 2)[1:], strict=False):
        dots = [(ratio, row + offset) for row, cell, ratio in moves if cell.keys["metric"] == metric]
        axes.plot(*np.transpose(dots), "o", markersize=5, alpha=0.7, label=as_text(label_of(metric)))
    axes.axvline(1, color=GREY)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda ratio, _: f"×{ratio:g}" if ratio >= 1 else f"÷{1 / ratio:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_yticks(range(len(changed)), [as_text(variant.label[:60]) for variant in changed])
    axes.set(ylim=(len(changed) - 0.5, -0.5), xlabel="the cell over its unchanged value")
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return Picture(f"moves_{tables.reading}", _CAPTION, as_png(figure))
