"""The jobs of a paper's report, with the names and tags that they get in MLflow. `sync` and `demo` log these."""

from __future__ import annotations

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import points
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.sweep import Member
from tsrepro.runner.tracking.entries import Entry, members_by_job


def entries_of(chapter: Chapter, composer: Composer, with_records: bool = True) -> list[Entry]:
    """An entry for each result or record that the chapter shows, with every point at which it stands."""
    config = composer.compose("reproduce", [f"paper={chapter.name}", "budget=paper"])
    wanted = {result.id: result for result in chapter.results if with_records or not isinstance(result, Record)}
    members = []
    for reading, results in chapter.shown.items():
        by_key = {key: result for key, result in results.by_key.items() if result.id in wanted}
        tables = {point.key: point.tables for point in points(config, reading) if point.key in by_key}
        for key, result in by_key.items():
            command = ["reproduce", f"paper={chapter.name}", f"reading={reading}", f"budget={result.budget}"]
            command += [f"repeats={result.repeats}", f"only={key}"]
            members.append(
                Member(result.id, result.name, {}, command, reading=reading, key=key, tables=tables.get(key, []))
            )
    return [Entry(wanted[job_id], places) for job_id, places in members_by_job(members).items()]
