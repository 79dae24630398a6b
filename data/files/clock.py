"""The time of each row, and what can be asked of such stamps."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from tsrepro.data.dates.calendar import DAY, as_ticks
from tsrepro.data.dates.infer import Grid
from tsrepro.data.files.column import Column
from tsrepro.data.series import Array

BY_ROWS = "dataset.time=none to go by the order of the rows"


@dataclass(frozen=True, eq=False)
class Clock:
    """`stamps` are dates as the local clock shows them, or the numbers of a counter.

    `form` is the spelling of the dates, and `offsets` are how far they are ahead of UTC, if the file says so.
    """

    column: Column
    stamps: Array
    form: str = ""
    offsets: Array | None = None

    @property
    def has_dates(self) -> bool:
        return self.stamps.dtype.kind == "M"

    @property
    def has_days(self) -> bool:
        """As opposed to weeks or longer periods, whose forms have two fields at most."""
        return len(self.form) > 2 or "j" in self.form

    @property
    def repeats(self) -> int:
        """How many rows have the stamp of an earlier one."""
        return 0 if is_rising(self.stamps) else len(self.stamps) - len(distinct(self.stamps))

    def settled(self) -> Clock:
        """Midnights are plain dates. Other times stay local, unless they are more even in UTC, as hours are."""
        if self.offsets is None:
            return self
        utc = self.stamps - self.offsets
        for stamps in (self.stamps, utc):
            if not (as_ticks(stamps) % DAY).any():
                return replace(self, stamps=stamps, offsets=None)
        newest = self.offsets[utc.argmax()]
        if (self.offsets == newest).all() or _unevenness(self.stamps) <= _unevenness(utc):
            return self
        return replace(self, stamps=utc + newest, offsets=np.full(len(utc), newest))


def is_rising(stamps: Array) -> bool:
    return bool((stamps[1:] > stamps[:-1]).all())


def is_ordered(stamps: Array) -> bool:
    """Oldest or newest first."""
    return bool((stamps[1:] >= stamps[:-1]).all() or (stamps[1:] <= stamps[:-1]).all())


def distinct(stamps: Array) -> Array:
    ordered = np.sort(stamps, kind="stable")
    return ordered[np.append(True, ordered[1:] != ordered[:-1])]


def grid_of(stamps: Array) -> Grid | None:
    """For stamps in any order. A single one has no grid."""
    ordered = distinct(stamps)
    return Grid.of(ordered) if len(ordered) > 1 else None


def is_steady(stamps: Array) -> bool:
    grid = grid_of(stamps)
    return grid is not None and grid.is_steady


def _unevenness(stamps: Array) -> tuple[int, int, int]:
    grid = grid_of(stamps)
    return (0, 0, 0) if grid is None else (-len(grid.places), grid.faults, grid.inexact)
