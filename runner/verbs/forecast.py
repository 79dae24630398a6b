"""`forecast`: continue a series from a stored model."""

from __future__ import annotations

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
    settings = settings_of(words, job="", horizon="", output_dir="outputs")
    if not settings["job"] or not settings["horizon"].isdecimal():
        raise InputError("Say which model and how many rows ahead: job=ID horizon=N. A job prints its id.")
    store = Store(settings["output_dir"])
    result = store.find(settings["job"])

    from tsrepro.runner.report.continuation import continuation
    from tsrepro.runner.report.formats import escape_csv
    from tsrepro.runner.storage.newer import read_file
    from tsrepro.runner.storage.trained_model import TrainedModel

    model = TrainedModel(result)
    newer = read_file(of_file, result, composer) if of_file else None
    series = newer or model.ending
    if series.description:
        log.print(series.description)
    forecast = model.forecast(int(settings["horizon"]), newer)
    if series.time is not None and forecast.index.name == "row":
        log.print("The dates keep no calendar and cannot be continued, so the forecast goes by row.", style="yellow")
    text = forecast.rename(columns=escape_csv).to_csv(float_format="%.10g", lineterminator="\n")
    print(text, end="")
    stem = store.root / "forecasts" / f"{result.id}-{series.checksum[:6]}-{len(forecast)}"
    with writing(stem.parent):
        stem.with_suffix(".csv").write_text(text, encoding="utf-8")
        continuation(series, forecast).savefig(stem.with_suffix(".png"))
    log.print(f"Files: {stem}.csv and .png")
    return 0
