"""`reproduce`, or a multirun with `paper=`: regenerate a paper's tables, or ask what a changed setting does to them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from hydra.types import RunMode

from tsrepro.data.errors import InputError, counted
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.display.console import log, out
from tsrepro.runner.sweeps.paper_request import PaperRequest
from tsrepro.runner.verbs.arguments import invocation_of, split_hydra
from tsrepro.runner.verbs.hydra_options import show_config
from tsrepro.runner.verbs.paper_words import request_of


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    overrides, hydra_overrides = split_hydra([parsable(word) for word in options.words], "joblib")
    request = request_of(overrides, composer)
    of_hydra = composer.job_config(hydra_overrides, RunMode.MULTIRUN)
    if not of_hydra.hydra.sweeper._target_.endswith(".BasicSweeper"):
        raise InputError("A paper's tables hold test errors, so no sweeper may search them. List the values instead.")
    if not options.cfg:
        return _run(request, composer, hydra_overrides, options)
    for paper in request.papers:
        config = request.config_of(paper, composer, *request.changes[:1])
        show_config(of_hydra if options.cfg == "hydra" else config, options)
    return 0


def _run(request: PaperRequest, composer: Composer, hydra_overrides: Sequence[str], options: Namespace) -> int:
    """Plan and run the papers' jobs, print their tables, and update the report unless this is a what-if.

    Returns the exit code, which is 1 if a job failed.
    """
    # These load the numerical libraries, which a misspelt command need not wait for.
    from tsrepro.runner.jobs.dry_run import show_plan
    from tsrepro.runner.jobs.job import distinct
    from tsrepro.runner.jobs.launch import tracker_of, warn_if_not_logged
    from tsrepro.runner.report.build import update_report
    from tsrepro.runner.sweeps.paper_plan import plan_papers
    from tsrepro.runner.sweeps.running import run_plans
    from tsrepro.runner.verbs.sweep_output import show_finished

    plans = plan_papers(request, composer, invocation_of(options))
    jobs = [job for plan in plans for job in plan.jobs]
    first = jobs[0]
    if first.settings["dry_run"]:
        show_plan(jobs, first.store, [job.label for job in jobs])
        return 0
    papers = [plan.sweep.paper for plan in plans]
    log.print(f"{counted(len(distinct(jobs)), 'job')} of {', '.join(papers)} at budget={plans[0].sweep.budget}.")
    tracker = tracker_of(first)
    finished, tally = run_plans(plans, composer, hydra_overrides, tracker, options.fail_fast)
    try:
        for each in finished:
            show_finished(each, first.settings["output_dir"])
        if plans[0].sweep.kind == "paper":
            out.print(f"Report: {update_report(first.store, papers, composer, tracker)}", soft_wrap=True)
    finally:
        tally.show()
    if tracker:
        warn_if_not_logged(tracker)
    return int(bool(tally.failures))
