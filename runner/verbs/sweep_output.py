"""Prints what a sweep has found."""

from __future__ import annotations

from tsrepro.data.errors import counted
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.report.table_formats import LEGEND, as_lines
from tsrepro.runner.storage.sweep import PAGE, SUMMARY, Sweep
from tsrepro.runner.sweeps.answer import GroupAnswer
from tsrepro.runner.sweeps.paper_tables import PaperTables
from tsrepro.runner.sweeps.running import Finished
from tsrepro.runner.sweeps.views import OUTSIDE, SweepViews
from tsrepro.runner.verbs.arguments import dashboard_command

_MOST_ROWS = 20
_MOST_MOVED_CELLS = 60
_JOBS_OF_A_PART = 60  # without `table=`, a sweep of more jobs prints a line for each table, and not the tables


def show_finished(finished: Finished, output_dir: object) -> None:
    show_sweep(finished.views)
    if finished.link:
        log.print(f"Dashboard: start `{dashboard_command(output_dir)}`, and open {finished.link}")


def show_sweep(views: SweepViews) -> None:
    """Print the sweep's answer, and where its files are."""
    sweep = views.sweep
    for tables in views.paper_tables:
        if sweep.changes:
            _show_what_if(sweep, tables)
        else:
            _show_tables(sweep, tables)
    if not sweep.paper and views.grouping:
        _say(views.grouping)
    for answer in views.answers(_MOST_ROWS):
        _show_answer(answer)
    _say(f"\nSweep: {views.folder / PAGE}")
    _say(f"Its folder has {SUMMARY}{', and each table as CSV, Markdown and LaTeX' if sweep.paper else ''}.")


def _show_answer(answer: GroupAnswer) -> None:
    if answer.heading:
        _say(f"\n{answer.heading}", "bold")
    print_table(answer.header, answer.rows)
    out.print()
    for sentence in answer.sentences:
        _say(sentence)
    if answer.command:
        _say(f"Rerun it: {answer.command}")
    for warning in answer.warnings:
        _say(f"Warning: {warning}", "yellow")


def _show_tables(sweep: Sweep, tables: PaperTables) -> None:
    """Print the paper's tables. A large sweep that names no `table=` gets only a line for each."""
    [variant] = tables.variants
    _say(f"\n{sweep.paper}, reading={tables.reading}", "bold")
    layouts = [layout for layout in variant.layouts if sweep.tables or not layout.table.setup]
    if not sweep.tables and len(sweep.members) > _JOBS_OF_A_PART:
        for layout in layouts:
            _say(f"{layout.table.heading}: {layout.comparison}")
        return
    for layout in layouts:
        _say(f"\n{layout.table.heading}", "bold")
        header, *rows = as_lines(layout)
        print_table(header, rows)
        _say(" ".join([layout.comparison, *layout.notes()]))
    if any(layout.has_published for layout in layouts):
        _say(f"Marks: {LEGEND}")


def _show_what_if(sweep: Sweep, tables: PaperTables) -> None:
    """Print which cells of the paper's tables, and which claims' standings, the changed settings have moved."""
    _say(f"\nWhat-if on {sweep.paper}, reading={tables.reading}", "bold")
    header, cells = tables.moved_cells()
    if cells:
        print_table(header, cells[:_MOST_MOVED_CELLS])
    if (more := len(cells) - _MOST_MOVED_CELLS) > 0:
        _say(f"The page has {counted(more, 'more cell')} that moved.")
    out.print()
    print_table(*tables.overview())
    out.print()
    header, claims = tables.claims()
    moving = [row for row in claims if row[-1]]
    for statement, *standings, _ in moving:
        _say(statement)
        _say("  " + "; ".join(f"{name}: {standing}" for name, standing in zip(header[1:-1], standings, strict=True)))
    if claims:
        _say(f"Claims whose standing moves: {len(moving)} of {len(claims)}. {OUTSIDE}")
    _say("This is a what-if. The paper's own tables, verdicts and records are as they were.")


def _say(text: str, style: str | None = None) -> None:
    out.print(text, style=style, soft_wrap=True)
