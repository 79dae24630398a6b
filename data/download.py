"""Finds data files: in the user's data folder, else in the cache, else by download. Always verified."""

from __future__ import annotations

import csv
import hashlib
import os
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

import pooch

from tsrepro.data.errors import InputError, MissingDataError, suggest

_TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class Source:
    """A public file: its path below the data folder, its sha256 and where it is published."""

    path: str
    sha256: str
    url: str

    def matches(self, file: Path) -> bool:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == self.sha256

    def fetch(self) -> Path:
        """A verified local copy."""
        if (folder := os.environ.get("TSREPRO_DATA_DIR")) and (own := Path(folder) / self.path).is_file():
            if not self.matches(own):
                raise self._missing(f"{own} is corrupt: its sha256 is not {self.sha256}")
            return own
        cached = cache_folder() / self.path
        if cached.is_file() and self.matches(cached):
            return cached
        if os.environ.get("TSREPRO_OFFLINE", "0") not in ("", "0"):
            problem = f"{cached} is corrupt" if cached.exists() else f"{self.path} is missing"
            raise self._missing(f"{problem}, and TSREPRO_OFFLINE forbids downloads")
        return self._download(cached)

    def _download(self, target: Path) -> Path:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        try:
            # pooch moves a download into place only when it is whole, so workers may race.
            target.parent.mkdir(parents=True, exist_ok=True)
            file = pooch.retrieve(self.url, self.sha256, target.name, target.parent, downloader=downloader)
        except OSError as error:
            raise self._missing(f"{self.path} could not be downloaded ({error})") from error
        except ValueError as error:
            raise self._missing(f"The download of {self.path} is corrupt: its sha256 is not {self.sha256}") from error
        return Path(file)

    def _missing(self, problem: str) -> MissingDataError:
        return MissingDataError(
            f"{problem}. Run `tsrepro fetch` with a network, or save {self.url} as {self.path} "
            "in the folder that TSREPRO_DATA_DIR names."
        )


def cache_folder() -> Path:
    return Path(os.environ.get("TSREPRO_CACHE_DIR") or pooch.os_cache("tsrepro"))


@cache
def registry() -> dict[str, Source]:
    lines = files("tsrepro.data").joinpath("registry.tsv").read_text(encoding="utf-8").splitlines()
    return {
        row["path"]: Source(row["path"], row["sha256"], row["url"]) for row in csv.DictReader(lines, delimiter="\t")
    }


def fetch(path: str) -> Path:
    """A verified local copy of the registered file `path`."""
    if path not in registry():
        raise InputError(f"'{path}' is not a registered data file. {suggest(path, registry())}")
    return registry()[path].fetch()
