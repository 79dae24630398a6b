"""A table as CSV, Markdown and LaTeX."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tsrepro.runner.display.escaping import escape_latex, escape_markdown, rows_as_csv
from tsrepro.runner.display.numbers import is_real_interval
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.table_layout import KEY, TableLayout
from tsrepro.runner.report.verdicts import Verdict

LEGEND = f"{'; '.join(KEY.values())}."
_MOST_COLUMNS_WITH_INTERVALS = 6  # in Markdown, which can neither scroll nor shrink a table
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


def as_csv(layout: TableLayout) -> str:
    cells = layout.table.cells
    keys = [*dict.fromkeys(key for cell in cells for key in cell.keys if key != "metric"), "metric"]
    rows = [{key: cell.keys.get(key) for key in keys} | _fields(layout, cell) for cell in cells]
    return rows_as_csv([rows[0].keys(), *(row.values() for row in rows)]) if rows else ""


def _interval(cell: Cell) -> str | None:
    """Half the cell's 95% interval. Repeats that differ only by rounding errors give 0."""
    if not math.isfinite(cell.ci):
        return None
    return f"{cell.ci:.4g}" if is_real_interval(float(cell.reproduced or 0), cell.ci) else "0"


def _fields(layout: TableLayout, cell: Cell) -> dict[str, Any]:
    """A cell's values, verdict and flags for its row of the CSV file, by column name."""
    remark = layout.command if cell.verdict is Verdict.MISSING else cell.reason
    flags = [flag for flag, is_set in (("quoted", cell.quoted), ("in sample", cell.in_sample)) if is_set]
    return {
        "published": cell.published,
        "published_ci": cell.published_ci,
        "reproduced": f"{cell.reproduced:.8g}" if isinstance(cell.reproduced, float) else cell.reproduced,
        "ci": _interval(cell),
        "budget": cell.budget,
        "repeats": cell.repeats or None,
        "verdict": cell.verdict,
        "note": "; ".join(filter(None, [*flags, remark])),
        "counted": _FLAGS[layout.table.counts(cell) and not cell.chosen_on],
        "chosen_on": _FLAGS[cell.chosen_on],
        "matches_reference": _FLAGS[cell.agrees_with_reference],
    }


def as_markdown(layout: TableLayout) -> str:
    """The table with aligned columns, so that it can be read as plain text too."""
    labels = _labels(layout)
    is_narrow = len(layout.columns) <= _MOST_COLUMNS_WITH_INTERVALS
    header = [*labels, *(" ".join(filter(None, column)) for column in layout.columns)]
    rows = [list(map(escape_markdown, header)), *_lines(layout, escape_markdown, with_intervals=is_narrow)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = [":".ljust(width, "-") for width in widths]
    lines = [[text.ljust(width) for text, width in zip(row, widths, strict=True)] for row in (rows[0], rule, *rows[1:])]
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    notes = _notes(layout) + ("" if is_narrow else " The CSV file has any intervals.")
    heading, comparison, notes = map(escape_markdown, (layout.table.heading, layout.comparison, notes))
    return f"### {heading}\n\n{comparison}\n\n{body}\n\n{notes}\n"


def as_latex(layout: TableLayout) -> str:
    """The table as LaTeX, which needs the packages booktabs and graphicx."""
    labels = _labels(layout)
    levels = layout.header()
    header = [
        [escape_latex(label) if level is levels[-1] else "" for label in labels]
        + [rf"\multicolumn{{{span}}}{{c}}{{{escape_latex(label)}}}" for label, span in level]
        for level in levels
    ]
    head, body = (
        "\n".join(" & ".join(line) + r" \\" for line in lines) for lines in (header, _lines(layout, escape_latex))
    )
    return rf"""\begin{{table}}
\centering\footnotesize
\caption{{{escape_latex(f"{layout.table.title}. {_notes(layout)}")}}}
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{{"l" * len(labels)}{"r" * len(layout.columns)}}}
\toprule
{head}
\midrule
{body}
\bottomrule
\end{{tabular}}}}
\end{{table}}
"""


def _labels(layout: TableLayout) -> list[str]:
    return [*layout.corner, ""] if layout.has_published else layout.corner


def _notes(layout: TableLayout) -> str:
    marked = any(entry.cell.is_compared for row in layout.rows.values() for entry in row.values())
    legend = [f"Marks: {LEGEND}"] if marked else []
    return " ".join([*legend, *layout.notes()])


def _lines(layout: TableLayout, escape: Callable[[str], str], with_intervals: bool = True) -> Iterator[list[str]]:
    """A line of our values for each row, and below it one of the paper's."""
    whose = ["ours"] if layout.has_published else []
    for labels, row in layout.rows.items():
        entries = [row.get(column) for column in layout.columns]
        ours = [" ".join(filter(None, [e.ours, e.interval * with_intervals, e.mark])) if e else "" for e in entries]
        yield [escape(text) for text in (*labels, *whose, *ours)]
        theirs = [f"{e.paper} {e.paper_interval * with_intervals}".strip() if e else "" for e in entries]
        if any(theirs):
            blanks = [""] * len(labels)
            yield [escape(text) for text in (*blanks, "paper", *theirs)]
