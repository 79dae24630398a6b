"""The summary, plots, tables and page of a stored sweep, and the writing of them to its folder."""

from __future__ import annotations

import shlex
from collections import defaultdict
from functools import cached_property

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.escaping import rows_as_csv
from tsrepro.runner.display.figures import Picture
from tsrepro.runner.display.pages import templates_of
from tsrepro.runner.report.table_formats import write_table
from tsrepro.runner.report.templating import NAMES_IN_TEMPLATES
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import PAGE, SUMMARY, Sweep
from tsrepro.runner.sweeps.answer import GroupAnswer, answer_of
from tsrepro.runner.sweeps.paper_tables import PaperTables, paper_tables_of
from tsrepro.runner.sweeps.plots import pictures_of
from tsrepro.runner.sweeps.summary import Summary
from tsrepro.runner.sweeps.what_if_plot import moves_of

_ROWS_ON_THE_PAGE = 200
_GROUPS_SHOWN = 24
_GROUPS_PLOTTED = 8
OUTSIDE = "Our records stand in for the jobs outside this sweep, unchanged."


class SweepViews:
    def __init__(self, sweep: Sweep, store: Store, composer: Composer) -> None:
        self.sweep = sweep
        self.summary = Summary(sweep, store)
        self.folder = sweep.folder_in(store)
        self._store = store
        self._composer = composer

    @cached_property
    def paper_tables(self) -> list[PaperTables]:
        return paper_tables_of(self.sweep, self._store, self._composer) if self.sweep.paper else []

    @property
    def failures(self) -> dict[str, list[str]]:
        """The settings of the jobs that have failed or diverged, by the cause."""
        by_cause = defaultdict(list)
        for row in self.summary.failures:
            by_cause[row.failure].append(row.member.label)
        return by_cause

    def write(self) -> None:
        """Write summary.csv, the page and its plots, and for a paper each table as CSV, Markdown and LaTeX."""
        records = self.summary.records()
        sections = list(zip(self.answers(_ROWS_ON_THE_PAGE), self._pictures(), strict=True))
        moves = {tables.reading: moves_of(tables) for tables in self.paper_tables}
        template = templates_of("sweeps", "report").get_template("sweep.html")
        command = shlex.join(["tsrepro", *self.sweep.command])
        page = template.render(
            NAMES_IN_TEMPLATES, views=self, sections=sections, moves=moves, command=command, OUTSIDE=OUTSIDE
        )
        files = {SUMMARY: rows_as_csv([records[0], *(map(_as_field, each.values()) for each in records)]).encode()}
        pictures = [*(each for _, of_group in sections for each in of_group), *moves.values()]
        files |= {f"{each.stem}.png": each.png for each in pictures if each and each.png}
        with writing(self.folder):
            for layout in (each for tables in self.paper_tables for v in tables.variants for each in v.layouts):
                write_table(layout, self.folder)
            for name, content in (files | {PAGE: page.encode()}).items():
                with replacing(self.folder / name) as draft:
                    draft.write_bytes(content)

    @property
    def grouping(self) -> str:
        """A sentence that says that the jobs are ranked in separate groups. Empty unless there are several."""
        count = len(self.summary.groups)
        shown = f" The first {_GROUPS_SHOWN} are shown." if count > _GROUPS_SHOWN else ""
        return f"The jobs fall into {count} groups by their data and test rows, each ranked apart.{shown}" * (count > 1)

    def answers(self, most_rows: int) -> list[GroupAnswer]:
        """The answer for each group of a grid or a search. A paper's sweep has `paper_tables` instead."""
        groups = [] if self.sweep.paper else self.summary.groups[:_GROUPS_SHOWN]
        return [answer_of(group, most_rows) for group in groups]

    def _pictures(self) -> list[list[Picture]]:
        groups = [] if self.sweep.paper else self.summary.groups[:_GROUPS_SHOWN]
        return [
            list(pictures_of(group, f"_{number}" if len(groups) > 1 else "")) if number <= _GROUPS_PLOTTED else []
            for number, group in enumerate(groups, 1)
        ]


def _as_field(value: object) -> object:
    return str(value).lower() if isinstance(value, bool) else value
