"""Checkpoints: finished pieces of a long job, saved so that a run that was killed need not compute them again."""

from __future__ import annotations

import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import writing
from tsrepro.data.series import Array


@dataclass(frozen=True)
class Checkpoints:
    """Named sets of arrays in `folder`. Without a folder, nothing is kept."""

    folder: Path | None = None

    def get(self, name: str) -> dict[str, Array] | None:
        """The arrays stored under `name`, or None if they are absent or damaged."""
        if self.folder is None:
            return None
        try:
            with (self.folder / f"{name}.npz").open("rb") as stream:
                return dict(np.load(stream))
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None

    def put(self, name: str, arrays: Mapping[str, Any]) -> None:
        if self.folder is not None:
            with writing(self.folder), replacing(self.folder / f"{name}.npz") as draft:
                np.savez(draft, allow_pickle=False, **arrays)
