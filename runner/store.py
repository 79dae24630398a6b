"""The result store: one folder a job, which appears whole or not at all."""

from __future__ import annotations

import csv
import io
import json
import math
import os
import shutil
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock

from tsrepro.data.errors import InputError, writing
from tsrepro.data.series import Array
from tsrepro.runner.scenarios.protocol import Outcome

FORMAT = 1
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
_RUN_AGAIN = "Delete its folder to have the job run again."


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

    @property
    def title(self) -> str:
        return " ".join([self.name, *self.details])

    @property
    def name(self) -> str:
        return name_of(self.choices)

    @property
    def settings(self) -> dict[str, Any]:
        """The config by dotted keys, such as `model.hidden`."""
        return _flat(self.config)

    @property
    def diverged(self) -> int:
        """The repeats whose MSE is not finite. They make its mean so too."""
        return int(np.sum(~np.isfinite(self.per_repeat.get("mse", []))))

    def curves(self) -> dict[str, Array]:
        """Each of shape (repeats, points); a repeat with fewer points is padded with NaN."""
        return self._arrays("curves.npz")

    def model(self) -> dict[str, Array]:
        """The first repeat's trained state, its scaling, and the end of its series."""
        return self._arrays("model.npz")

    def table(self, name: str) -> dict[str, Array]:
        """The columns of one of the result's CSV files."""
        with _reading(file := self.folder / f"{name}.csv"):
            text = file.read_text(encoding="utf-8-sig")
            if not text.endswith("\n"):
                raise ValueError("its last line is cut short")
            rows = filter(None, csv.reader(io.StringIO(text)))
            return {column[0]: _numbers_or_text(column[1:]) for column in zip(*rows, strict=True)}

    def _arrays(self, name: str) -> dict[str, Array]:
        with _reading(file := self.folder / name), file.open("rb") as stream:
            return dict(np.load(stream))


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, EOFError, BadZipFile, zlib.error) as error:
        raise InputError(f"{file} is damaged ({type(error).__name__}: {error}). {_RUN_AGAIN}") from error


def name_of(choices: Mapping[str, str]) -> str:
    return f"{choices['dataset']} {method_of(choices)} {choices['scenario']}"


def method_of(choices: Mapping[str, str]) -> str:
    return choices["model"] if choices["trainer"] == "direct" else f"{choices['model']}-{choices['trainer']}"


def write_json(file: Path, content: Any) -> None:
    """Replace `file` in one step. JSON has no NaN or infinity, so those are written as text."""
    draft = file.with_name(f".{uuid.uuid4().hex}")
    with draft.open("w", encoding="utf-8") as stream:
        json.dump(_finite(content), stream, indent=1, allow_nan=False)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(file)


@contextmanager
def reading_json(file: Path, remedy: str) -> Iterator[dict[str, Any]]:
    """The content of `file`, which is named if it, or what the caller takes from it, is not as expected."""
    try:
        content = json.loads(file.read_text(encoding="utf-8-sig"))
        if (found := content["format"]) <= FORMAT:
            yield content
            return
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{file} is damaged ({type(error).__name__}: {error}). {remedy}") from error
    raise InputError(f"{file} has format {found}, and this tsrepro reads up to {FORMAT}. Upgrade it.")


class Store:
    def __init__(self, output_dir: str | Path) -> None:
        self.root = Path(str(output_dir)).expanduser().absolute()
        self.results = self.root / "results"

    def __contains__(self, job_id: str) -> bool:
        return (self.results / job_id / "result.json").is_file()

    def is_done(self, job_id: str) -> bool:
        """Stored, with no diverged repeat."""
        return job_id in self and not self.load(job_id).diverged

    def was_cut_off(self, job_id: str) -> bool:
        """Whether a process is at the job, or died at it."""
        return (self._partial(job_id) / "running").exists()

    @contextmanager
    def working_on(self, job_id: str) -> Iterator[Path]:
        """Wait until no other process is at the job. Gives a folder that lasts until the job is done."""
        folder = self._partial(job_id)
        with ExitStack() as stack:
            with writing(folder.parent):
                stack.enter_context(FileLock(self.root / ".locks" / job_id))
                folder.mkdir(exist_ok=True)
                (folder / "running").touch()
            try:
                yield folder
            finally:
                (folder / "running").unlink(missing_ok=True)
            if self.is_done(job_id):
                shutil.rmtree(folder, ignore_errors=True)

    def _partial(self, job_id: str) -> Path:
        return self.root / "partial" / job_id

    def ids(self) -> list[str]:
        return sorted(file.parent.name for file in self.results.glob("[!.]*/result.json"))

    def load(self, job_id: str) -> Result:
        folder = self.results / job_id
        with reading_json(folder / "result.json", _RUN_AGAIN) as record:
            return Result(
                folder=folder,
                details=record.get("details", ()),
                metrics={name: float(value) for name, value in record["metrics"].items()},
                per_repeat={name: np.array(values, dtype=float) for name, values in record["per_repeat"].items()},
                **{key: record[key] for key in ("id", "choices", "experiment", "config", "provenance")},
            )

    def find(self, start: str) -> Result:
        """The one result whose id begins with `start`."""
        found = [job_id for job_id in self.ids() if job_id.startswith(start)]
        if len(found) != 1:
            raise InputError(f"{len(found) or 'No'} jobs in {self.root} have an id that begins with '{start}'.")
        return self.load(found[0])

    def readable(self, job_ids: Iterable[str]) -> Iterator[Result]:
        """Passes over results that are absent or damaged, for callers that have reported them already."""
        for job_id in job_ids:
            with suppress(InputError, FileNotFoundError):
                yield self.load(job_id)

    def save(
        self,
        job_id: str,
        record: Mapping[str, Any],
        outcomes: Sequence[Outcome],
        add_files: Callable[[Path], None],
    ) -> Result:
        names = dict.fromkeys(name for outcome in outcomes for name in outcome.metrics)
        per_repeat = {name: [float(each.metrics.get(name, math.nan)) for each in outcomes] for name in names}
        metrics = {name: sum(values) / len(values) for name, values in per_repeat.items()}
        draft, folder = self._partial(job_id) / uuid.uuid4().hex, self.results / job_id
        with writing(self.results):
            try:
                draft.mkdir(parents=True)
                _write_arrays(draft, outcomes)
                add_files(draft)
                content = {
                    "format": FORMAT,
                    "id": job_id,
                    **record,
                    "metrics": metrics,
                    "per_repeat": per_repeat,
                }
                write_json(draft / "result.json", content)
                self._publish(draft, folder)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return self.load(job_id)

    def _publish(self, draft: Path, folder: Path) -> None:
        try:
            draft.rename(folder)
        except OSError:
            if self.is_done(folder.name):  # another process finished the same job first
                return
            folder.rename(old := draft.with_suffix(".old"))  # it diverged, or its result.json was deleted
            draft.rename(folder)
            shutil.rmtree(old)


def _write_arrays(folder: Path, outcomes: Sequence[Outcome]) -> None:
    curves: dict[str, Any] = {}
    for name in outcomes[0].curves:
        rows = [outcome.curves.get(name, np.empty(0)) for outcome in outcomes]
        curves[name] = np.full((len(rows), max(map(len, rows))), np.nan)
        for padded, row in zip(curves[name], rows, strict=True):
            padded[: len(row)] = row
    np.savez_compressed(folder / "curves.npz", allow_pickle=False, **curves)
    np.savez(folder / "model.npz", allow_pickle=False, **outcomes[0].model)
    tables = dict(outcomes[0].tables)
    if names := list(outcomes[0].candidates):
        counts = [len(outcome.candidates["name"]) for outcome in outcomes]
        tables["candidates"] = {"repeat": np.repeat(np.arange(len(outcomes)) + 1, counts)} | {
            name: np.concatenate([outcome.candidates[name] for outcome in outcomes]) for name in names
        }
    for name, columns in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows([list(columns), *zip(*(c.tolist() for c in columns.values()), strict=True)])


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_finite(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _numbers_or_text(texts: Sequence[str]) -> Array:
    try:
        return np.array(texts, dtype=float)
    except ValueError:
        return np.array(texts)


def _flat(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat
