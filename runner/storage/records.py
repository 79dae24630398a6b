"""Reference records: what the report needs of a result, small enough to commit and to ship.

A paper has a file for each reading and sweep, `records/READING/SWEEP.json.gz`, which maps the points' keys to records.
"""

from __future__ import annotations

import gzip
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import writing
from tsrepro.data.series import Array
from tsrepro.runner.storage.json_files import FORMAT, reading_json
from tsrepro.runner.storage.result import Result

_DIGITS = 7
_COPIED = ("id", "choices", "details", "experiment", "reading", "budget", "config", "provenance")


class IncompleteError(LookupError):
    """A claim or figure needs a result, or a part of one, that is not at hand."""


class Partial(dict[str, Any]):
    """A dict that raises `IncompleteError` for a missing key, since a record keeps only a part of a result."""

    def __missing__(self, name: str) -> Any:
        raise IncompleteError(name)


@dataclass(frozen=True)
class Excerpt:
    """The curves (repeats, points) and the tables' columns that a record keeps. They may be thinned."""

    curves: Mapping[str, ArrayLike] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, ArrayLike]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Record(Result):
    """A result with every repeat's metrics, an excerpt of its curves and tables, and no model."""

    excerpt: Excerpt = field(default_factory=Excerpt)

    @classmethod
    def of(cls, per_repeat: Mapping[str, ArrayLike], excerpt: Excerpt | None = None, **fields: Any) -> Record:
        """A record with these metrics. All other fields are optional, so published values can be made into one too."""
        samples = Partial({name: np.array(values, dtype=float, ndmin=1) for name, values in per_repeat.items()})
        means = Partial({name: float(values.mean()) for name, values in samples.items()})
        repeats = max(map(len, samples.values()), default=1)
        blank: dict[str, Any] = {"id": "", "experiment": "", "budget": "paper"}
        blank |= {"choices": Partial(), "config": Partial(repeats=repeats), "provenance": Partial()}
        return cls(Path(), metrics=means, per_repeat=samples, excerpt=excerpt or Excerpt(), **(blank | fields))

    def curves(self) -> dict[str, Array]:
        return Partial({name: np.array(curve, dtype=float) for name, curve in self.excerpt.curves.items()})

    def table(self, name: str) -> dict[str, Array]:
        columns = Partial(self.excerpt.tables)[name]
        return Partial({column: np.array(values, dtype=float) for column, values in columns.items()})

    def model(self) -> dict[str, Array]:
        return Partial()


def as_stored(result: Result, excerpt: Excerpt) -> dict[str, Any]:
    """The record of `result`, as it stands in a file."""
    stored = {name: getattr(result, name) for name in _COPIED}
    numbers = {"per_repeat": result.per_repeat, "curves": excerpt.curves, "tables": excerpt.tables}
    return json.loads(json.dumps(stored | _rounded(numbers)))


def read_file(file: Path) -> dict[str, dict[str, Any]]:
    """The records in `file` as plain dicts, by their points' keys. Empty if the file does not exist."""
    if not file.exists():
        return {}
    with reading_json(file, "Install tsrepro again, or restore the file from version control.") as content:
        return dict(content["records"])


def write_file(file: Path, stored: Mapping[str, Any]) -> None:
    """Write a file of records. The same records always give the same bytes."""
    content = {"format": FORMAT, "records": dict(sorted(stored.items()))}
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    with writing(file.parent), replacing(file) as draft:
        draft.write_bytes(gzip.compress(text.encode(), mtime=0))


def file_of(folder: Path, reading: str, sweep: str) -> Path:
    return folder / "records" / reading / f"{sweep}.json.gz"


def records_in(folder: Path, reading: str) -> dict[str, Result]:
    """All records of one reading, by their points' keys, from the `folder` of a paper."""
    files = sorted(folder.glob(f"records/{reading}/*.json.gz"))
    return {key: from_stored(stored) for file in files for key, stored in read_file(file).items()}


def from_stored(stored: Mapping[str, Any]) -> Record:
    excerpt = Excerpt(stored["curves"], stored["tables"])
    return Record.of(stored["per_repeat"], excerpt, **{name: stored[name] for name in _COPIED})


def _rounded(value: Any) -> Any:
    """`value` with every number in its nested mappings and arrays rounded to `_DIGITS` significant digits.

    JSON has no NaN or infinity, so those become text.
    """
    if isinstance(value, Mapping):
        return {key: _rounded(each) for key, each in value.items()}
    if np.ndim(value):
        return [_rounded(each) for each in np.asarray(value).tolist()]
    if not math.isfinite(value):
        return str(value)
    return int(value) if float(value).is_integer() and abs(value) < 1e9 else float(f"{value:.{_DIGITS}g}")
