"""The newest rows of a series, which are stored with a model so that it can continue them without the data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from tsrepro.data.series import Array, Series

_ROWS = 2000
_TEXTS = ("zone", "calendar", "description")


def ending_of(series: Series) -> dict[str, Array]:
    arrays = {"series/values": series.values[-_ROWS:], "series/lowest": series.values.min(axis=0, keepdims=True)}
    if series.time is not None:
        arrays["series/time"] = series.time[-_ROWS:]
    return arrays | {f"series/{name}": np.array(getattr(series, name) or "") for name in _TEXTS}


def stored_ending(arrays: Mapping[str, Array], data: Mapping[str, Any]) -> Series:
    zone, calendar, description = (str(arrays.get(f"series/{name}", "")) for name in _TEXTS)
    return Series(
        arrays["series/values"],
        tuple(data["columns"]),
        data["targets"],
        data["season"],
        arrays.get("series/time"),
        zone=zone or None,
        calendar=calendar or None,
        description=description,
    )
