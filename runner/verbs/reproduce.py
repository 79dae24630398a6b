"""`reproduce`: a paper's sweep as a Hydra multirun, then the report."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hydra.types import RunMode
from omegaconf import DictConfig, ListConfig, OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.composer import Composer, override, parsable
from tsrepro.runner.console import log, out
from tsrepro.runner.verbs.arguments import dashboard_command, on_all_cores, split_hydra

if TYPE_CHECKING:
    from tsrepro.runner.sweeps import Point

_SETTINGS = ("paper", "budget", "table", "repeats", "seed", "device", "output_dir", "tracking", "dry_run")


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    overrides, hydra_overrides = split_hydra([parsable(word) for word in options.words])
    hydra_overrides = on_all_cores(hydra_overrides)
    composer.compose("config", hydra_overrides, RunMode.MULTIRUN)
    configs = _configs(composer, overrides)
    if options.cfg:
        for config in configs.values():
            out.print(OmegaConf.to_yaml(OmegaConf.masked_copy(config, list(_SETTINGS))), soft_wrap=True)
        return 0

    from tsrepro.runner import sweeps
    from tsrepro.runner.launch import launch, track
    from tsrepro.runner.plan import Planned, show_plan
    from tsrepro.runner.store import Store

    first = next(iter(configs.values()))
    store, plans = Store(first.output_dir), []
    for paper, config in configs.items():
        shared = {key: config[key] for key in ("seed", "device", "tracking", "output_dir")} | {"experiment": paper}
        jobs = {}
        for point in _selected(list(sweeps.points(config)), config.table):
            values = point.values | shared
            arguments = [override(key, value) for key, value in (point.choices | values).items()]
            plans.append(Planned.of(arguments, composer.assemble(point.choices, values), composer))
            jobs[point.key] = plans[-1].id
        if not first.dry_run:
            # A job whose data is out of reach keeps the result that it had.
            sweeps.record(store, paper, config.budget.name, {key: id_ for key, id_ in jobs.items() if id_})
    if first.dry_run:
        show_plan(plans, store)
        return 0

    log.print(f"{len(plans)} jobs of {', '.join(configs)} at budget={first.budget.name}.")
    summary = launch(plans, store, composer, hydra_overrides)
    track(plans, store)

    from tsrepro.runner.report.build import build_report

    page = build_report(store, composer.options("paper"))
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
    known = composer.options("paper")
    if "paper" not in given:
        raise InputError(f"Say which paper: paper={'|'.join([*known, 'all'])}.")
    asked = given.pop("paper")
    papers = known if asked == "all" else asked.split(",")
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


def _selected(points: list[Point], tables: ListConfig | None) -> list[Point]:
    if tables is None:
        return points
    wanted, known = {str(table) for table in tables}, {table for point in points for table in point.tables}
    for table in sorted(wanted - known):
        raise InputError(f"This paper has no table '{table}' at this budget. {suggest(table, known)}")
    return [point for point in points if wanted.intersection(point.tables)]
