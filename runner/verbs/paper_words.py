"""Sorts the words of a command that names a paper into its settings, its added rows and its what-if."""

from __future__ import annotations

from collections.abc import Sequence

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word
from tsrepro.runner.config.points import added_sweep
from tsrepro.runner.config.settings import GROUPS
from tsrepro.runner.sweeps.changes import changes_of
from tsrepro.runner.sweeps.paper_request import AddedRow, PaperRequest
from tsrepro.runner.verbs.arguments import group_of, label_of, papers_of

_LISTS = ("paper", "reading", "table")
_OF_EVERY_JOB = ("repeats", "seed", "device")  # one value is a setting of the command, and several make a what-if
_SINGLE = ("budget", "only", "output_dir", "tracking", "dry_run", "rerun")
_KINDS = {"dataset": "dataset", "model": "method", "trainer": "method"}


def request_of(overrides: Sequence[str], composer: Composer) -> PaperRequest:
    of_rows = _words_of_rows(overrides)
    of_changes = [word for word in overrides if word not in of_rows and _is_change(word, composer)]
    given = {key_of_word(word): word.partition("=")[2] for word in overrides if word not in of_rows + of_changes}
    papers = papers_of(given.pop("paper", ""), composer.options("paper"))
    if "table" in given and len(papers) > 1:
        raise InputError("table= needs a single paper.")
    for key in given.keys() & _LISTS:  # several tables or readings make one sweep
        given[key] = f"[{given[key].strip('[]')}]"
    settings = [f"{key}={value}" for key, value in given.items()]
    rows = [_row(words) for words in composer.expand(of_rows) if words]
    return PaperRequest(papers, settings, rows, changes_of(of_changes, composer))


def _row(words: Sequence[str]) -> AddedRow:
    return AddedRow(words, added_sweep(_KINDS[group_of(words[0])], label_of(words)))


def _words_of_rows(overrides: Sequence[str]) -> list[str]:
    """The words that describe an added row: `model=`, `trainer=` or `dataset=`, with the settings of that kind."""
    kinds = {_KINDS[key] for key in map(key_of_word, overrides) if key in _KINDS}
    if len(kinds) > 1:
        raise InputError(
            "Add a method or a dataset, but not both in one command. `tsrepro compare` takes both at once."
        )
    return [word for word in overrides if _KINDS.get(group_of(word)) in kinds]


def _is_change(word: str, composer: Composer) -> bool:
    """Whether an override makes a what-if. One that is neither a what-if nor a setting of the command is refused."""
    key = key_of_word(word)
    is_swept = composer.parsed(word).is_sweep_override()
    if "." in key and group_of(word) in (*GROUPS, "paper"):
        return True
    if key == "scenario":
        raise InputError(f'A paper sets its own scenarios. To run just some of its jobs, write "only={word}".')
    if key not in (known := (*_LISTS, *_OF_EVERY_JOB, *_SINGLE)):
        raise InputError(f"A paper's sweep has no setting '{key}'. {suggest(key, known)}")
    if is_swept and key in _SINGLE:
        raise InputError(f"{key} cannot be swept over with a paper. Give it one value.")
    return is_swept and key in _OF_EVERY_JOB
