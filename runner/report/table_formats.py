"""A table as CSV, Markdown and LaTeX."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tsrepro.runner.display.escaping import escape_latex, escape_markdown, rows_as_csv
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.table_layout import TableLayout
from tsrepro.runner.report.verdicts import Verdict

LEGEND = "= match, ≈ near, ↓ lower, ↑ higher than published."
_FLAGS = {True: "true", False: "false", None: ""}


def write_table(layout: TableLayout, folder: Path) -> None:
    """Write the table into `folder` as CSV, Markdown and LaTeX."""
    (folder / layout.stem).parent.mkdir(parents=True, exist_ok=True)
    for suffix, render in (("csv", as_csv), ("md", as_markdown), ("tex", as_latex)):
        (folder / f"{layout.stem}.{suffix}").write_text(render(layout), encoding="utf-8")


def as_lines(layout: TableLayout) -> list[list[str]]:
    """The table for the console, with its header first. It has no intervals, and only rows with a value of ours."""
    lines = [[*_labels(layout), *("\n".join(filter(None, column)) for column in layout.columns)]]
    for labels, row in layout.rows.items():
        entries = [row.get(column) for column in layout.columns]
        if any(entry and entry.cell.reproduced is not None for entry in entries):
            ours = [f"{entry.ours} {entry.mark}".strip() if entry else "" for entry in entries]
            lines.append([*labels, *["ours"] * layout.has_published, *ours])
            if any(theirs := [entry.paper if entry else "" for entry in entries]):
                lines.append([*[""] * len(labels), "paper", *theirs])
    return lines


def as_csv(grid: TableLayout) -> str:
    cells = grid.table.cells
    keys = [*dict.fromkeys(key for cell in cells for key in cell.keys if key != "metric"), "metric"]
    rows = [{key: cell.keys.get(key) for key in keys} | _fields(grid, cell) for cell in cells]
    return rows_as_csv([rows[0].keys(), *(row.values() for row in rows)]) if rows else ""


def _fields(grid: TableLayout, cell: Cell) -> dict[str, Any]:
    remark = grid.command if cell.verdict is Verdict.MISSING else cell.reason
    flags = [flag for flag, is_set in (("quoted", cell.quoted), ("in sample", cell.in_sample)) if is_set]
    return {
        "published": cell.published,
        "published_ci": cell.published_ci,
        "reproduced": f"{cell.reproduced:.8g}" if isinstance(cell.reproduced, float) else cell.reproduced,
        "ci": f"{cell.ci:.4g}" if math.isfinite(cell.ci) else None,
        "budget": cell.budget,
        "repeats": cell.repeats or None,
        "verdict": cell.verdict,
        "note": "; ".join(filter(None, [*flags, remark])),
        "counted": _FLAGS[grid.table.counts(cell) and not cell.chosen_on],
        "chosen_on": _FLAGS[cell.chosen_on],
        "matches_reference": _FLAGS[cell.agrees_with_reference],
    }


def as_markdown(grid: TableLayout) -> str:
    labels = _labels(grid)
    header = [*labels, *(" ".join(filter(None, column)) for column in grid.columns)]
    lines = [
        list(map(escape_markdown, header)),
        [":--"] * len(labels) + ["--:"] * len(grid.columns),
        *_lines(grid, escape_markdown),
    ]
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"### {escape_markdown(grid.table.heading)}\n\n{body}\n\n{escape_markdown(_notes(grid))}\n"


def as_latex(grid: TableLayout) -> str:
    """Needs the packages booktabs and graphicx."""
    labels = _labels(grid)
    levels = grid.header()
    header = [
        [escape_latex(label) if level is levels[-1] else "" for label in labels]
        + [rf"\multicolumn{{{span}}}{{c}}{{{escape_latex(label)}}}" for label, span in level]
        for level in levels
    ]
    head, body = (
        "\n".join(" & ".join(line) + r" \\" for line in lines) for lines in (header, _lines(grid, escape_latex))
    )
    return rf"""\begin{{table}}
\centering\footnotesize
\caption{{{escape_latex(f"{grid.table.title}. {_notes(grid)}")}}}
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{{"l" * len(labels)}{"r" * len(grid.columns)}}}
\toprule
{head}
\midrule
{body}
\bottomrule
\end{{tabular}}}}
\end{{table}}
"""


def _labels(grid: TableLayout) -> list[str]:
    return [*grid.corner, ""] if grid.has_published else grid.corner


def _notes(grid: TableLayout) -> str:
    marked = any(entry.mark for row in grid.rows.values() for entry in row.values())
    legend = [f"Marks: {LEGEND}"] if marked else []
    return " ".join([*legend, *grid.notes()])


def _lines(grid: TableLayout, escape: Callable[[str], str]) -> Iterator[list[str]]:
    """A line of our values for each row, and below it one of the paper's."""
    whose = ["ours"] if grid.has_published else []
    for labels, row in grid.rows.items():
        entries = [row.get(column) for column in grid.columns]
        ours = [" ".join(filter(None, [e.ours, e.interval, e.mark])) if e else "" for e in entries]
        yield [escape(text) for text in (*labels, *whose, *ours)]
        theirs = [f"{e.paper} {e.paper_interval}".strip() if e else "" for e in entries]
        if any(theirs):
            blanks = [""] * len(labels)
            yield [escape(text) for text in (*blanks, "paper", *theirs)]
