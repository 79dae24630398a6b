"""A finished job, as read back from its folder."""

from __future__ import annotations

import csv
import io
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.runner.config.settings import flattened
from tsrepro.runner.scenarios.protocol import NO_MODEL

HEADLINE = (
    "mse",
    "rmse",
    "mase",
    "cmf_train",
    "cmf_test",
    "rho",
    "owa",
    "identification_rate",
    "elapsed_seconds",
    "gpu_seconds",
)


RUN_AGAIN = "Delete its folder to have the job run again."
IN_SAMPLE = "Scored in sample, on the rows that it was trained on. That is no test of forecasting."
READS_TEST_VALUES = "Each forecast was corrected with the test value that it forecasts. That is no test of forecasting."
BUDGETS = ("paper", "quick", "smoke")  # from the highest to the lowest


class DamagedError(InputError):
    """A file of the result `job_id` cannot be read."""

    job_id = ""


@dataclass(frozen=True, eq=False)
class Result:
    """A finished job. `metrics` are the means of `per_repeat`."""

    folder: Path
    id: str
    choices: dict[str, str]
    experiment: str
    config: dict[str, Any]
    metrics: dict[str, float]
    per_repeat: dict[str, Array]
    provenance: dict[str, Any]
    details: Sequence[str] = ()  # settings that tell it from its neighbours in a sweep
    reading: str | None = None  # the paper's reading under which the job was first run
    budget: str = ""  # the budget of the sweep through which it was looked up, if any

    @property
    def repeats(self) -> int:
        return self.config["repeats"]

    @property
    def effort(self) -> tuple[int, int]:
        """A key that sorts results by their budget, and then by their repeats. The largest of each comes last."""
        return -BUDGETS.index(self.budget), self.repeats

    @property
    def title(self) -> str:
        return " ".join([self.name, *self.details])

    @property
    def name(self) -> str:
        return name_of(self.choices)

    @property
    def in_sample(self) -> bool:
        """Whether the model was scored on the rows that it was trained on."""
        return self.config.get("scenario", {}).get("_target_", "").endswith(".InSample")

    @property
    def caveat(self) -> str:
        """Why this result's errors are not a test of forecasting. Empty for a result whose errors are such a test."""
        if self.config.get("scenario", {}).get("_target_", "").endswith(".TrueClassOracle"):
            return READS_TEST_VALUES
        return IN_SAMPLE if self.in_sample else ""

    @property
    def settings(self) -> dict[str, Any]:
        """The config by dotted keys, such as `model.hidden`."""
        return flattened(self.config)

    @property
    def diverged(self) -> int:
        """The number of repeats whose MSE is not finite. With any such repeat, the mean is not finite either."""
        return int(np.sum(~np.isfinite(self.per_repeat.get("mse", []))))

    def curves(self) -> dict[str, Array]:
        """The result's curves by name, each of shape (repeats, points). A shorter repeat is padded with NaN."""
        return self._arrays("curves.npz")

    def model(self) -> dict[str, Array]:
        """The first repeat's trained state, its scaling, and the end of its series."""
        arrays = self._arrays("model.npz")
        if NO_MODEL in arrays:
            raise InputError(f"Job {self.id} has no stored model: {arrays[NO_MODEL]}")
        return arrays

    def table(self, name: str) -> dict[str, Array]:
        """The columns of one of the result's CSV files."""
        return {title: _numbers_or_text(column.tolist()) for title, column in self.table_as_text(name).items()}

    def table_as_text(self, name: str) -> dict[str, Array]:
        with _reading(file := self.folder / f"{name}.csv"):
            text = file.read_text(encoding="utf-8-sig")
            if not text.endswith("\n"):
                raise ValueError("its last line is cut short")
            rows = filter(None, csv.reader(io.StringIO(text)))
            return {column[0]: np.array(column[1:], dtype=object) for column in zip(*rows, strict=True)}

    def _arrays(self, name: str) -> dict[str, Array]:
        with _reading(file := self.folder / name), file.open("rb") as stream:
            return dict(np.load(stream))


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, EOFError, BadZipFile, zlib.error) as error:
        damage = DamagedError(f"{file} is damaged ({type(error).__name__}: {error}). {RUN_AGAIN}")
        damage.job_id = file.parent.name
        raise damage from error


def name_of(choices: Mapping[str, str]) -> str:
    return f"{choices['dataset']} {method_of(choices)} {choices['scenario']}"


def method_of(choices: Mapping[str, str]) -> str:
    return choices["model"] if choices["trainer"] == "direct" else f"{choices['model']}-{choices['trainer']}"


def _numbers_or_text(texts: Sequence[str]) -> Array:
    try:
        return np.array(texts, dtype=float)
    except ValueError:
        return np.array(texts)
