"""Plans a grid: a job for each combination of the values on the command line and in `hydra.sweeper.params`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hydra.types import RunMode
from omegaconf import DictConfig

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word, override, parsable
from tsrepro.runner.config.plugins import check_combination
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.sweep import Kind, Member, Sweep
from tsrepro.runner.sweeps.invocation import Invocation
from tsrepro.runner.sweeps.plan import Plan, id_of, sweep_of

_NOT_FOR_A_RERUN = ("rerun", "dry_run", "output_dir")


def plan_grid(commands: Sequence[Sequence[str]], composer: Composer, invocation: Invocation) -> Plan:
    """The plan of a grid, from each job's overrides. A mistake in any job is refused before one is trained."""
    every = [composer.settings(words) for words in commands]
    if len({(str(settings["output_dir"]), settings["dry_run"]) for settings in every}) > 1:
        raise InputError("output_dir and dry_run cannot be swept over.")
    for settings in every:
        check_combination(settings, composer)
    jobs = [Job(settings, words) for settings, words in zip(every, commands, strict=True)]
    named = [(id_of(job), job.name, job.overrides) for job in jobs]
    sweep = sweep_over("grid", named, jobs[0], composer, invocation)
    for job, member in zip(jobs, sweep.members, strict=True):
        job.label = member.label
    return Plan(sweep, jobs)


def sweep_over(
    kind: Kind, jobs: Sequence[tuple[str, str, Sequence[str]]], first: Job, composer: Composer, invocation: Invocation
) -> Sweep:
    """The sweep of `jobs`, each given by its id, name and overrides. Its axes are the keys whose values differ."""
    values = [{key_of_word(word): _value_of(word, composer) for word in words} for _, _, words in jobs]
    keys = dict.fromkeys(key for each in values for key in each)
    axes = [key for key in keys if len({repr(each.get(key)) for each in values}) > 1]
    output_dir = str(first.settings["output_dir"])
    ending = [] if output_dir == "outputs" else [override("output_dir", output_dir)]
    members = []
    for (job_id, name, words), at in zip(jobs, values, strict=True):
        command = [*invocation.flags, *(word for word in words if key_of_word(word) not in _NOT_FOR_A_RERUN), *ending]
        members.append(Member(job_id, name, {axis: at[axis] for axis in axes if axis in at}, command))
    title = _title([member.name for member in members], axes)
    return sweep_of(kind, title, members, invocation, experiment=str(first.settings["experiment"]))


def commands_of(overrides: Sequence[str], first: DictConfig, composer: Composer) -> list[list[str]]:
    """The overrides of each job of a multirun, whose first job has the config `first`.

    If the sweep goes over config files, each of them may add a grid of its own in `hydra.sweeper.params`.
    """
    swept_files = _swept_files(overrides, composer)
    if not swept_files:
        return composer.expand([*params_of(first), *overrides])
    commands = []
    for picked in composer.expand(swept_files):
        words = [picked[swept_files.index(word)] if word in swept_files else word for word in overrides]
        config = composer.job_config(composer.first_of(words), RunMode.MULTIRUN)
        commands += composer.expand([*params_of(config), *words])
    return commands


def params_of(config: DictConfig) -> list[str]:
    """The overrides in `hydra.sweeper.params`. The command line's come after them, and so replace them."""
    params = config.hydra.sweeper.get("params") or {}
    return [parsable(f"{key}={value}") for key, value in params.items()]


def _swept_files(overrides: Sequence[str], composer: Composer) -> list[str]:
    """The overrides that sweep over config files, if the user has a config folder. Only its files may hold a grid."""
    by_key = {composer.parsed(word).get_key_element(): word for word in overrides} if composer.folders else {}
    parsed = {word: composer.parsed(word) for word in by_key.values()}
    return [word for word, each in parsed.items() if each.is_sweep_override() and composer.picks_a_file(each)]


def _value_of(word: str, composer: Composer) -> Any:
    """The value of a `key=value` override: a number as a number, and any other value as text."""
    parsed = composer.parsed(word)
    value = parsed.value()
    return value if type(value) in (int, float, str) else word.partition("=")[2]


def _title(names: Sequence[str], axes: Sequence[str]) -> str:
    """A sweep's title, made of the words that its jobs' names share, and its axes.

    An example is `airline elman-backprop holdout by model.hidden`.
    """
    shared = [word for word in names[0].split() if all(word in name.split() for name in set(names))]
    return " ".join([*(shared or ["jobs"]), *(["by", ", ".join(axes)] if axes else [])])
