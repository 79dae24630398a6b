"""Ranks methods that forecast the same rows of one series, and says whether any beats a naive forecast."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.errors import writing
from tsrepro.data.series import Array, Series
from tsrepro.metrics.significance import diebold_mariano, holm, serial_half_width
from tsrepro.runner.compare.ranking import REFERENCE, draw_intervals, recommendation, write_leaderboard
from tsrepro.runner.display.figures import GREY, as_png, panels
from tsrepro.runner.display.numbers import number
from tsrepro.runner.display.pages import templates_of
from tsrepro.runner.storage.caveats import caveats_of
from tsrepro.runner.storage.result import Result

NAIVE = {"seasonal_naive": "the seasonal naive forecast", "naive": "the last value"}
HEADER = ("method", "MASE", "RMSE", "skill", "95% interval", "DM p", "seconds", "job")


@dataclass(frozen=True)
class BacktestRow:
    """A method's line of the leaderboard. `skill` is the share of the seasonal naive absolute error that it saves."""

    method: str
    mase: float
    rmse: float
    skill: float
    skill_low: float
    skill_high: float
    p: float
    seconds: float
    job: str

    def texts(self) -> list[str]:
        tested = self.method != REFERENCE and np.isfinite(self.skill)
        against = [f"{self.skill:+.0%}", f"{self.skill_low:+.0%} to {self.skill_high:+.0%}", f"{self.p:.2g}"]
        if np.isnan(self.p):
            against[1:] = ["", ""]
        scores = [number(self.mase), number(self.rmse, 4), *(against if tested else [""] * 3)]
        return [self.method, *scores, f"{self.seconds:.1f}", self.job]


class OneSeriesRanking:
    def __init__(
        self, series: Series, results: Mapping[str, Result], left_out: Mapping[str, str], default: str
    ) -> None:
        """Rank the `results`, which are given by method. `left_out` says why each other method has none.

        The method `default` is recommended unless another is significantly better, or it has no result.
        """
        self.series = series
        self.results = results
        self.left_out = left_out
        self.caveats = caveats_of(results.values())
        self.scenario = results[REFERENCE].config["scenario"]
        self._horizon = self.scenario.get("horizon", 1)
        self._tables = {name: result.table("forecasts") for name, result in results.items()}
        self._losses = {name: self._loss(table) for name, table in self._tables.items()}
        self.cases = len(self._losses[REFERENCE])
        p_values = self._p_values(REFERENCE)
        self.rows = [self._row(name, p_values.get(name, 1.0)) for name in sorted(results, key=self._error)]
        self.recommended, self.advice = recommendation([row.method for row in self.rows], default, self._p_values)

    def verdict(self) -> str:
        """A sentence on which methods beat the better of the two naive forecasts, since either can be easy to beat."""
        baseline = min((name for name in NAIVE if name in self.results), key=self._error)
        p_values = self._p_values(baseline)
        if np.isnan(list(p_values.values())).all():
            return f"{self.cases} forecasts of {self._horizon} step(s) are too few to tell a lead from chance."
        ahead = [row.method for row in self.rows if self._error(row.method) < self._error(baseline)]
        if winners := [name for name in ahead if p_values[name] < 0.05]:
            return f"Significantly better than {NAIVE[baseline]}, the stronger naive forecast: {', '.join(winners)}."
        close = f" The lead of {', '.join(ahead)} could be chance." if ahead else ""
        return f"Nothing beats {NAIVE[baseline]} significantly.{close}"

    def write(self, folder: Path, title: str) -> Path:
        """Writes the leaderboard and the page, and returns the path of the page."""
        images = [as_png(self._skills()), as_png(self._forecasts())]
        template = templates_of("compare").get_template("one_series.html")
        page = template.render(board=self, header=HEADER, title=title, images=images)
        with writing(folder):
            write_leaderboard(folder, self.rows, self.recommended)
            (folder / "index.html").write_text(page, encoding="utf-8")
        return folder / "index.html"

    def _loss(self, table: Mapping[str, Array]) -> Array:
        """The mean absolute error of each forecast, over those of its steps and targets that were scored."""
        shape = (-1, self._horizon * self.series.targets)
        errors = np.abs(table["actual"] - table["forecast"]).reshape(shape)
        is_scored = ~np.isnan(table["actual"]).reshape(shape)
        kept = is_scored.any(axis=1)
        return errors[kept].mean(axis=1, where=is_scored[kept])

    def _error(self, name: str) -> float:
        return float(self._losses[name].mean())

    def _p_values(self, baseline: str) -> dict[str, float]:
        others = {name: losses for name, losses in self._losses.items() if name != baseline}
        raw = [diebold_mariano(losses, self._losses[baseline], self._horizon)[1] for losses in others.values()]
        return dict(zip(others, holm(raw).tolist(), strict=True))

    def _row(self, name: str, p: float) -> BacktestRow:
        result = self.results[name]
        scale = self._error(REFERENCE) or np.nan
        saved = (self._losses[REFERENCE] - self._losses[name]) / scale
        skill = float(saved.mean())
        reach = serial_half_width(saved, self._horizon)
        mase, rmse, seconds = (result.metrics.get(each, np.nan) for each in ("mase", "rmse", "elapsed_seconds"))
        return BacktestRow(name, mase, rmse, skill, skill - reach, skill + reach, p, seconds, result.id)

    def _skills(self) -> Figure:
        figure, [axes] = panels(height=0.8 + 0.25 * len(self.rows))
        skills = [(row.skill_low, row.skill, row.skill_high) for row in self.rows]
        draw_intervals(axes, [row.method for row in self.rows], skills)
        axes.axvline(0, color=GREY)
        axes.set_xlabel("skill in %; to the right is better")
        axes.set_xlim(max(axes.get_xlim()[0], -200), 100)
        return figure

    def _forecasts(self) -> Figure:
        """Plot a panel for each method: its last 150 forecasts of the first target at full horizon, and the actuals."""
        figure, every = panels(math.ceil(len(self.rows) / 2), 2, height=1.7, sharex=True, sharey=True)
        # Fitting the margins of so many panels would take longer than most methods.
        height = figure.get_figheight()
        figure.set_layout_engine(None)
        figure.subplots_adjust(0.07, 0.65 / height, 0.99, 1 - 0.3 / height, wspace=0.04, hspace=0.3)
        for axes, row in zip(every, self.rows, strict=False):
            table = self._tables[row.method]
            shown = np.flatnonzero((table["step"] == self._horizon) & (table["target"] == 0))[-150:]
            rows = table["row"][shown].astype(int)
            times = rows if self.series.time is None else self.series.time[rows]
            actual = table["actual"][shown]
            axes.plot(times, actual, color=GREY, linewidth=1)
            axes.plot(times, table["forecast"][shown], linewidth=1)
            axes.set_title(row.method, loc="left", fontsize=10, parse_math=False, y=1)
            axes.tick_params("x", labelrotation=0 if self.series.time is None else 30)
        for axes in every[len(self.rows) :]:
            axes.set_visible(False)
        return figure
