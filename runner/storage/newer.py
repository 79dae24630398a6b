"""Reads newer data for a stored model to continue. If the model's job read a file, the same settings are used."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import plain
from tsrepro.data.files.dataset import OwnFile
from tsrepro.data.files.frames import as_parquet
from tsrepro.data.series import Series
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override, parsable
from tsrepro.runner.config.plugins import build
from tsrepro.runner.storage.result import Result


def read_file(words: Sequence[str], result: Result, composer: Composer) -> Series:
    """The series in the file that `words` describe, which are the user's `dataset.` settings."""
    series = _reader(words, result, composer).load(np.random.default_rng())
    if not any(word.startswith("dataset.target=") for word in words):
        _check_columns(series, result, "name the column with dataset.target")
    return series


def read_frame(data: pd.Series | pd.DataFrame, result: Result) -> Series:
    content = as_parquet(data, name=result.provenance["data"]["columns"][0])
    series = _reader(["dataset.path=unused"], result, Composer()).read(content)
    _check_columns(series, result, "rename the column")
    return series


def _reader(words: Sequence[str], result: Result, composer: Composer) -> OwnFile:
    kept = result.config["dataset"] if result.choices["dataset"] == "csv" else {}
    overrides = [override(f"dataset.{key}", value) for key, value in kept.items()]
    settings = composer.settings(["dataset=csv", *overrides, *map(parsable, words)])
    return build("dataset", settings.arguments("dataset"))


def _check_columns(series: Series, result: Result, advice: str) -> None:
    trained = result.provenance["data"]["columns"]
    if result.choices["dataset"] == "csv" and list(map(plain, series.columns)) != list(map(plain, trained)):
        raise InputError(
            f"The model was trained on {', '.join(trained)}, and the newer data give {', '.join(series.columns)}. "
            f"If they are the same thing, {advice}."
        )
