"""Forecasts beyond the end of many series, by the recommended method or else a naive one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from tsrepro.data.errors import writing
from tsrepro.data.series import Array
from tsrepro.runner.compare.batches import Batch, in_waves
from tsrepro.runner.compare.lineup import Lineup, merged
from tsrepro.runner.compare.ranking import JOB_FAILED, write_csv
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.scenarios.each_future import VALUES

_FALLBACKS = ("seasonal_naive", "naive")


class ManyForecasts:
    """Writes `forecasts.csv`, and `fallbacks.csv` for the series that the `recommended` method could not forecast.

    The series that could not be read (`unread`) are listed in `fallbacks.csv` too, with their reasons.
    """

    def __init__(self, lineup: Lineup, recommended: str, unread: Mapping[str, str]) -> None:
        self.has_failed_jobs = False
        self._lineup = lineup
        self._recommended = recommended
        self._count = 0  # of the series that the recommended method took
        # By series: the fallback method (empty if none worked), and why one was needed.
        self._fallbacks = {name: ("", reason) for name, reason in unread.items()}

    def write(self, batches: Sequence[Batch], folder: Path) -> Path:
        """Runs the jobs, writes both files, and returns the path of the forecasts."""
        log.print(f"Forecasting with {self._recommended}, trained on all rows.")
        rows = (row for wave in in_waves(batches) for row in self._rows(wave))
        with writing(folder):
            write_csv(folder / "forecasts.csv", ["series", "time", *VALUES], rows)
            listed = ((name, *fallback) for name, fallback in self._fallbacks.items())
            write_csv(folder / "fallbacks.csv", ["series", "method", "reason"], listed)
        return folder / "forecasts.csv"

    def notes(self) -> list[str]:
        """Sentences on how many series each method has forecast, and how many have no forecast."""
        notes = [f"{self._recommended} has forecast the {self._lineup.horizon} row(s) after {self._count} series."]
        for method, count in Counter(method for method, _ in self._fallbacks.values()).items():
            name, reason = next((name, why) for name, (used, why) in self._fallbacks.items() if used == method)
            what = f"{method} stood in for {count} series" if method else f"{count} series got no forecast"
            notes.append(f"{what}, and fallbacks.csv lists them. {name}: {reason}")
        return notes

    def _rows(self, wave: Sequence[Batch]) -> Iterator[tuple[object, ...]]:
        found = self._forecasts(wave)
        for batch in wave:
            for name, times in zip(batch.names, batch.times, strict=True):
                if name not in found:
                    continue
                for target, column in enumerate(batch.targets):
                    label = name if len(batch.targets) == 1 else f"{name}/{column}"
                    for time, values in zip(times, found[name][:, target], strict=True):
                        yield label, time.decode(), *(f"{value:.10g}" for value in values)

    def _forecasts(self, wave: Sequence[Batch]) -> dict[str, Array]:
        """Each series' forecast in the shape (horizon, targets, `VALUES`), by the first method that succeeds on it."""
        found: dict[str, Array] = {}
        for method in dict.fromkeys([self._recommended, *_FALLBACKS]):
            unfinished = [batch for batch in wave if any(name not in found for name in batch.names)]
            if not unfinished:
                break
            for name, values, failure in self._attempts(method, unfinished):
                if name in found:
                    continue
                if failure:
                    self._fallbacks.setdefault(name, ("", failure))
                    continue
                found[name] = values
                if name in self._fallbacks:
                    self._fallbacks[name] = (method, self._fallbacks[name][1])
                else:
                    self._count += 1
        return found

    def _attempts(self, method: str, batches: Sequence[Batch]) -> Iterator[tuple[str, Array, str]]:
        """Runs the method on these batches, and yields each series' name, its values, and the reason if it failed."""
        words = ["scenario=each_future", self._lineup.folds_override]
        jobs = [Job.of(merged(batch.commands[method], words), self._lineup.composer) for batch in batches]
        self.has_failed_jobs |= self._lineup.run(jobs)
        for batch, job in zip(batches, jobs, strict=True):
            result = next(job.store.readable([job.id]), None)
            if result is None:
                yield from ((name, np.empty(0), JOB_FAILED) for name in batch.names)
                continue
            future = result.table("future")
            values = np.column_stack([future[name] for name in VALUES])
            by_series = values.reshape(len(batch.names), -1, len(batch.targets), len(VALUES))
            yield from zip(batch.names, by_series, result.table_as_text("series")["failure"], strict=True)
