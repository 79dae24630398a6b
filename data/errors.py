"""The errors that a user can put right."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import SupportsInt


class InputError(ValueError):
    """A setting, file or folder is not what it must be. The message says what to change."""


class MissingDataError(InputError):
    """A data file is absent or corrupt, and could not be downloaded."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    options = sorted(known)
    if nearest := get_close_matches(word, options, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(options[:30])}{' and more' * (len(options) > 30)}."


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Create `folder`, and name it if writing there fails."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        reason = error.strerror or error
        raise InputError(
            f"Cannot write to {folder}: {reason}. Put that right, or choose another output_dir."
        ) from error


def counted(count: SupportsInt, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
