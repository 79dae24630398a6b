"""The time of each row, and tests of the order and spacing of such stamps."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from tsrepro.data.dates.calendar import DAY, as_ticks
from tsrepro.data.dates.infer import CalendarFit
from tsrepro.data.files.column import Column
from tsrepro.data.series import Array

BY_ROWS = "dataset.time=none to go by the order of the rows"


@dataclass(frozen=True, eq=False)
class TimeColumn:
    """The time of each row. `stamps` are dates as the local clock shows them, or the numbers of a counter.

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
        """Whether the dates name days, and not weeks or longer periods, whose forms have two fields at most."""
        return len(self.form) > 2 or "j" in self.form

    @property
    def repeats(self) -> int:
        """How many rows have the stamp of an earlier one."""
        return 0 if is_rising(self.stamps) else len(self.stamps) - len(distinct(self.stamps))

    def settled(self) -> TimeColumn:
        """The column with its offsets from UTC resolved.

        Stamps that are all midnights, locally or in UTC, become plain dates. Other stamps stay in local time, unless
        they are more evenly spaced in UTC: then all get the offset of the newest.
        """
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
    """Whether the stamps run from the oldest to the newest, or the other way."""
    return bool((stamps[1:] >= stamps[:-1]).all() or (stamps[1:] <= stamps[:-1]).all())


def distinct(stamps: Array) -> Array:
    ordered = np.sort(stamps, kind="stable")
    return ordered[np.append(True, ordered[1:] != ordered[:-1])]


def calendar_fit(stamps: Array) -> CalendarFit | None:
    """The best calendar for stamps in any order, or None if they are all the same."""
    return CalendarFit.of(ordered) if len(ordered := distinct(stamps)) > 1 else None


def is_steady(stamps: Array) -> bool:
    fit = calendar_fit(stamps)
    return fit is not None and fit.is_steady


def _unevenness(stamps: Array) -> tuple[int, int, int]:
    fit = calendar_fit(stamps)
    return (0, 0, 0) if fit is None else (-len(fit.places), fit.faults, fit.inexact)
