"""`demo`: retrain a small piece of each paper, and set it beside the reference records."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from joblib import Parallel, delayed
from omegaconf import DictConfig

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override, parsable
from tsrepro.runner.config.points import points
from tsrepro.runner.display.console import log, out
from tsrepro.runner.jobs.launch import warn_if_not_logged
from tsrepro.runner.report.build import chapter_of, write_report
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.storage.store import Store
from tsrepro.runner.sweeps.paper_plan import as_recorded, plan_points
from tsrepro.runner.sweeps.plan import Plan
from tsrepro.runner.sweeps.running import run_plans
from tsrepro.runner.tracking.tracker import tracker_for
from tsrepro.runner.verbs.arguments import dashboard_command, settings_of, split_hydra


def main(options: Namespace) -> int:
    """Retrain a few jobs of each paper, and build the report and the dashboard. Returns 1 if a job failed."""
    composer = Composer.of(options)
    words, hydra_overrides = split_hydra(options.words, "joblib")
    output_dir = settings_of(words, output_dir="outputs")["output_dir"]
    store = Store(output_dir)
    hydra_overrides = [parsable(word) for word in hydra_overrides]
    tracker = tracker_for(store.root)
    tracker.warm_up()
    plans = []
    for paper, lines in composer.file("demo").items():
        config = composer.compose("reproduce", [f"paper={paper}", "budget=paper", override("output_dir", output_dir)])
        if plan := _plan_with_data(paper, lines, config, composer):
            plans.append(plan)
    log.print(f"Retraining {sum(len(plan.jobs) for plan in plans)} jobs. The first run also compiles their kernels.")
    _, tally = run_plans(plans, composer, hydra_overrides, tracker)
    tally.show()

    log.print("Building the report and the dashboard from these and the reference records.")
    papers = composer.options("paper")
    side_by_side = Parallel(n_jobs=1 if "hydra/launcher=basic" in hydra_overrides else -1)
    chapters = list(filter(None, side_by_side(delayed(_chapter)(paper, options, store) for paper in papers)))
    page = write_report(store, papers, chapters, tracker)
    for chapter in chapters:
        out.print(f"{chapter.paper.short_name + ':':<10}{chapter.confirmation or 'Nothing was run here.'}")
    warn_if_not_logged(tracker)
    log.print("The dashboard has these jobs and each table. `tsrepro sync reference=true` adds every record.")
    out.print(f"Dashboard: {dashboard_command(output_dir)}\nReport: {page}", soft_wrap=True)
    return int(bool(tally.failures))


def _chapter(paper: str, options: Namespace, store: Store) -> Chapter | None:
    return chapter_of(paper, Composer.of(options), store, reference=True)


def _plan_with_data(paper: str, lines: Sequence[str], config: DictConfig, composer: Composer) -> Plan | None:
    """The plan for the points that `lines` name, or None if their data would have to be downloaded."""
    at = [point for point in points(config) if any(point.has(line) for line in lines)]
    with _without_downloads():
        plan = plan_points(paper, config, as_recorded(at, paper, composer), composer, ["demo"])
    if any(job.problem for job in plan.jobs):
        log.print(f"The data of {paper} is not here, so it is not retrained. `tsrepro fetch` downloads it.")
        return None
    return replace(plan, sweep=replace(plan.sweep, title=f"{paper}, the demo's jobs"))


@contextmanager
def _without_downloads() -> Iterator[None]:
    before = os.environ.get("TSREPRO_OFFLINE", "")
    os.environ["TSREPRO_OFFLINE"] = "1"
    try:
        yield
    finally:
        os.environ["TSREPRO_OFFLINE"] = before
