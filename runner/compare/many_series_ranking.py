"""Ranks methods over many series, by one forecast of each."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from tsrepro.data.errors import InputError, writing
from tsrepro.data.series import Array
from tsrepro.metrics.significance import holm
from tsrepro.runner.compare.ranking import (
    JOB_FAILED,
    REFERENCE,
    draw_intervals,
    recommendation,
    write_csv,
    write_leaderboard,
)
from tsrepro.runner.display.figures import GREY, as_png, panels
from tsrepro.runner.display.pages import templates_of
from tsrepro.runner.scenarios.each_series import SCORES
from tsrepro.runner.storage.caveats import caveats_of
from tsrepro.runner.storage.result import Result

HEADER = (
    *("method", "MASE", "sMAPE", "skill", "95% interval", "win rate", "95% interval"),
    *("80% cover", "95% cover", "MSIS", "failures", "seconds"),
)
_RESAMPLES = 1000
_FEWEST = 10  # series, below which a bootstrap or a t-test says little
_FAR_ABOVE = 10  # times the median series' MASE


class Scores:
    """One method's scores, series by series. A score that is missing is NaN."""

    def __init__(self) -> None:
        self.values = {name: array("d") for name in SCORES}
        self.failures: list[str] = []  # for each series, why the method failed; empty if it did not
        self.seconds = 0.0
        self.caveats: list[str] = []

    def add(self, result: Result | None, count: int) -> None:
        """Appends the scores of the next `count` series from their job's `result`, which is None if the job failed."""
        table = result.table("series") if result else {}
        for name, values in self.values.items():
            values.extend(table.get(name, [np.nan] * count))
        self.failures += map(str, table.get("failure", [JOB_FAILED] * count))
        if result:
            self.seconds += result.metrics["cpu_seconds"]
            self.caveats = caveats_of([result])


@dataclass(frozen=True)
class MethodRow:
    """A method's line of the leaderboard. The last three scores are NaN unless its intervals were scored."""

    method: str
    mase: float
    smape: float
    skill: float
    skill_low: float
    skill_high: float
    win_rate: float
    win_rate_low: float
    win_rate_high: float
    failures: int
    seconds: float
    coverage_80: float
    coverage_95: float
    msis: float

    def texts(self) -> list[str]:
        skill = [f"{self.skill:+.1%}", f"{self.skill_low:+.1%} to {self.skill_high:+.1%}"]
        wins = [f"{self.win_rate:.0%}", f"{self.win_rate_low:.0%} to {self.win_rate_high:.0%}"]
        intervals = [f"{self.coverage_80:.1%}", f"{self.coverage_95:.1%}", f"{self.msis:.2f}"]
        if np.isnan(self.win_rate_low):
            skill[1] = ""
            wins[1] = ""
        if self.method == REFERENCE:
            skill = ["", ""]
        if np.isnan(self.msis):
            intervals = ["", "", ""]
        errors = [f"{self.mase:.3f}", f"{self.smape:.2f}"]
        return [self.method, *errors, *skill, *wins, *intervals, str(self.failures), f"{self.seconds:.1f}"]


def swamping(errors: Array) -> Array:
    """Marks the series whose error would decide a mean: far above the median, and over a quarter of the others' sum."""
    is_far = errors > _FAR_ABOVE * (np.quantile(errors, 0.5, method="lower") or np.inf)
    return is_far & (errors > errors[~is_far].sum() / 4)


class ManySeriesRanking:
    """Ranks the methods by their mean MASE over the series.

    On a series where a method failed, it gets the seasonal naive forecast's errors and loses to the other methods. A
    series is `left_out` for all methods if it could not be read, if the seasonal naive forecast failed on it, or if its
    error would dominate the mean for most methods, as that of a nearly flat series does through its tiny scale.
    """

    def __init__(
        self, names: Sequence[str], scores: Mapping[str, Scores], unread: Mapping[str, str], default: str
    ) -> None:
        """`scores` has each method's errors on the series `names`, and `unread` says why others could not be read.

        The method `default` is recommended unless another is significantly better, or it failed on a series.
        """
        self._names = np.array(names, dtype=object)
        self._scores = scores
        reasons = scores[REFERENCE].failures if scores else []
        self.left_out = {**unread, **{name: reason for name, reason in zip(names, reasons, strict=True) if reason}}
        self._is_kept = np.array([not reason for reason in reasons], dtype=bool)
        if not self._is_kept.any():
            name, reason = next(iter(self.left_out.items()))
            raise InputError(f"None of the {len(self.left_out)} series can be compared. {name}: {reason}")
        self._swamping = self._leave_out_swamping()
        self.count = int(self._is_kept.sum())
        self.rows = sorted((self._row(method) for method in scores), key=lambda row: row.mase)
        whole = [row.method for row in self.rows if not row.failures]
        self.recommended, self.advice = recommendation(whole, default, self._p_values)

    def notes(self) -> list[str]:
        """Sentences on failures, on series that decide a method's mean or were left out, and the models' caveats."""
        notes = []
        for row in self.rows:
            if row.failures:
                reasons = Counter(filter(None, compress(self._scores[row.method].failures, self._is_kept)))
                notes.append(f"{row.method} failed on {row.failures} series. Most often: {reasons.most_common()[0][0]}")
            errors = self._column_or_reference(row.method, "mase")
            if swamping(errors).any() and 2 * errors.max() > errors.sum():
                name = self._names[self._is_kept][errors.argmax()]
                notes.append(f"Series {name} alone makes up {errors.max() / errors.sum():.0%} of {row.method}'s MASE.")
        notes += [f"Series {name} is not ranked. {self.left_out[name]}" for name in self._swamping]
        if others := [name for name in self.left_out if name not in self._swamping]:
            example = f"{others[0]}: {self.left_out[others[0]]}"
            notes.append(f"{len(others)} series were left out, and series.csv lists them. {example}")
        return [*notes, *dict.fromkeys(caveat for scores in self._scores.values() for caveat in scores.caveats)]

    def write(self, folder: Path, title: str, horizon: int, forecast_notes: Sequence[str]) -> Path:
        """Writes the leaderboard, each series' scores and the page, and returns the path of the page."""
        image = as_png(self._picture())
        template = templates_of("compare").get_template("many_series.html")
        page = template.render(
            board=self, header=HEADER, title=title, horizon=horizon, forecast_notes=forecast_notes, image=image
        )
        with writing(folder):
            write_leaderboard(folder, self.rows, self.recommended)
            write_csv(folder / "series.csv", ["series", "method", *SCORES, "failure"], self._by_series())
            (folder / "index.html").write_text(page, encoding="utf-8")
        return folder / "index.html"

    def _leave_out_swamping(self) -> list[str]:
        """Leaves out the series whose error would dominate the mean for most methods, and returns their names."""
        typical = np.median([self._column_or_reference(method, "mase") for method in self._scores], axis=0)
        is_swamping = swamping(typical)
        places = np.flatnonzero(self._is_kept)[is_swamping]
        self._is_kept[places] = False
        for name, error in zip(self._names[places], typical[is_swamping], strict=True):
            self.left_out[name] = (
                f"Its MASE of about {error:,.0f}, against {np.median(typical[~is_swamping]):.2g} for the others, would "
                "decide the leaderboard. Its training rows vary far less than its last rows."
            )
        return self._names[places].tolist()

    def _by_series(self) -> Iterator[tuple[object, ...]]:
        for method, scores in self._scores.items():
            for name, *values in zip(self._names, *scores.values.values(), scores.failures, strict=True):
                yield name, method, *values
        for name, reason in self.left_out.items():
            yield name, "", *[np.nan] * len(SCORES), reason

    def _column(self, method: str, score: str) -> Array:
        return np.array(self._scores[method].values[score])[self._is_kept]

    def _column_or_reference(self, method: str, score: str) -> Array:
        values = self._column(method, score)
        return np.where(np.isnan(values), self._column(REFERENCE, score), values)

    def _wins(self, method: str) -> Array:
        """For each series, the share of the other methods that this one beats. A tie counts half."""
        errors = {name: np.nan_to_num(self._column(name, "mase"), nan=np.inf) for name in self._scores}
        own = errors.pop(method)
        others = np.array(list(errors.values()))
        return np.mean(np.where(np.isclose(own, others, rtol=1e-9, atol=0), 0.5, own < others), axis=0)

    def _row(self, method: str) -> MethodRow:
        """A method's row of the ranking: mean errors, skill against seasonal naive, win rate, and interval scores."""
        errors = self._column_or_reference(method, "mase")
        reference = self._column(REFERENCE, "mase")
        wins = self._wins(method)

        def skill(series: Array) -> float:
            return float(1 - errors[series].sum() / (reference[series].sum() or np.nan))

        def win_rate(series: Array) -> float:
            return float(wins[series].mean())

        smape = float(self._column_or_reference(method, "smape").mean())
        failures = int(np.isnan(self._column(method, "mase")).sum())
        shares = (*self._with_interval(skill), *self._with_interval(win_rate))
        has_intervals = np.isfinite(self._column(method, "msis")).any()
        of_intervals = [
            float(np.nanmean(self._column_or_reference(method, score))) if has_intervals else np.nan
            for score in ("coverage_80", "coverage_95", "msis")
        ]
        seconds = self._scores[method].seconds
        return MethodRow(method, float(errors.mean()), smape, *shares, failures, seconds, *of_intervals)

    def _with_interval(self, statistic: Callable[[Array], float]) -> tuple[float, float, float]:
        """The statistic and its 95% percentile bootstrap interval. Every method gets the same resamples."""
        value = statistic(np.arange(self.count))
        if self.count < _FEWEST:
            return value, np.nan, np.nan
        rng = np.random.default_rng(0)
        resampled = [statistic(rng.integers(self.count, size=self.count)) for _ in range(_RESAMPLES)]
        low, high = np.quantile(resampled, [0.025, 0.975]).tolist()
        return value, low, high

    def _p_values(self, baseline: str) -> dict[str, float]:
        """The p-values of paired t-tests of each method's MASE against the baseline's, after Holm's correction."""
        others = [method for method in self._scores if method != baseline]
        if self.count < _FEWEST:
            return dict.fromkeys(others, np.nan)
        differences = [
            self._column_or_reference(method, "mase") - self._column_or_reference(baseline, "mase") for method in others
        ]
        raw = [stats.ttest_1samp(each, 0).pvalue if each.any() else 1.0 for each in differences]
        return dict(zip(others, holm(raw).tolist(), strict=True))

    def _picture(self) -> Figure:
        figure, (skills, wins) = panels(1, 2, height=0.8 + 0.25 * len(self.rows), sharey=True)
        methods = [row.method for row in self.rows]
        draw_intervals(skills, methods, [(row.skill_low, row.skill, row.skill_high) for row in self.rows])
        draw_intervals(wins, methods, [(row.win_rate_low, row.win_rate, row.win_rate_high) for row in self.rows])
        skills.axvline(0, color=GREY)
        wins.axvline(50, color=GREY)
        left, right = skills.get_xlim()
        skills.set(xlabel="skill in %; to the right is better", xlim=(max(left, -100), min(right, 100)))
        wins.set(xlabel="win rate in %", xlim=(0, 100))
        return figure
