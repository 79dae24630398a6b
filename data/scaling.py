"""Affine scalings of a series, column by column."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tsrepro.data.series import Array

# The `whole_` scalings look at test data. They exist because papers used them.
Scaling = Literal["none", "minmax", "standard", "amplitude", "root_n", "whole_minmax", "whole_root_n"]


@dataclass(frozen=True, eq=False)
class Scaler:
    offset: Array
    spread: Array

    def apply(self, values: Array) -> Array:
        return (values - self.offset) / self.spread

    def undo(self, scaled: Array) -> Array:
        """The `scaled` values in the data's units. The last axis may hold only the leading columns, as forecasts do."""
        columns = scaled.shape[-1]
        return scaled * self.spread[:columns] + self.offset[:columns]


def fit_scaler(scaling: Scaling, values: Array, training: slice) -> Scaler:
    """Fit on the `training` rows of `values`, or on all of them for a `whole_` scaling.

    `minmax` maps to [0, 1] and `standard` to mean 0 and deviation 1. `amplitude` maps to deviation ½, which
    keeps every sine wave in the series below 1. `root_n` maps to a range of width 2, centres, and
    divides by the root of the series length.
    """
    seen = values if scaling.startswith("whole_") else values[training]
    match scaling:
        case "none":
            offset = np.zeros(seen.shape[1])
            spread = np.ones(seen.shape[1])
        case "minmax" | "whole_minmax":
            offset = seen.min(axis=0)
            spread = np.ptp(seen, axis=0)
        case "standard":
            offset = seen.mean(axis=0)
            spread = seen.std(axis=0)
        case "amplitude":
            offset = seen.mean(axis=0)
            spread = 2 * seen.std(axis=0)
        case "root_n" | "whole_root_n":
            offset = seen.mean(axis=0)
            spread = np.ptp(seen, axis=0) / 2 * np.sqrt(len(values))
    return Scaler(offset, np.where(np.ptp(seen, axis=0) > 0, spread, 1.0))
