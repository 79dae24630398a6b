"""The runs that show a paper's report: one for its pages, and one for each of its tables."""

from __future__ import annotations

import glob
import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.tracking.client import LONGEST_TAG
from tsrepro.runner.tracking.runs import NAME, NOTE, PARENT, Run


def of_report(paper: str, folder: Path) -> Run:
    """The run whose artifacts are a paper's pages of the report. `folder` holds the report on all papers."""
    own = glob.escape(paper)
    patterns = ("index.html", f"{own}.html", f"{own}.*.html", own)
    files = {file.name: file for pattern in patterns for file in folder.glob(pattern)}
    note = "The report is under Artifacts. Open each page from the list there, since MLflow follows no link in a page."
    return _with_digest({NAME: "Report", NOTE: note, "paper": paper}, files)


def of_all_tables(paper: str) -> Run:
    """The parent of the tables' runs, which keeps them folded away above the jobs."""
    return _with_digest(
        {NAME: "Tables", NOTE: "Each table of the report is a run beneath this one.", "paper": paper}, {}
    )


def of_tables(paper: str, folder: Path, parent: str) -> list[Run]:
    """A run for each of the paper's tables, last table first, since MLflow lists the newest run first."""
    return [_of_table(paper, file, parent) for file in sorted((folder / paper).glob("table_*.md"), reverse=True)]


def _of_table(paper: str, markdown: Path, parent: str) -> Run:
    """The run of one table. Its description shows the table, and its files hold it in each format and reading."""
    text = markdown.read_text(encoding="utf-8")
    heading = text.partition("\n")[0]
    text = re.sub(r"(?<![-:]) \|", "\N{EM SPACE}\N{ZERO WIDTH SPACE} |", text)  # MLflow leaves no gap between cells
    if len(text) > LONGEST_TAG:
        text = f"{heading}\n\nThis table is too long for a description. It is under Artifacts."
    tags = {
        NAME: re.sub(r"\\(.)", r"\1", heading.lstrip("# ")),
        NOTE: text,
        PARENT: parent,
        "paper": paper,
        "table": re.sub(r"^table_0?", "", markdown.stem),
        "reading": RECONSTRUCTED,
    }
    files = markdown.parent.rglob(f"{markdown.stem}.*")
    return _with_digest(tags, {file.relative_to(markdown.parent).as_posix(): file for file in files})


def _with_digest(tags: Mapping[str, str], files: Mapping[str, Path]) -> Run:
    """A run with these tags and files, and a `digest` tag that tells whether a logged copy is still up to date."""
    digest = hashlib.sha256(repr(tags).encode())
    for name, path in sorted(files.items()):
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_file():
                digest.update(f"{name} {file.name}".encode() + file.read_bytes())
    return Run({**tags, "digest": digest.hexdigest()[:16]}, files=files)
