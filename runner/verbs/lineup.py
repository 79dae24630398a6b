"""What `compare` runs: its config, with the words of the command line on top."""

from __future__ import annotations

import shlex
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path

from omegaconf import OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.series import Series
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.config.settings import Settings, plain
from tsrepro.runner.verbs.arguments import group_of, label_of, split_hydra

_ALWAYS = ("naive", "seasonal_naive")
_USUAL_LAGS = 10
_LONGEST_WINDOW = 60  # a longer season is left to the seasonal adjustment


class Lineup:
    """`given` are the user's words for every job, and `own` those for a method that the user adds."""

    def __init__(self, options: Namespace) -> None:
        self.options = options
        self.composer = Composer.of(options)
        config = self.composer.compose("compare", [])
        self.config = plain(OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"]))
        self.default: str = self.config.get("default", "")
        named = [word.partition("=")[2] for word in options.words if word.startswith("methods=")]
        rest = [parsable(word) for word in options.words if group_of(word) != "methods"]
        words, self.hydra_overrides = split_hydra(rest, "joblib")
        self.own = [word for word in words if group_of(word) in ("model", "trainer")]

        preparation = self.config.get("preparation", [])
        of_preparation = [word for word in words if key_of(word) in map(key_of, preparation)]
        self._preparation = merged(preparation, of_preparation)
        self.given = [word for word in words if word not in self.own + of_preparation]
        self._methods = _chosen(self.config["methods"], named)
        if self.own:
            self._methods[label_of(self.own)] = self.own

    def shared(self, key: str, words: Sequence[str]) -> list[str]:
        """The config's words under `key`, and then these."""
        defaults = self.config[key]
        for word in words:
            if word.startswith("scenario=") and word not in defaults:
                raise InputError(f"Here compare uses {defaults[0]}, not {word}.")
        return merged(defaults, words)

    def commands(self, shared: Sequence[str], series: Series) -> dict[str, list[str]]:
        """The overrides of each method's job, on a series like this one."""
        if len(series.columns) > series.targets:  # the future of further inputs is unknown
            shared = merged(shared, ["scenario.recursive=false"])
        unprepared = self.config.get("unprepared", [])
        return {
            name: merged(shared, [] if name in unprepared else self._preparation, words)
            for name, words in self._methods.items()
        }

    def next_command(self, *words: str) -> str:
        """With the folders that this command was given."""
        carried = [word for word in self.options.words if group_of(word) == "output_dir"]
        for flag, folder in (("--config-dir", self.options.config_dir), ("--config-path", self.options.config_path)):
            if folder:
                carried += [flag, folder]
        return shlex.join(["tsrepro", *words, *carried])


def window_for(base: Settings, season: int, training_rows: int) -> str:
    """The word that sets the models' lags: the dataset's own, or enough to reach the last season, if the rows allow."""
    wanted = max(_USUAL_LAGS, season + 1) if season <= _LONGEST_WINDOW else _USUAL_LAGS
    lags = base.about("dataset").get("lags") or max(1, min(wanted, training_rows // 3))
    return f"++dataset.about.lags={lags}"


def title_of(base: Settings) -> str:
    return Path(str(base["dataset"].get("path", base.choices["dataset"]))).name


def key_of(word: str) -> str:
    return word.partition("=")[0].lstrip("+")


def merged(*lists: Sequence[str]) -> list[str]:
    """A later word takes the place of an earlier one with its key."""
    return list({key_of(word): word for words in lists for word in words}.values())


def _chosen(methods: Mapping[str, list[str]], named: Sequence[str]) -> dict[str, list[str]]:
    wanted = [name.strip() for each in named for name in each.strip("[]").split(",") if name] if named else methods
    for name in wanted:
        if name not in methods:
            raise InputError(f"compare has no method '{name}'. {suggest(name, methods)}")
    return {name: methods[name] for name in (*_ALWAYS, *wanted)}
