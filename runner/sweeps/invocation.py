"""The command line that has asked for a sweep."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Invocation:
    words: Sequence[str] = ()  # all that followed `tsrepro`
    flags: Sequence[str] = ()  # those words that name the user's config folders, which every rerun needs too
