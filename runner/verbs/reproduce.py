"""`reproduce`: a paper's sweep as a Hydra multirun, then the report."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hydra.types import RunMode
from omegaconf import DictConfig, ListConfig, OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer, parsable
from tsrepro.runner.display.console import log, out
from tsrepro.runner.verbs.arguments import dashboard_command, group_of, label_of, papers_of, split_hydra

if TYPE_CHECKING:
    from tsrepro.runner.config.sweeps import Point

_SETTINGS = ("paper", "budget", "table", "repeats", "seed", "device", "output_dir", "tracking", "dry_run")


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    overrides, hydra_overrides = split_hydra([parsable(word) for word in options.words], "joblib")
    composer.compose("config", hydra_overrides, RunMode.MULTIRUN)
    own = [each for each in overrides if group_of(each) in ("dataset", "model", "trainer")]
    configs = _configs(composer, [each for each in overrides if each not in own])
    if options.cfg:
        for config in configs.values():
            out.print(OmegaConf.to_yaml(OmegaConf.masked_copy(config, list(_SETTINGS))), soft_wrap=True)
        return 0

    from tsrepro.runner.config import sweeps
    from tsrepro.runner.jobs.launch import launch, track
    from tsrepro.runner.jobs.plan import Planned, distinct, show_plan
    from tsrepro.runner.storage import sweep_index
    from tsrepro.runner.storage.store import Store

    first = next(iter(configs.values()))
    store = Store(first.output_dir)
    plans: list[Planned] = []
    for paper, config in configs.items():
        added = sweeps.added_sweep(*_kind_and_label(own)) if own else None
        points = _selected(list(sweeps.points(config, added)), config.table)
        jobs = {point.key: Planned.at(point, config, paper, composer, own) for point in points}
        plans += jobs.values()
        if not first.dry_run:
            # A job whose data is out of reach keeps the result that it had.
            sweep_index.record(store, paper, config.budget.name, {key: job.id for key, job in jobs.items() if job.id})
    if first.dry_run:
        show_plan(plans, store)
        return 0

    log.print(f"{len(distinct(plans))} jobs of {', '.join(configs)} at budget={first.budget.name}.")
    summary = launch(plans, store, composer, hydra_overrides)
    track(plans, store)

    from tsrepro.runner.report.build import build_report
    from tsrepro.runner.tracking.tracker import tracker_for

    try:
        page = build_report(store, composer.options("paper"), tracker_for(store.root) if first.tracking else None)
    finally:
        summary.show()
    if first.tracking:
        log.print(f"Dashboard: {dashboard_command(first.output_dir)}")
    out.print(f"Report: {page}", soft_wrap=True)
    return int(bool(summary.failures))


def _configs(composer: Composer, overrides: Sequence[str]) -> dict[str, DictConfig]:
    """The composed config of each paper that is asked for."""
    given = {key: value for key, _, value in (each.partition("=") for each in overrides)}
    for key in given:
        if key not in _SETTINGS and not key.startswith("paper."):
            raise InputError(f"reproduce has no setting '{key}'. {suggest(key, _SETTINGS)}")
    papers = papers_of(given.pop("paper", ""), composer.options("paper"))
    if "table" in given:
        if len(papers) > 1:
            raise InputError("table= needs a single paper.")
        given["table"] = f"[{given['table'].strip('[]')}]"
    rest = [f"{key}={value}" for key, value in given.items()]
    configs = {paper: composer.compose("reproduce", [f"paper={paper}", *rest]) for paper in papers}
    repeats = configs[papers[0]].repeats
    if repeats is not None and (type(repeats) is not int or repeats < 1):
        raise InputError(f"repeats={repeats} is not valid: expected a whole number of at least 1.")
    return configs


def _kind_and_label(own: Sequence[str]) -> tuple[str, str]:
    """Whether the user adds a method or a dataset, and what its row is called."""
    kinds = {"dataset" if group_of(each) == "dataset" else "method" for each in own}
    if len(kinds) > 1:
        raise InputError("Add a method or a dataset, one to a command. `tsrepro compare` takes both at once.")
    return kinds.pop(), label_of(own)


def _selected(points: list[Point], tables: ListConfig | None) -> list[Point]:
    if tables is None:
        return points
    wanted, known = {str(table) for table in tables}, {table for point in points for table in point.tables}
    for table in sorted(wanted - known):
        raise InputError(f"This paper has no table '{table}' at this budget. {suggest(table, known)}")
    return [point for point in points if wanted.intersection(point.tables)]
