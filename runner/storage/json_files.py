"""The JSON files that we store: each is written atomically, and has the version number of its format."""

from __future__ import annotations

import gzip
import json
import math
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError

FORMAT = 1


def write_json(file: Path, content: Any) -> None:
    """Write `content` atomically. JSON has no NaN or infinity, so those are written as text."""
    with replacing(file) as draft, draft.open("w", encoding="utf-8") as stream:
        json.dump(_finite(content), stream, indent=1, allow_nan=False)
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def reading_json(file: Path, remedy: str) -> Iterator[dict[str, Any]]:
    """Yield the content of a stored JSON file, which may be gzipped. A newer format is refused.

    If the file cannot be parsed, or the `with` block finds a key missing or a value of the wrong type, an InputError
    calls the file damaged and advises the `remedy`.
    """
    try:
        stored = file.read_bytes()
        content = json.loads(gzip.decompress(stored) if file.suffix == ".gz" else stored)
        if (found := content["format"]) <= FORMAT:
            yield content
            return
    except (ValueError, KeyError, TypeError, AttributeError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{file} is damaged ({type(error).__name__}: {error}). {remedy}") from error
    raise InputError(f"{file} has format {found}, and this tsrepro reads up to {FORMAT}. Upgrade it.")


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_finite(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
