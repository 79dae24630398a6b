"""What a command asks of papers: which tables it wants, which rows it adds, and which settings it changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig, ListConfig, OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.sweeps.changes import Change

RECORDED = "recorded"


@dataclass(frozen=True)
class AddedRow:
    """A method or dataset of the user's, which gets a row in the paper's tables."""

    words: Sequence[str]
    sweep: str  # the name under which its points are stored


@dataclass(frozen=True)
class PaperRequest:
    papers: list[str]
    settings: list[str]  # the overrides of conf/reproduce.yaml
    rows: list[AddedRow]
    changes: list[Change]

    def config_of(self, paper: str, composer: Composer, change: Change | None = None) -> DictConfig:
        """The config conf/reproduce.yaml for this paper, with the command's settings and any `change` of its file."""
        config = composer.compose("reproduce", [f"paper={paper}", *self.settings, *(change.of_paper if change else [])])
        repeats = config.repeats
        if repeats not in (None, RECORDED) and (type(repeats) is not int or repeats < 1):
            raise InputError(f"repeats={repeats} is not valid: expected a whole number of at least 1, or recorded.")
        return config


def readings_asked(configs: dict[str, DictConfig]) -> dict[str, list[str]]:
    """The requested readings, by paper. A reading is refused only if none of the papers has it."""
    asked = next(iter(configs.values())).reading
    asked = [str(name) for name in asked] if isinstance(asked, ListConfig) else [str(asked)]
    unresolved: dict[str, Any] = {paper: OmegaConf.to_container(config.paper) for paper, config in configs.items()}
    offered = {paper: readings_of(content) for paper, content in unresolved.items()}
    known = {"all"}.union(*offered.values())
    for name in asked or [""]:
        if name not in known:
            raise InputError(f"There is no reading '{name}' of {', '.join(configs)}. {suggest(name, known)}")
    return {paper: [name for name in names if {name, "all"} & set(asked)] for paper, names in offered.items()}
