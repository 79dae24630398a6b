"""Ranks methods over many series, by one forecast of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from tsrepro.data.errors import InputError, writing
from tsrepro.data.series import Array
from tsrepro.metrics.significance import holm
from tsrepro.runner.compare.ranking import REFERENCE, draw_intervals, recommendation, write_csv, write_leaderboard
from tsrepro.runner.display.figures import GREY, as_png, panels
from tsrepro.runner.display.pages import templates_of
from tsrepro.runner.scenarios.each_series import LEVELS, SCORES
from tsrepro.runner.storage.result import Result

HEADER = ("method", "MASE", "sMAPE", "skill", "95% interval", "win rate", "95% interval", "failures", "seconds")
_RESAMPLES = 1000
_FEWEST = 10  # series, below which a bootstrap or a t-test says little


class Scores:
    """Those of one method, series by series. A score that is missing is NaN."""

    def __init__(self) -> None:
        self.values: dict[str, list[float]] = {name: [] for name in SCORES}
        self.failures: list[str] = []  # the reason, or no text
        self.seconds = 0.0

    def add(self, result: Result | None, count: int) -> None:
        """The result for the next `count` series, or None if their job failed."""
        table = result.table("series") if result else {}
        for name, values in self.values.items():
            values.extend(table.get(name, [np.nan] * count))
        self.failures += list(map(str, table.get("failure", ["Its job failed."] * count)))
        self.seconds += result.metrics["cpu_seconds"] if result else 0


@dataclass(frozen=True)
class MethodRow:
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

    def texts(self) -> list[str]:
        skill = [f"{self.skill:+.1%}", f"{self.skill_low:+.1%} to {self.skill_high:+.1%}"]
        wins = [f"{self.win_rate:.0%}", f"{self.win_rate_low:.0%} to {self.win_rate_high:.0%}"]
        if np.isnan(self.win_rate_low):
            skill[1] = ""
            wins[1] = ""
        if self.method == REFERENCE:
            skill = ["", ""]
        errors = [f"{self.mase:.3f}", f"{self.smape:.2f}"]
        return [self.method, *errors, *skill, *wins, str(self.failures), f"{self.seconds:.1f}"]


class ManySeriesRanking:
    """Where a method failed, it has the reference's errors and loses to every method that did not.

    A series on which the reference itself failed is `left_out` for all, like one that could not be read.
    """

    def __init__(
        self, names: Sequence[str], scores: Mapping[str, Scores], unread: Mapping[str, str], default: str
    ) -> None:
        self._names = names
        self._scores = scores
        reasons = scores[REFERENCE].failures if scores else []
        self.left_out = {**unread, **{name: reason for name, reason in zip(names, reasons, strict=True) if reason}}
        self._is_kept = np.array([not reason for reason in reasons], dtype=bool)
        self.count = int(self._is_kept.sum())
        if not self.count:
            name, reason = next(iter(self.left_out.items()))
            raise InputError(f"None of the {len(self.left_out)} series can be compared. {name}: {reason}")
        self.rows = sorted((self._row(method) for method in scores), key=lambda row: row.mase)
        whole = [row.method for row in self.rows if not row.failures]
        self.recommended, self.advice = recommendation(whole, default, self._p_values)

    def notes(self) -> list[str]:
        """On the intervals' coverage, on failures, and on the series that were left out."""
        notes = []
        for row in self.rows:
            coverages = np.array([self._column(row.method, f"coverage_{level}") for level in LEVELS])
            scored = coverages[:, np.isfinite(coverages[0])]
            if scored.size:
                shares = [f"{level}% intervals {each.mean():.1%}" for level, each in zip(LEVELS, scored, strict=True)]
                notes.append(f"Test values covered by {row.method}, on {scored.shape[1]} series: {', '.join(shares)}.")
            if row.failures:
                reasons = Counter(np.array(self._scores[row.method].failures)[self._is_kept].tolist())
                commonest = max(filter(None, reasons), key=lambda reason: reasons[reason])
                notes.append(f"{row.method} failed on {row.failures} series. Most often: {commonest}")
        if self.left_out:
            name, reason = next(iter(self.left_out.items()))
            notes.append(f"{len(self.left_out)} series were left out, and series.csv lists them. {name}: {reason}")
        return notes

    def write(self, folder: Path, title: str, horizon: int) -> Path:
        """Returns the path of the page."""
        template = templates_of("compare").get_template("many_series.html")
        page = template.render(board=self, header=HEADER, title=title, horizon=horizon, image=as_png(self._picture()))
        with writing(folder):
            write_leaderboard(folder, self.rows, self.recommended)
            write_csv(folder / "series.csv", ["series", "method", *SCORES, "failure"], self._by_series())
            (folder / "index.html").write_text(page, encoding="utf-8")
        return folder / "index.html"

    def _by_series(self) -> Iterator[tuple[object, ...]]:
        for method, scores in self._scores.items():
            for name, *values in zip(self._names, *scores.values.values(), scores.failures, strict=True):
                yield name, method, *values
        for name, reason in self.left_out.items():
            yield name, "", *[np.nan] * len(SCORES), reason

    def _column(self, method: str, score: str) -> Array:
        return np.array(self._scores[method].values[score])[self._is_kept]

    def _filled(self, method: str, score: str) -> Array:
        values = self._column(method, score)
        return np.where(np.isnan(values), self._column(REFERENCE, score), values)

    def _wins(self, method: str) -> Array:
        """For each series, the share of the other methods that this one beats. A tie counts half."""
        errors = {name: np.nan_to_num(self._column(name, "mase"), nan=np.inf) for name in self._scores}
        own = errors.pop(method)
        others = np.array(list(errors.values()))
        return np.mean(np.where(np.isclose(own, others, rtol=1e-9, atol=0), 0.5, own < others), axis=0)

    def _row(self, method: str) -> MethodRow:
        errors = self._filled(method, "mase")
        reference = self._column(REFERENCE, "mase")
        wins = self._wins(method)

        def skill(series: Array) -> float:
            return float(1 - errors[series].sum() / (reference[series].sum() or np.nan))

        def win_rate(series: Array) -> float:
            return float(wins[series].mean())

        smape = float(self._filled(method, "smape").mean())
        failures = int(np.isnan(self._column(method, "mase")).sum())
        shares = (*self._with_interval(skill), *self._with_interval(win_rate))
        return MethodRow(method, float(errors.mean()), smape, *shares, failures, self._scores[method].seconds)

    def _with_interval(self, statistic: Callable[[Array], float]) -> tuple[float, float, float]:
        """Its value and its 95% percentile bootstrap interval. Every method gets the same resamples of the series."""
        value = statistic(np.arange(self.count))
        if self.count < _FEWEST:
            return value, np.nan, np.nan
        rng = np.random.default_rng(0)
        resampled = [statistic(rng.integers(self.count, size=self.count)) for _ in range(_RESAMPLES)]
        low, high = np.quantile(resampled, [0.025, 0.975]).tolist()
        return value, low, high

    def _p_values(self, baseline: str) -> dict[str, float]:
        """Of paired t-tests of the MASE, after Holm's correction."""
        others = [method for method in self._scores if method != baseline]
        if self.count < _FEWEST:
            return dict.fromkeys(others, np.nan)
        differences = [self._filled(method, "mase") - self._filled(baseline, "mase") for method in others]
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
