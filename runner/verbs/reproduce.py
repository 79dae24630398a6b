"""`reproduce`: a paper's sweep as a Hydra multirun, then the report."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hydra.types import RunMode
from omegaconf import DictConfig, ListConfig, OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.config.points import Point, added_sweep, points
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.display.console import log, out
from tsrepro.runner.verbs.arguments import dashboard_command, group_of, label_of, papers_of, split_hydra
from tsrepro.runner.verbs.hydra_options import show_config

if TYPE_CHECKING:
    from tsrepro.runner.jobs.job import Job

_RECORDED = "recorded"
_SETTINGS = (
    "paper",
    "reading",
    "budget",
    "table",
    "only",
    "repeats",
    "seed",
    "device",
    "output_dir",
    "tracking",
    "dry_run",
    "rerun",
)


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    overrides, hydra_overrides = split_hydra([parsable(word) for word in options.words], "joblib")
    composer.job_config(hydra_overrides, RunMode.MULTIRUN)
    own = [each for each in overrides if group_of(each) in ("dataset", "model", "trainer")]
    configs = _configs(composer, [each for each in overrides if each not in own])
    if options.cfg:
        for config in configs.values():
            show_config(composer.job_config(hydra_overrides) if options.cfg == "hydra" else config, options)
        return 0
    readings = _readings(configs)
    given = [each.partition("=")[0] for each in overrides if each.startswith("paper.")]

    from tsrepro.data.errors import counted
    from tsrepro.runner.jobs.dry_run import show_plan
    from tsrepro.runner.jobs.job import distinct
    from tsrepro.runner.jobs.launch import launch, track
    from tsrepro.runner.report.user_paper import paper_of
    from tsrepro.runner.storage.store import Store
    from tsrepro.runner.verbs.planning import as_recorded, planned

    first = next(iter(configs.values()))
    store = Store(first.output_dir)
    jobs: list[Job] = []
    for paper, config in configs.items():
        if readings[paper]:
            if not composer.is_our_paper(paper):
                paper_of(paper, composer)  # so that a mistake in its report shows before the training
            at = _points(config, readings[paper], own, given)
            if config.repeats == _RECORDED:
                at = as_recorded(at, paper, composer)
            jobs += planned(paper, config, at, composer, own)
    if not jobs and first.only:
        raise InputError(f"No point has all of '{first.only}' in its name. A cell of the report shows its own.")
    if not jobs and first.repeats == _RECORDED:
        raise InputError("None of these points has a reference record.")
    if not jobs:
        raise InputError("The grids of these sweeps are empty, so there is no job.")
    if first.dry_run:
        show_plan(jobs, store)
        return 0

    asked = ", ".join(filter(readings.get, configs))
    log.print(f"{counted(len(distinct(jobs)), 'job')} of {asked} at budget={first.budget.name}.")
    summary = launch(jobs, store, composer, hydra_overrides, options.fail_fast)
    track(jobs, store)

    from tsrepro.runner.report.build import chapters_of, write_report
    from tsrepro.runner.tracking.tracker import tracker_for

    try:
        papers = composer.options("paper")
        chapters = chapters_of(papers, composer, store, reference=False)
        page = write_report(store, papers, chapters, tracker_for(store.root) if first.tracking else None)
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
    if "table" in given and len(papers) > 1:
        raise InputError("table= needs a single paper.")
    for key in given.keys() & {"table", "reading"}:  # several of them make one sweep
        given[key] = f"[{given[key].strip('[]')}]"
    rest = [f"{key}={value}" for key, value in given.items()]
    configs = {paper: composer.compose("reproduce", [f"paper={paper}", *rest]) for paper in papers}
    repeats = configs[papers[0]].repeats
    if repeats not in (None, _RECORDED) and (type(repeats) is not int or repeats < 1):
        raise InputError(f"repeats={repeats} is not valid: expected a whole number of at least 1, or recorded.")
    return configs


def _readings(configs: dict[str, DictConfig]) -> dict[str, list[str]]:
    """Those of each paper's that are asked for. Of several papers, not all need have each."""
    asked = next(iter(configs.values())).reading
    asked = [str(name) for name in asked] if isinstance(asked, ListConfig) else [str(asked)]
    unresolved: dict[str, Any] = {paper: OmegaConf.to_container(config.paper) for paper, config in configs.items()}
    offered = {paper: readings_of(content) for paper, content in unresolved.items()}
    known = {"all"}.union(*offered.values())
    for name in asked or [""]:
        if name not in known:
            raise InputError(f"There is no reading '{name}' of {', '.join(configs)}. {suggest(name, known)}")
    return {paper: [name for name in names if {name, "all"} & set(asked)] for paper, names in offered.items()}


def _points(config: DictConfig, readings: Sequence[str], own: Sequence[str], given: Sequence[str]) -> list[Point]:
    added = added_sweep(*_kind_and_label(own)) if own else None
    every = {(point.reading, point.key): point for name in readings for point in points(config, name, added, given)}
    chosen = [point for point in every.values() if point.has(str(config.only or ""))]
    if config.table is None:
        return chosen
    wanted = {str(table) for table in config.table}
    known = {table for point in every.values() for table in point.tables}
    for table in sorted(wanted - known):
        raise InputError(f"This paper has no table '{table}' at this budget. {suggest(table, known)}")
    return [point for point in chosen if wanted.intersection(point.tables)]


def _kind_and_label(own: Sequence[str]) -> tuple[str, str]:
    """Whether the user adds a method or a dataset, and what its row is called."""
    kinds = {"dataset" if group_of(each) == "dataset" else "method" for each in own}
    if len(kinds) > 1:
        raise InputError("Add a method or a dataset, one to a command. `tsrepro compare` takes both at once.")
    return kinds.pop(), label_of(own)
