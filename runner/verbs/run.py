"""No verb: one job, or with `-m` a sweep of them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hydra.types import RunMode

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer, parsable
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.verbs.arguments import dashboard_command, split_hydra

if TYPE_CHECKING:
    from tsrepro.runner.jobs.plan import Planned
    from tsrepro.runner.storage.store import Store


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    everything = [parsable(word) for word in options.words]
    overrides, hydra_overrides = split_hydra(everything)
    if options.cfg:
        composer.compose("config", everything)
        composer.hydra.show_cfg("config", everything, options.cfg, None, options.resolve)
        return 0
    sweeper = composer.compose("config", everything, RunMode.MULTIRUN).hydra.sweeper if options.multirun else None
    if sweeper and not sweeper._target_.endswith(".BasicSweeper"):
        from tsrepro.runner.jobs.search import search

        return search(composer, [*overrides, *hydra_overrides])
    if hydra_overrides:
        composer.compose("config", hydra_overrides, RunMode.MULTIRUN)
    jobs = composer.expand(overrides) if options.multirun else [overrides]
    specs = [composer.spec(each) for each in jobs]
    if len({(str(spec.settings["output_dir"]), spec.settings["dry_run"]) for spec in specs}) > 1:
        raise InputError("output_dir and dry_run cannot be swept over.")

    from tsrepro.runner.jobs.launch import launch, track
    from tsrepro.runner.jobs.plan import Planned, show_plan
    from tsrepro.runner.storage.store import Store

    plans = [Planned.of(each, spec, composer) for each, spec in zip(jobs, specs, strict=True)]
    settings = specs[0].settings
    store = Store(settings["output_dir"])
    if settings["dry_run"]:
        show_plan(plans, store)
        return 0
    if options.multirun or hydra_overrides:
        summary = launch(plans, store, composer, hydra_overrides)
        _show_sweep(plans, store)
        summary.show()
        failed = bool(summary.failures)
    else:
        failed = _run_here(plans[0], store)
    track(plans, store)
    if settings["tracking"]:
        log.print(f"Dashboard: {dashboard_command(settings['output_dir'])}")
    return int(failed)


def _run_here(plan: Planned, store: Store) -> bool:
    """Run one job in this process and print its metrics. Returns whether it diverged."""
    from tsrepro.metrics.significance import half_width
    from tsrepro.runner.display.progress import watching
    from tsrepro.runner.jobs.worker import execute

    if plan.id is None:
        raise InputError(plan.problem)
    if store.is_done(plan.id):
        log.print("This job is already stored; nothing was trained.")
    else:
        done: list[None] = []
        with watching("repeats", plan.spec.settings["repeats"], lambda: len(done)):
            execute(plan.spec, lambda: done.append(None))
    result = store.load(plan.id)
    out.print(f"{result.name}: job {result.id}, {result.config['repeats']} repeat(s)", soft_wrap=True)
    for name, values in result.per_repeat.items():
        interval = f" ± {half_width(values):.2g}" if len(values) > 1 else ""
        out.print(f"  {name:<22}{result.metrics[name]:.6g}{interval}")
    log.print(f"Files: {result.folder}")
    if result.diverged:
        log.print(f"Failed: {result.diverged} of {result.config['repeats']} repeats diverged.", style="red")
    return bool(result.diverged)


def _show_sweep(plans: Sequence[Planned], store: Store) -> None:
    """One row a job, named by the overrides in which the jobs differ."""
    from tsrepro.runner.storage.result import HEADLINE

    common = set.intersection(*(set(plan.overrides) for plan in plans))
    done = [(plan, result) for plan in plans if plan.id for result in store.readable([plan.id])]
    names = [name for name in HEADLINE if any(name in result.metrics for _, result in done)]
    rows = []
    for plan, result in done:
        label = " ".join(each for each in plan.overrides if each not in common) or result.name
        rows.append([label, result.id, *(f"{result.metrics[n]:.4g}" if n in result.metrics else "" for n in names)])
    if rows:
        print_table(["job", "id", *names], rows)
