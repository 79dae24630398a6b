"""The jobs of a paper's report, with the names and tags that they get in MLflow. `sync` logs these."""

from __future__ import annotations

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import points
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.storage.sweep import Member
from tsrepro.runner.tracking.entries import Entry, members_by_job


def entries_of(chapter: Chapter, composer: Composer) -> list[Entry]:
    """An entry for each result or record that the chapter shows, with every point at which it stands."""
    config = composer.compose("reproduce", [f"paper={chapter.name}", "budget=paper"])
    by_id = {result.id: result for result in chapter.results}
    members = []
    for reading, results in chapter.shown.items():
        tables = {point.key: point.tables for point in points(config, reading) if point.key in results.by_key}
        for key, result in results.by_key.items():
            command = ["-m", f"paper={chapter.name}", f"reading={reading}", f"budget={result.budget}"]
            command += [f"repeats={result.repeats}", f"only={key}"]
            members.append(
                Member(result.id, result.name, {}, command, reading=reading, key=key, tables=tables.get(key, []))
            )
    return [Entry(by_id[job_id], places) for job_id, places in members_by_job(members).items()]
