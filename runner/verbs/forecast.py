"""`forecast`: continue a series from a stored model."""

from __future__ import annotations

import warnings
from argparse import Namespace

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    of_file = [word for word in options.words if word.startswith("dataset.")]
    words = [word for word in options.words if word not in of_file]
    settings = settings_of(words, job="", horizon="", level="", output_dir="outputs")
    if not settings["job"] or not settings["horizon"].isdecimal():
        raise InputError("Say which model and how many rows ahead: job=ID horizon=N. A job prints its id.")
    levels = _levels(settings["level"])
    store = Store(settings["output_dir"])
    result = store.find(settings["job"])

    from tsrepro.runner.display.escaping import escape_csv
    from tsrepro.runner.display.forecast_plot import continuation
    from tsrepro.runner.storage.newer import read_file
    from tsrepro.runner.storage.trained_model import RunawayWarning, TrainedModel

    model = TrainedModel(result)
    newer = read_file(of_file, result, composer) if of_file else None
    series = newer or model.ending
    if series.description:
        log.print(series.description)
    horizon = int(settings["horizon"])
    with warnings.catch_warnings(record=True, action="always", category=RunawayWarning) as caught:
        forecast = model.forecast(horizon, newer, levels)
    runaways = [str(each.message) for each in caught if each.category is RunawayWarning]
    if levels and horizon > (tested := result.config["scenario"]["horizon"]):
        log.print(
            f"The job was tested {tested} step(s) ahead, and later intervals widen as for a random walk. "
            f"With scenario.horizon={horizon}, they are measured.",
            style="yellow",
        )
    if levels and result.in_sample:
        log.print("The job was scored in sample, so these intervals are too narrow.", style="yellow")
    if series.time is not None and forecast.index.name == "row":
        log.print("The dates keep no calendar and cannot be continued, so the forecast goes by row.", style="yellow")
    text = forecast.rename(columns=escape_csv).to_csv(float_format="%.10g", lineterminator="\n")
    print(text, end="")
    stem = store.root / "forecasts" / f"{result.id}-{series.checksum[:6]}-{len(forecast)}"
    with writing(stem.parent):
        stem.with_suffix(".csv").write_text(text, encoding="utf-8")
        continuation(series, forecast, levels).savefig(stem.with_suffix(".png"))
    log.print(f"Files: {stem}.csv and .png")
    for message in runaways:
        log.print(message, style="red")
    return 1 if runaways else 0


def _levels(text: str) -> list[float]:
    try:
        return sorted({float(each) for each in text.strip("[]").split(",") if each})
    except ValueError as error:
        raise InputError(f"level={text} is not valid: expected percentages, such as 80,95.") from error
