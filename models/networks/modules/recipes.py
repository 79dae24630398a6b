"""How each kind of ESMoN's network modules is built and pretrained."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from tsrepro.data.curves import CurveName

CurveStyle = Literal["authors", "slow"]


class Round(NamedTuple):
    """A round of selection: the candidates are tested at so many `angles`, and the `passing` best go on."""

    angles: int
    passing: int


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The settings from which one network module is drawn and pretrained.

    The network is x ← keep × x + tanh(W x + W_fb o + W_in angle), and its weights are drawn uniformly.
    """

    signal: float | CurveName  # a frequency or a curve
    neurons: int
    radius: float  # the spectral radius of W
    feedback_range: float  # of W_fb
    input_range: float = 0.0  # of W_in
    keep: float = 0.0
    ridge: float = 0.0  # the read-out minimises MSE + ridge² × |read-out|²
    washout: int = 100  # washout, training and free_run are numbers of steps
    training: int = 300
    free_run: int = 300
    noise: float = 0.0  # on the signal that is taught
    centre_range: float = 0.0  # of the offsets that evolution may give the module
    candidates: int = 100
    rounds: tuple[Round, ...] = (Round(angles=1, passing=1),)
    angles: int = 1  # the number of angles at which the best candidate gets a read-out
    seed: int = 0


# Slow neurons that stay clear of saturation return to their curve from most states, which evolution needs.
_SLOW_ELLIPSE = Recipe(
    signal="ellipse",
    neurons=7,
    radius=0.13,
    feedback_range=1.5,
    input_range=0.4,
    keep=0.9,
    ridge=0.01,
    washout=50,
    free_run=250,
    centre_range=0.01,
    rounds=(Round(angles=1, passing=500), Round(angles=7, passing=20), Round(angles=40, passing=1)),
    angles=200,
)
_SLOW_EIGHT = replace(_SLOW_ELLIPSE, signal="eight", neurons=9, ridge=0.03)

CURVES: dict[CurveStyle, dict[CurveName, Recipe]] = {
    "slow": {"ellipse": _SLOW_ELLIPSE, "eight": _SLOW_EIGHT},
    # The settings of the modules that come with the authors' program.
    "authors": {
        "ellipse": replace(_SLOW_ELLIPSE, radius=0.9, feedback_range=0.5, input_range=0.3, keep=0.5, ridge=0.0),
        "eight": replace(_SLOW_EIGHT, radius=1.0, feedback_range=0.3, input_range=0.4, keep=0.7, ridge=0.0),
    },
}
