"""One forecast from a stored model: its values, what the user should know about them, and its files."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from tsrepro.data.errors import writing
from tsrepro.data.series import Series
from tsrepro.runner.display.escaping import escape_csv
from tsrepro.runner.display.forecast_plot import plot_forecast
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.trained_model import RunawayWarning, TrainedModel


class Forecast:
    """A forecast by a job's stored model, which continues the `newer` series, or else the job's own.

    `runaways` has a warning if the forecast moves further from the series than any trend could explain.
    """

    def __init__(
        self, result: Result, newer: Series | None, horizon: int, levels: Sequence[float], allow_negative: bool
    ) -> None:
        model = TrainedModel(result)
        with warnings.catch_warnings(record=True, action="always", category=RunawayWarning) as caught:
            self._frame = model.forecast(horizon, newer, levels, allow_negative)
        self.runaways = [str(each.message) for each in caught if each.category is RunawayWarning]
        self.series = newer or model.ending
        self._result = result
        self._levels = levels

    def caveats(self) -> Iterator[str]:
        horizon = len(self._frame)
        if self._levels and horizon > (tested := self._result.config["scenario"]["horizon"]):
            yield (
                f"The job was tested {tested} step(s) ahead, and later intervals widen as for a random walk. "
                f"With scenario.horizon={horizon}, they are measured instead."
            )
        if self.series.time is not None and self._frame.index.name == "row":
            yield "The dates follow no calendar and cannot be continued, so the forecast goes by row number."

    def as_csv(self) -> str:
        return self._frame.rename(columns=escape_csv).to_csv(float_format="%.10g", lineterminator="\n")

    def save(self, folder: Path) -> Path:
        """Writes the CSV file and a plot of the same name, and returns the path of the former."""
        file = folder / f"{self._result.id}-{self.series.checksum[:6]}-{len(self._frame)}.csv"
        with writing(folder):
            file.write_text(self.as_csv(), encoding="utf-8")
            plot_forecast(self.series, self._frame, self._levels).savefig(file.with_suffix(".png"))
        return file
