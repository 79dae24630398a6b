"""Writes the report as a small static site: a front page, pages for each paper, and a list of the user's sweeps.

Every page holds its own style, script and pictures, so it also works as a single file inside MLflow.
"""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from tsrepro.data.errors import InputError
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.display.escaping import rows_as_csv
from tsrepro.runner.display.figures import as_png
from tsrepro.runner.report import plots
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.table_formats import write_table
from tsrepro.runner.report.templating import templates
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json
from tsrepro.runner.storage.result import HEADLINE, Result
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import sweeps_in

_SCORE = "score.json"
_MOST_LISTED = 1000  # jobs or sweeps on the page of sweeps


def write_chapter(chapter: Chapter, folder: Path) -> None:
    """Replace the paper's own `folder`: its tables, figures and claims as files, and its entry in the scoreboard."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for layout in (layout for layouts in chapter.layouts.values() for layout in layouts):
        write_table(layout, folder)
    for picture in (*chapter.summary_figures, *chapter.figures):
        if picture.png:
            (folder / f"{picture.stem}.png").write_bytes(picture.png)
    (folder / "claims.csv").write_text(rows_as_csv(_claim_rows(chapter)), encoding="utf-8")
    write_json(folder / _SCORE, {"format": FORMAT, **chapter.score()})
    _render("paper.md", folder / "README.md", chapter=chapter)


def write_paper_pages(chapter: Chapter, papers: Mapping[str, str], folder: Path) -> None:
    """Write `PAPER.html`, and `PAPER.READING.html` for each further reading. `papers` maps names to their labels."""
    for old in folder.glob(f"{chapter.name}.*.html"):
        old.unlink()
    for reading in chapter.layouts:
        name = chapter.name if reading == RECONSTRUCTED else f"{chapter.name}.{reading}"
        _render(
            "paper.html", folder / f"{name}.html", papers=papers, here=chapter.name, chapter=chapter, reading=reading
        )


def write_shared_pages(store: Store, papers: Mapping[str, str], folder: Path) -> None:
    """Write the front page, the scoreboard and the page of sweeps from the papers' folders as they stand."""
    scores = scores_in(folder, list(papers))
    not_run = [name for name in papers if name not in (score["name"] for score in scores)]
    _render("index.html", folder / "index.html", papers=papers, here="index", scores=scores, not_run=not_run)
    for name in not_run:
        _render("not_run.html", folder / f"{name}.html", papers=papers, here=name)
    write_scoreboard(folder, scores)
    write_page_of_sweeps(store, papers, folder)


def write_page_of_sweeps(store: Store, papers: Mapping[str, str], folder: Path) -> None:
    sweeps = sweeps_in(store)
    in_sweeps = {member.job for sweep in sweeps for member in sweep.members}
    jobs = sorted(store.readable(job for job in store.ids() if job not in in_sweeps), key=_finished, reverse=True)
    listed = {"sweeps": sweeps[::-1][:_MOST_LISTED], "jobs": jobs[:_MOST_LISTED], "more_jobs": len(jobs[_MOST_LISTED:])}
    metrics = [name for name in HEADLINE if any(name in result.metrics for result in jobs)]
    _render("sweeps.html", folder / "sweeps.html", papers=papers, here="sweeps", metrics=metrics, **listed)


def write_scoreboard(folder: Path, scores: Sequence[Mapping[str, Any]]) -> None:
    _render("scoreboard.md", folder / "README.md", scores=scores)
    if len(scores) > 1:
        (folder / "overview.png").write_bytes(as_png(plots.scoreboard(scores)))


def scores_in(folder: Path, papers: Sequence[str]) -> list[dict[str, Any]]:
    """The scoreboard's entries of `papers`. A paper with no folder, or one from an earlier release, is left out."""
    return [score for name in sorted(papers) if (score := stored_score(folder, name)) and "gate" in score]


def stored_score(folder: Path, paper: str) -> dict[str, Any] | None:
    """The paper's score.json in a report's `folder`. None if that is absent or damaged, as it can be made anew."""
    with suppress(FileNotFoundError, InputError), reading_json(folder / paper / _SCORE, "") as score:
        return score
    return None


def _finished(result: Result) -> str:
    return result.provenance["finished"]


def _claim_rows(chapter: Chapter) -> Iterator[list[object]]:
    yield ["claim", "basis", "standing", "evidence", "verdict", "control", "own_test", "reason"]
    for each in (*chapter.claims, *chapter.controls):
        for basis, answer in each.answers.items():
            control = str(each.claim.control).lower()
            yield [each.claim.statement, basis, *answer, each.verdict, control, each.own_test, each.reason]


def _render(template: str, file: Path, **names: Any) -> None:
    file.write_text(templates().get_template(template).render(names), encoding="utf-8")
