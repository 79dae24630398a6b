"""The look of every figure."""

from __future__ import annotations

import io
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from PIL import Image

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
GREY = "#888888"


class Picture(NamedTuple):
    """A drawn figure. `stem` names its file, and `png` is None if the results that it needs are missing."""

    stem: str
    caption: str
    png: bytes | None


def as_text(label: str) -> str:
    """Escape a user's text for a label. Matplotlib would read what stands between two dollar signs as a formula."""
    return label.replace("$", r"\$")


def panels(rows: int = 1, columns: int = 1, height: float = 3.2, **sharing: Any) -> tuple[Figure, list[Any]]:
    """A figure and its axes in reading order."""
    figure = Figure(figsize=(10, height * rows), dpi=120, layout="constrained")
    every = list(figure.subplots(rows, columns, squeeze=False, **sharing).ravel())
    for axes in every:
        axes.set_prop_cycle(color=COLOURS)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#EEEEEE")
        axes.set_axisbelow(True)
    return figure, every


def as_png(figure: Figure) -> bytes:
    """The figure as a PNG with 256 colours, which is enough for a plot and takes a third of the bytes."""
    figure.savefig(drawn := io.BytesIO(), format="png", pil_kwargs={"compress_level": 0})
    Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small := io.BytesIO(), "png")
    return small.getvalue()
