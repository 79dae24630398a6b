"""What `compare` runs: the methods in `conf/compare.yaml`, with the user's overrides on top."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from omegaconf import OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.series import Series
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.plugins import refuse_in_sample
from tsrepro.runner.config.settings import Settings, plain
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import launch, track, tracker_of

Methods = Mapping[str, list[str]]  # the overrides of each, by its name

_ALWAYS = ("naive", "seasonal_naive")
_USUAL_LAGS = 10
_LONGEST_WINDOW = 60  # a longer season is left to the seasonal adjustment


class Lineup:
    """The methods that `compare` ranks, and the overrides of their jobs.

    `words` are the user's overrides for every job. `names` picks methods, and `added` has the user's own methods.
    """

    def __init__(
        self,
        composer: Composer,
        words: Sequence[str],
        names: Sequence[str] | None,
        added: Methods,
        hydra_overrides: Sequence[str],
        fail_fast: bool,
        allow_negative: bool,
    ) -> None:
        self.composer = composer
        self.hydra_overrides = hydra_overrides
        self.fail_fast = fail_fast
        self.allow_negative = allow_negative
        config = composer.compose("compare", [])
        self.config = plain(OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"]))
        self.default: str = self.config.get("default", "")

        preparation = self.config.get("preparation", [])
        of_preparation = [word for word in words if key_of(word) in map(key_of, preparation)]
        self._preparation = merged(preparation, of_preparation)
        self.given = [word for word in words if word not in of_preparation]
        self._methods = {**_chosen(self.config["methods"], self.config.get("on_request", {}), names), **added}

    @cached_property
    def base(self) -> Settings:
        """The settings that all methods share on one series."""
        base = self.composer.settings([*self.shared("shared", self.given), "model=seasonal_naive"])
        refuse_in_sample(base, "compare")
        if base["repeats"] != 1:
            raise InputError("compare runs each method once. Try another seed, or more scenario.folds.")
        return base

    @property
    def horizon(self) -> int:
        return self.base["scenario"]["horizon"]

    @property
    def folds_override(self) -> str:
        """The override that gives each of many series the backtest that a single one would get, for its intervals."""
        return f"scenario.folds={self.base['scenario']['folds']}"

    @property
    def title(self) -> str:
        return Path(str(self.base["dataset"].get("path", self.base.choices["dataset"]))).name

    def shared(self, key: str, words: Sequence[str]) -> list[str]:
        """The overrides that the config lists under `key`, with `words` on top."""
        defaults = self.config[key]
        for word in words:
            if word.startswith("scenario=") and word not in defaults:
                raise InputError(f"Here compare uses {defaults[0]}, not {word}.")
        return merged(defaults, words)

    def commands(self, shared: Sequence[str], series: Series) -> dict[str, list[str]]:
        """The overrides of each method's job, on a series like this one."""
        if len(series.columns) > series.targets:  # the future of further inputs is unknown
            shared = merged(shared, ["scenario.recursive=false"])
        return {
            name: merged(shared, self._preparation if self._is_prepared(name, words) else [], words)
            for name, words in self._methods.items()
        }

    def lags_override(self, season: int, training_rows: int) -> str:
        """The override for the models' lags: the dataset's own, or enough to reach the last season if rows allow."""
        wanted = max(_USUAL_LAGS, season + 1) if season <= _LONGEST_WINDOW else _USUAL_LAGS
        lags = self.base.about("dataset").get("lags") or max(1, min(wanted, training_rows // 3))
        return f"++dataset.about.lags={lags}"

    def run(self, jobs: Sequence[Job]) -> bool:
        """Runs the jobs that are not stored, logs all of them, and returns whether any failed."""
        store = jobs[0].store
        tracker = tracker_of(jobs[0])  # MLflow starts up while the jobs train
        tally = launch(jobs, store, self.composer, self.hydra_overrides, self.fail_fast)
        track(jobs, store, tracker)
        tally.show()
        return bool(tally.failures)

    def _is_prepared(self, name: str, words: Sequence[str]) -> bool:
        """Whether the method gets the config's `preparation` of the series, such as seasonal adjustment.

        A method listed under `on_request` does not, even if the user adds it with `model=`.
        """
        on_request = [own[0] for own in self.config.get("on_request", {}).values()]
        return name not in self.config.get("unprepared", []) and not set(words) & set(on_request)


def key_of(word: str) -> str:
    return word.partition("=")[0].lstrip("+")


def merged(*lists: Sequence[str]) -> list[str]:
    """The overrides of all lists. A later one takes the place of an earlier one with the same key."""
    return list({key_of(word): word for words in lists for word in words}.values())


def _chosen(usual: Methods, on_request: Methods, names: Sequence[str] | None) -> dict[str, list[str]]:
    """The methods with these `names`, or else the usual ones. `all` stands for the usual ones too."""
    known = {**usual, **on_request}
    wanted = [each for name in (["all"] if names is None else names) for each in (usual if name == "all" else [name])]
    for name in wanted:
        if name not in known:
            raise InputError(f"compare has no method '{name}'. {suggest(name, known)}")
    return {name: known[name] for name in (*_ALWAYS, *wanted)}
