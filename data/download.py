"""Finds data files: in the user's data folder, else in the cache, else by download. Always verified."""

from __future__ import annotations

import csv
import hashlib
import os
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

import pooch

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError, MissingDataError, suggest

_TIMEOUT_SECONDS = 30
_PAUSES = (1, 4, 16)  # the seconds before each further attempt
_LONGEST_PAUSE = 60  # whatever a server asks for
_TRANSIENT_STATUSES = {408, 429, 500, 502, 503, 504}  # HTTP's codes for a timeout, too many requests and a busy server

# By folder, the file that its loader reads instead if the folder's own files cannot be had.
_FALLBACKS = {"m4_daily/tsml": "m4_daily/official/Daily-train.csv"}

_unreachable_hosts: set[str] = (
    set()
)  # hosts that get no retries until they answer again, or every job would wait for them


@dataclass(frozen=True)
class Source:
    """A public file: its path below the data folder, its digest and where it is published.

    The digest is a sha256 or, where none is known, `git:` and the file's blob id.
    """

    path: str
    digest: str
    url: str

    @property
    def fallback(self) -> Source | None:
        """The file that a loader reads if this one cannot be had."""
        path = _FALLBACKS.get(self.path.rpartition("/")[0])
        return registry()[path] if path else None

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
                _download_with_retries(self.url, draft)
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


def _download_with_retries(url: str, file: Path) -> None:
    """Download `url` to `file`. Retry after ever longer pauses if the connection breaks or the server is busy."""
    host = urlsplit(url).netloc
    pauses = [] if host in _unreachable_hosts else list(_PAUSES)
    while True:
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, str(file), None)
        except OSError as error:
            if not hasattr(error, "response"):  # a fault of the disk, and not of the network
                raise
            response = error.response
            if response is not None and response.status_code not in _TRANSIENT_STATUSES:
                raise
            if not pauses:
                _unreachable_hosts.add(host)
                raise
            asked = "" if response is None else response.headers.get("Retry-After", "")
            pause = max(pauses.pop(0), min(int(asked), _LONGEST_PAUSE) if asked.isdecimal() else 0)
            cause = type(error).__name__ if response is None else f"HTTP {response.status_code}"
            print(f"The download failed ({cause}). Trying again in {pause} s.", file=sys.stderr)
            time.sleep(pause)
        else:
            _unreachable_hosts.discard(host)
            return


def cache_folder() -> Path:
    return Path(os.environ.get("TSREPRO_CACHE_DIR") or pooch.os_cache("tsrepro"))


@cache
def registry() -> dict[str, Source]:
    lines = files("tsrepro.data").joinpath("registry.tsv").read_text(encoding="utf-8").splitlines()
    return {row["path"]: Source(**row) for row in csv.DictReader(lines, delimiter="\t")}


def fetch_folders(folders: Sequence[str]) -> tuple[int, list[str]]:
    """Get each registered file in these folders, or else its fallback. Returns their count and any fallbacks used."""
    sources = [source for path, source in registry().items() if path.startswith(tuple(f"{f}/" for f in folders))]
    fallbacks = []
    for source in sources:
        try:
            source.fetch()
        except MissingDataError as error:
            fallback = source.fallback
            if fallback is None:
                raise
            if fallback.path not in fallbacks:
                try:
                    fallback.fetch()
                except MissingDataError:
                    raise error from None
                fallbacks.append(fallback.path)
    return len(sources), fallbacks


def fetch(path: str) -> Path:
    """A verified local copy of the registered file `path`."""
    if path not in registry():
        raise InputError(f"'{path}' is not a registered data file. {suggest(path, registry())}")
    return registry()[path].fetch()
