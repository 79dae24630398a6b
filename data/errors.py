"""The errors that a user can put right."""

from collections.abc import Iterable
from difflib import get_close_matches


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
