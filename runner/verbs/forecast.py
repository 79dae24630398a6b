"""`forecast`: continue a series from a stored model."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

import numpy as np

from tsrepro.data.errors import InputError, writing
from tsrepro.data.files.cells import plain
from tsrepro.data.series import Series
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override, parsable
from tsrepro.runner.config.plugins import build
from tsrepro.runner.display.console import log
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    of_file = [word for word in options.words if word.startswith("dataset.")]
    words = [word for word in options.words if word not in of_file]
    settings = settings_of(words, job="", horizon="", output_dir="outputs")
    if not settings["job"] or not settings["horizon"].isdecimal():
        raise InputError("Say which model and how many rows ahead: job=ID horizon=N. A job prints its id.")
    store = Store(settings["output_dir"])
    result = store.find(settings["job"])

    from tsrepro.runner.report.continuation import continuation
    from tsrepro.runner.report.formats import escape_csv
    from tsrepro.runner.storage.trained_model import TrainedModel

    model = TrainedModel(result)
    newer = _newer(result, of_file, composer) if of_file else None
    forecast = model.forecast(int(settings["horizon"]), newer)
    text = forecast.rename(columns=escape_csv).to_csv(float_format="%.10g", lineterminator="\n")
    print(text, end="")
    series = newer or model.ending
    stem = store.root / "forecasts" / f"{result.id}-{series.checksum[:6]}-{len(forecast)}"
    with writing(stem.parent):
        stem.with_suffix(".csv").write_text(text, encoding="utf-8")
        continuation(series, forecast).savefig(stem.with_suffix(".png"))
    log.print(f"Files: {stem}.csv and .png")
    return 0


def _newer(result: Result, words: Sequence[str], composer: Composer) -> Series:
    """The file, read with the job's settings if that read a file too."""
    from_file = result.choices["dataset"] == "csv"
    kept = [override(f"dataset.{key}", value) for key, value in result.config["dataset"].items() if from_file]
    settings = composer.settings(["dataset=csv", *kept, *map(parsable, words)])
    series = build("dataset", settings.arguments("dataset")).load(np.random.default_rng())
    columns, named = result.provenance["data"]["columns"], any(word.startswith("dataset.target=") for word in words)
    if from_file and not named and list(map(plain, series.columns)) != list(map(plain, columns)):
        raise InputError(
            f"The model was trained on {', '.join(columns)}, and this file gives {', '.join(series.columns)}. "
            "If they are the same thing, name the column with dataset.target."
        )
    return series
