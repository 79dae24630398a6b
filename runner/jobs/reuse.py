"""Warns of stored results that a different version of the code made, and applies `rerun=`.

Results are reused by their job's id, which a small edit of the code does not change.
"""

from __future__ import annotations

from collections.abc import Sequence

from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.job import Job, distinct


def review_stored(jobs: Sequence[Job]) -> None:
    """Mark the stored jobs that `rerun=` asks to train again, and warn of any others that different code made."""
    from_other_code = []
    for job in distinct(job for job in jobs if not job.problem):
        for result in job.store.readable([job.id], quietly=True):
            changed = result.provenance.get("source") != job.source
            if job.settings["rerun"] is True or (job.settings["rerun"] and changed):
                job.store.ask_again(job.id)
            elif changed and job.store.is_done(job.id):
                from_other_code.append(job)
    if from_other_code:
        first, *others = from_other_code
        which = f"{len(from_other_code)} stored jobs, such as {first.name}, come" if others else f"{first.name} comes"
        log.print(
            f"{which} from other code than today's, which may give other numbers. "
            "rerun=changed trains such jobs anew, and rerun=true all that the command names.",
            style="yellow",
        )
