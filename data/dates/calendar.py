"""The calendar on which a series' dates lie. It decides the gaps, the season and the dates that follow.

A calendar numbers the moments at which a row is due: `places` gives those numbers, and `ticks` the moments.
Moments are counted in ticks, which are microseconds since 1970.
"""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from tsrepro.data.series import Array

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY
MONDAY = 4 * DAY  # the first Monday of 1970
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def as_ticks(stamps: Array) -> Array:
    return stamps.astype("datetime64[us]", copy=False).view(np.int64)


def as_stamps(ticks: Array) -> Array:
    return ticks.view("datetime64[us]")


def months_of(ticks: Array) -> Array:
    return as_stamps(ticks).astype("datetime64[M]").astype(np.int64)


@dataclass(frozen=True)
class Even:
    """A calendar with a row every `step` ticks (microseconds) from `origin`."""

    step: int
    origin: int

    def places(self, ticks: Array) -> Array:
        return (ticks - self.origin + self.step // 2) // self.step

    def ticks(self, places: Array) -> Array:
        return self.origin + places * self.step

    @property
    def slack(self) -> float:
        """How far a date may lie from when its row is due. A holiday can move a weekly date by a day or two."""
        return 2 * DAY if self.step == WEEK else self.step / 10

    @property
    def mean_step(self) -> float:
        return self.step

    @property
    def season(self) -> int:
        cycle = next((length for length in (DAY, WEEK) if self.step < length), 52 * WEEK)
        return 1 if cycle % self.step else cycle // self.step

    def __str__(self) -> str:
        for unit, length in {"week": WEEK, "day": DAY, "hour": HOUR, "minute": MINUTE}.items():
            if self.step % length == 0:
                return _every(self.step // length, unit)
        return _every(self.step / SECOND, "second")


@dataclass(frozen=True)
class Weekly:
    """A calendar with rows at the same times of each week, such as working days or opening hours.

    `slots` are those times, in ticks (microseconds) since the start of Monday.
    """

    slots: list[int]
    slack = 0

    def places(self, ticks: Array) -> Array:
        weeks, within = np.divmod(ticks - MONDAY, WEEK)
        return weeks * len(self.slots) + np.searchsorted(self.slots, within, side="right") - 1

    def ticks(self, places: Array) -> Array:
        weeks, slot = np.divmod(places, len(self.slots))
        return MONDAY + weeks * WEEK + np.array(self.slots)[slot]

    @property
    def mean_step(self) -> float:
        return WEEK / len(self.slots)

    @property
    def season(self) -> int:
        """The number of rows in a day, if there are several and the week is made of whole days, or else in a week."""
        a_day = int(np.bincount(np.array(self.slots) // DAY).max())
        return a_day if a_day > 1 and len(self.slots) % a_day == 0 else len(self.slots)

    def __str__(self) -> str:
        days = sorted({slot // DAY for slot in self.slots})
        names = "working days" if days == [0, 1, 2, 3, 4] else " ".join(WEEKDAYS[day] for day in days)
        return f"on {names}" if len(days) == len(self.slots) else f"{len(self.slots)} times a week on {names}"


@dataclass(frozen=True)
class Monthly:
    """A calendar with rows on some `days` of one month in `every`, from the month `origin`, at one `time` of day.

    `days` are counted among the `weekdays` of the month: 0 is the first of them, and -1 the last.
    """

    every: int
    origin: int
    time: int
    days: list[int]
    weekdays: str = " ".join(WEEKDAYS)

    def places(self, ticks: Array) -> Array:
        rounds = (months_of(ticks) - self.origin) // self.every
        first = rounds * len(self.days)
        return first + sum(ticks >= self.ticks(first + later) for later in range(1, len(self.days)))

    def ticks(self, places: Array) -> Array:
        rounds, slot = np.divmod(places, len(self.days))
        months = (self.origin + rounds * self.every).astype("datetime64[M]")
        days = np.array(self.days)[slot]
        from_start = np.busday_offset(months, np.maximum(days, 0), "forward", self.weekdays)
        last = np.busday_offset(months + 1, -1, "forward", self.weekdays)
        return as_ticks(np.where(days < 0, last, np.minimum(from_start, last))) + self.time

    @property
    def slack(self) -> float:
        return 15 * DAY if len(self.days) == 1 else 0

    @property
    def mean_step(self) -> float:
        return 365.25 * DAY / 12 * self.every / len(self.days)

    @property
    def season(self) -> int:
        return 1 if 12 % self.every else 12 // self.every * len(self.days)

    def __str__(self) -> str:
        if len(self.days) > 1:
            return f"{len(self.days)} times a month"
        return _every(self.every, "month") if self.every % 12 else _every(self.every // 12, "year")


Calendar = Even | Weekly | Monthly


def dates_after(last: np.datetime64, count: int, calendar: Calendar) -> Array:
    place = calendar.places(as_ticks(np.array([last])))
    return as_stamps(calendar.ticks(place + np.arange(1, count + 1)))


def to_text(calendar: Calendar) -> str:
    """The calendar as JSON, which is how a series carries it and a model stores it."""
    return json.dumps({"kind": type(calendar).__name__, **asdict(calendar)})


def from_text(text: str) -> Calendar:
    fields: dict[str, Any] = json.loads(text)
    kinds: dict[str, type[Calendar]] = {"Even": Even, "Weekly": Weekly, "Monthly": Monthly}
    return kinds[fields.pop("kind")](**fields)


def _every(count: float, unit: str) -> str:
    return f"every {unit}" if count == 1 else f"every {count:g} {unit}s"
