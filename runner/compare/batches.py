"""Splits many series into batches. One job runs one method on a whole batch, so that few results need storing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

import numpy as np

from tsrepro.data.batch import save_batch, stacked
from tsrepro.data.dates.future import times_after
from tsrepro.data.errors import InputError
from tsrepro.data.series import Array, Series
from tsrepro.runner.compare.lineup import Lineup, merged
from tsrepro.runner.config.overrides import override
from tsrepro.runner.display.console import log
from tsrepro.runner.storage.store import Store

_MOST_SERIES = 100  # in a batch
_MOST_ROWS = 50_000  # a batch is closed once its series have this many rows in all
_BATCHES_AT_ONCE = 16  # whose jobs are held in memory and launched together

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Batch:
    """What stays in memory of a batch of series, once their values are saved to a file.

    `times` has the times that follow each series, as ASCII text. `commands` has each method's overrides.
    """

    names: list[str]
    targets: tuple[str, ...]
    times: Array
    commands: dict[str, list[str]]


def batches_of(
    many: Iterable[tuple[str, Series | InputError]], lineup: Lineup, unread: dict[str, str]
) -> Iterator[Batch]:
    """Groups the series into batches that get the same lags. An unreadable one goes into `unread`, with its error."""
    filling: dict[str, dict[str, Series]] = defaultdict(dict)
    is_first = True
    for name, series in many:
        if isinstance(series, InputError):
            unread[name] = str(series)
            continue
        if is_first and series.description:
            log.print(f"The first series is {name}. {series.description}")
        is_first = False
        lags = lineup.lags_override(series.season, len(series) - lineup.horizon)
        members = filling[lags]
        members[name] = series
        if len(members) == _MOST_SERIES or sum(map(len, members.values())) >= _MOST_ROWS:
            yield _saved(filling.pop(lags), lags, lineup)
    for lags, members in filling.items():
        yield _saved(members, lags, lineup)


def in_waves(batches: Iterable[T]) -> Iterator[list[T]]:
    """Splits the batches into waves: lists of batches whose jobs are launched together."""
    remaining = iter(batches)
    while wave := list(islice(remaining, _BATCHES_AT_ONCE)):
        yield wave


def _saved(members: dict[str, Series], lags: str, lineup: Lineup) -> Batch:
    """Makes a batch of the series, and saves them beside the results, so that no worker reads the whole table."""
    first = next(iter(members.values()))
    file = save_batch(stacked(list(members.values())), Store(lineup.base["output_dir"]).root / "data")
    words = ["dataset=batch", override("dataset.path", str(file)), f"dataset.targets={first.targets}"]
    words += [lags, f"scenario.horizon={lineup.horizon}"]
    words += [word for word in lineup.given if not word.lstrip("+~").startswith(("dataset=", "dataset."))]
    if lineup.allow_negative:
        words.append("scenario.allow_negative=true")
    commands = lineup.commands(lineup.shared("shared_by_many", words), first)
    shorter = lineup.config.get("shorter_for_many", {})
    with_intervals = {lineup.default, *lineup.config.get("intervals_scored", [])}
    for method, command in commands.items():
        folds = [lineup.folds_override] if method in with_intervals else []
        commands[method] = merged(command, shorter.get(method, []), folds)
    times = np.array([times_after(series, lineup.horizon) for series in members.values()], dtype=bytes)
    return Batch(list(members), first.columns[: first.targets], times, commands)
