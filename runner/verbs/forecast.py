"""`forecast`: continue a series from a stored model."""

from __future__ import annotations

from argparse import Namespace

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import one_of, settings_of


def main(options: Namespace) -> int:
    """Print and save a forecast from the stored model of `job=`. Returns 1 if the forecast runs away."""
    composer = Composer.of(options)
    of_file = [word for word in options.words if word.startswith("dataset.")]
    words = [word for word in options.words if word not in of_file]
    settings = settings_of(words, job="", horizon="", level="", allow_negative="false", output_dir="outputs")
    if not settings["job"] or not settings["horizon"].isdecimal():
        raise InputError("Say which model and how many rows ahead: job=ID horizon=N. A job prints its id.")
    levels = _levels(settings["level"])
    allow_negative = one_of(settings, "allow_negative", "true", "false") == "true"
    store = Store(settings["output_dir"])
    result = store.find(settings["job"])

    # These load pandas and Matplotlib, which a mistyped command need not wait for.
    from tsrepro.runner.compare.forecast import Forecast
    from tsrepro.runner.storage.newer import read_file

    newer = read_file(of_file, result, composer) if of_file else None
    forecast = Forecast(result, newer, int(settings["horizon"]), levels, allow_negative)
    if forecast.series.description:
        log.print(forecast.series.description)
    for caveat in forecast.caveats():
        log.print(caveat, style="yellow")
    print(forecast.as_csv(), end="")
    log.print(f"Files: {forecast.save(store.root / 'forecasts')} and .png")
    for message in forecast.runaways:
        log.print(message, style="red")
    return 1 if forecast.runaways else 0


def _levels(text: str) -> list[float]:
    try:
        return sorted({float(each) for each in text.strip("[]").split(",") if each})
    except ValueError as error:
        raise InputError(f"level={text} is not valid: expected percentages, such as 80,95.") from error
