"""Takes any sweep from its plan to its end: stores it, launches its jobs, writes its folder and logs it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.jobs.launch import Tally, launch
from tsrepro.runner.report.build import update_list_of_sweeps
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import Sweep
from tsrepro.runner.sweeps.plan import Plan
from tsrepro.runner.sweeps.views import SweepViews
from tsrepro.runner.tracking.tracker import Tracker


@dataclass(frozen=True)
class Finished:
    views: SweepViews
    link: str | None  # to its runs in MLflow


def run_plans(
    plans: Sequence[Plan],
    composer: Composer,
    hydra_overrides: Sequence[str],
    tracker: Tracker | None,
    fail_fast: bool = False,
) -> tuple[list[Finished], Tally]:
    """Run the jobs of all plans through one launcher. The plans share an output folder."""
    jobs = [job for plan in plans for job in plan.jobs]
    store = jobs[0].store
    with ExitStack() as logging:

        def begin() -> None:
            for plan in plans:
                # Stored before any job runs, so that the report finds the results of a sweep that is cut off.
                plan.sweep.save(store)
                if tracker:
                    logging.enter_context(tracker.following(plan.sweep, store))

        tally = launch(jobs, store, composer, hydra_overrides, fail_fast, begin)
    return [finish(_with_failures(plan, tally), store, composer, tracker) for plan in plans], tally


def finish(sweep: Sweep, store: Store, composer: Composer, tracker: Tracker | None) -> Finished:
    """Write the folder of a sweep whose jobs have ended, and log it."""
    views = SweepViews(sweep, store, composer)
    views.write()
    views.sweep.save(store)
    update_list_of_sweeps(store)
    return Finished(views, tracker.log_sweep(views.sweep, store) if tracker else None)


def _with_failures(plan: Plan, tally: Tally) -> Sweep:
    pairs = zip(plan.sweep.members, plan.jobs, strict=True)
    members = [replace(member, failure=tally.cause_of(job)) for member, job in pairs]
    return replace(plan.sweep, members=members, finished=not tally.not_started)
