"""Finds data files: in the user's data folder, else in the cache, else by download. Always verified."""

from __future__ import annotations

import csv
import hashlib
import os
import sys
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

import pooch

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError, MissingDataError, suggest

_TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class Source:
    """A public file: its path below the data folder, its digest and where it is published.

    The digest is a sha256 or, where none is known, `git:` and the file's blob id.
    """

    path: str
    digest: str
    url: str

    def matches(self, file: Path) -> bool:
        start = hashlib.sha1(b"blob %d\0" % file.stat().st_size) if self.digest.startswith("git:") else hashlib.sha256()
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, lambda: start).hexdigest() == self.digest.removeprefix("git:")

    def fetch(self) -> Path:
        """A verified local copy."""
        if (folder := os.environ.get("TSREPRO_DATA_DIR")) and (own := Path(folder) / self.path).is_file():
            if not self.matches(own):
                raise self._missing(f"{own} is corrupt: its checksum is not {self.digest}")
            return own
        cached = cache_folder() / self.path
        if cached.is_file() and self.matches(cached):
            return cached
        if os.environ.get("TSREPRO_OFFLINE", "0") not in ("", "0"):
            problem = f"{cached} is corrupt" if cached.exists() else f"{self.path} is missing"
            raise self._missing(f"{problem}, and TSREPRO_OFFLINE forbids downloads")
        return self._download(cached)

    def _download(self, target: Path) -> Path:
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            print(f"Downloading {self.url}", file=sys.stderr)
            with replacing(target) as draft:
                pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(self.url, str(draft), None)
                if not self.matches(draft):
                    raise self._missing(f"The download of {self.path} is corrupt: its checksum is not {self.digest}")
        except OSError as error:
            raise self._missing(f"{self.path} could not be downloaded ({error})") from error
        return target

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
    return {row["path"]: Source(**row) for row in csv.DictReader(lines, delimiter="\t")}


def fetch(path: str) -> Path:
    """A verified local copy of the registered file `path`."""
    if path not in registry():
        raise InputError(f"'{path}' is not a registered data file. {suggest(path, registry())}")
    return registry()[path].fetch()
