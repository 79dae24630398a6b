"""The changed settings of a what-if, and what they do to a paper's points."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word
from tsrepro.runner.config.settings import Settings, flattened


@dataclass(frozen=True)
class Change:
    """One value for each changed setting. A what-if has a `Change` for each combination of the values swept."""

    words: Sequence[str]
    values: Mapping[str, Any]  # by key

    @property
    def label(self) -> str:
        """The change as words for a shell."""
        return shlex.join(self.words)

    @property
    def of_paper(self) -> list[str]:
        """The words that change the paper's own file, such as `paper.choices.scaling=minmax`."""
        return [word for word in self.words if key_of_word(word).startswith("paper.")]

    def for_job(self, settings: Settings) -> dict[str, Any]:
        """The changed values of those settings that this job has."""
        return {key: value for key, value in self.values.items() if key in keys_of(settings)}


def changes_of(words: Sequence[str], composer: Composer) -> list[Change]:
    """A `Change` for each combination of the values in the overrides `words`. Empty if there are no overrides."""
    for word in words:
        if word.startswith("~"):
            raise InputError(f"{word}: a what-if can change a setting, but cannot delete one.")
    combinations = composer.expand(words) if words else []
    return [Change(each, {key_of_word(word): composer.parsed(word).value() for word in each}) for each in combinations]


def keys_of(settings: Settings) -> set[str]:
    """The dotted keys of a job's settings, and of the mappings that hold them."""
    leaves = flattened({key: settings.arguments(key) for key in settings.choices})
    parents = {key.rpartition(".")[0] for key in leaves if key.count(".") > 1}
    return {"seed", "repeats", "device", *leaves, *parents}


def refuse_unknown_keys(change: Change, jobs: Iterable[Settings], where: str) -> None:
    """Refuse a setting that none of the `jobs` has, since changing it would change nothing."""
    known = {key for settings in jobs for key in keys_of(settings) if not key.endswith("_target_")}
    for key in change.values:
        if key not in known and not key.startswith("paper."):
            nearest = get_close_matches(key, known, n=3, cutoff=0)
            raise InputError(f"No job of {where} has the setting '{key}'. The nearest are {', '.join(nearest)}.")
