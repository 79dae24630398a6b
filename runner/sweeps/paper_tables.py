"""The tables that a paper's sweep has filled, and how a what-if moves their cells, their agreement and the claims."""

from __future__ import annotations

import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import geometric_mean

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.display.numbers import number, short_exponent
from tsrepro.runner.report import gathering
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.chapter import layouts_of, tables_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.table_layout import TableLayout, label_of
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import Sweep, slug_of

UNCHANGED = "unchanged"
_AGREEMENT = ("errors within 25%", "a constant gets", "within a factor of 2", "rank correlation")


@dataclass(frozen=True)
class Variant:
    """The tables of one reading: as the paper's file has them, or under one `change`."""

    change: str
    results: Results
    layouts: list[TableLayout]

    @property
    def label(self) -> str:
        return self.change or UNCHANGED

    @property
    def agreement(self) -> Agreement:
        return Agreement.of(layout.table for layout in self.layouts)

    @cached_property
    def cells(self) -> dict[tuple[object, ...], Cell]:
        """The cells that have been run, by their table and keys."""
        tables = [layout.table for layout in self.layouts]
        return {(t.name, *cell.keys.values()): cell for t in tables for cell in t.cells if cell.reproduced is not None}


class PaperTables:
    """The tables that a sweep has filled under one reading.

    `variants` has the unchanged tables first, and in a what-if those under each change after them.
    """

    def __init__(self, sweep: Sweep, reading: str, store: Store, composer: Composer) -> None:
        self.reading = reading
        self._sweep = sweep
        self._store = store
        self._composer = composer
        self._paper = paper_of(sweep.paper, composer)
        self._readings = readings_of(composer.file(f"paper/{sweep.paper}"))
        self.variants = [self._variant(change) for change in ("", *sweep.changes)]

    def overview(self) -> tuple[list[str], list[list[str]]]:
        """A header and a row for each variant: how many cells have moved and how far, and the agreement."""
        rows = []
        for variant in self.variants:
            moved = self._moved(variant)
            ratios = [ratio for cell, ratio in self.ratios(variant) if cell.is_error]
            typical = f"×{geometric_mean(ratios):.2f}" if ratios else ""
            count = f"{len(moved)} of {len(variant.cells)}" if variant.change else ""
            rows.append([variant.label, count, typical, *_agreement_of(variant.agreement)])
        return ["what if", "cells moved", "moved errors, on average", *_AGREEMENT], rows

    def ratios(self, variant: Variant) -> list[tuple[Cell, float]]:
        """Each cell that the variant has moved, with its ratio of new to unchanged value, if both are positive."""
        pairs = [(variant.cells[place], self.variants[0].cells.get(place)) for place in self._moved(variant)]
        return [(cell, ratio) for cell, before in pairs if (ratio := _ratio(cell, before))]

    def moved_cells(self) -> tuple[list[str], list[list[str]]]:
        """A header and a row for each cell that some change moves: the published value and ours in each variant."""
        unchanged = self.variants[0].cells
        cells = {place: each.cells[place] for each in self.variants[1:] for place in self._moved(each)}
        several_tables = len({place[0] for place in cells}) > 1
        rows = []
        for place, cell in cells.items():
            name = [f"table {place[0]}:"] * several_tables + [label_of(key) for key in cell.keys.values()]
            values = [_moved_value(each.cells.get(place), unchanged.get(place), each.change) for each in self.variants]
            rows.append([" ".join(name), short_exponent(cell.published.replace("E", "e")) or "–", *values])
        return ["cell", "published", *(variant.label for variant in self.variants)], rows

    def claims(self) -> tuple[list[str], list[list[str]]]:
        """A header and a row for each claim that can be judged: its standing in each variant.

        A claim usually needs more than one table. The reference records stand in at the points outside this sweep.
        """
        folder = self._composer.folder_of(self._sweep.paper)
        recorded = {name: Results(records_in(folder, name), name) for name in self._readings}
        outside = gathering.completed(recorded, self._readings).get(self.reading, Results({})).by_key
        bases = [Results(outside | variant.results.by_key, self.reading) for variant in self.variants]
        rows = []
        for claim in self._paper.claims if self._sweep.budget != "smoke" else []:
            answers = [claim.examine(results) for results in bases]
            if any(answers):
                standings = [str(answer.standing) if answer else "–" for answer in answers]
                rows.append([claim.statement, *standings, "moves" if len(set(standings)) > 1 else ""])
        return ["claim", *(variant.label for variant in self.variants), ""], rows

    def _moved(self, variant: Variant) -> list[tuple[object, ...]]:
        """The keys in `variant.cells` of the cells that the change has altered.

        Timings do not count, since they differ in every run.
        """
        before = {place: repr(cell.reproduced) for place, cell in self.variants[0].cells.items()}
        cells = variant.cells.items()
        return [place for place, cell in cells if repr(cell.reproduced) != before.get(place) and not cell.is_time]

    def _variant(self, change: str) -> Variant:
        own = {name: self._results(name, change) for name in self._readings}
        results = gathering.completed(own, self._readings).get(self.reading, Results({}, self.reading))
        tables = list(self._asked(tables_of(self._paper, results)))
        extra = _words_to_carry(self._sweep, change)
        layouts = layouts_of(tables, self._sweep.paper, results, extra)
        if change:
            for layout in layouts:
                layout.stem = f"{self._sweep.changes.index(change) + 1}-{slug_of(change)}/{layout.stem}"
                layout.table = replace(layout.table, title=f"{layout.table.title}. What if {change}")
        return Variant(change, results, layouts)

    def _results(self, reading: str, change: str) -> Results:
        """The sweep's own results under one change. Jobs that the change does not touch are the unchanged ones."""
        members = [each for each in self._sweep.members if each.reading == reading and each.change in ("", change)]
        job_ids = {member.key: member.job for member in sorted(members, key=lambda member: bool(member.change))}
        found = {key: list(self._store.readable([job_id], quietly=True)) for key, job_id in job_ids.items() if job_id}
        by_key = {key: replace(stored[0], budget=self._sweep.budget) for key, stored in found.items() if stored}
        return Results(by_key, reading)

    def _asked(self, tables: Sequence[Table]) -> Iterator[Table]:
        """The tables that `table=` names, or else all in which the sweep has filled a cell."""
        filled = {name for member in self._sweep.members for name in member.tables}
        for table in tables:
            is_filled = table.has_results and (str(table.name) in filled or not table.setup)
            is_named = str(table.name) in self._sweep.tables
            if is_named or (is_filled and not self._sweep.tables):
                yield table


def paper_tables_of(sweep: Sweep, store: Store, composer: Composer) -> list[PaperTables]:
    readings = dict.fromkeys(member.reading for member in sweep.members)
    return [PaperTables(sweep, reading, store, composer) for reading in readings]


def _words_to_carry(sweep: Sweep, change: str) -> str:
    """The flags and overrides that a command needs, besides a paper and a table, to rerun the sweep under `change`."""
    first = sweep.members[0].command
    flags = first[1 : first.index(f"paper={sweep.paper}")]
    settings = [word for word in first if key_of_word(word) in ("seed", "output_dir")]
    return f"{shlex.join([*flags, *settings])} {change}".strip()


def _agreement_of(agreement: Agreement) -> list[str]:
    """A text for each of the columns in `_AGREEMENT`."""
    close, twofold, _ = agreement.bands
    counts = [close, agreement.of_a_constant, close + twofold]
    texts = [
        f"{count} of {len(agreement.errors)}" if count is not None and agreement.errors else "–" for count in counts
    ]
    correlation = agreement.rank_correlation
    return [*texts, "–" if correlation is None else f"{correlation:.2f}"]


def _ratio(cell: Cell, before: Cell | None) -> float | None:
    """A cell's value divided by its unchanged value, or None unless both are positive and finite."""
    values = [each.reproduced if each else None for each in (cell, before)]
    numbers = [value for value in values if isinstance(value, float) and 0 < value < math.inf]
    return numbers[0] / numbers[1] if len(numbers) == 2 else None


def _moved_value(cell: Cell | None, before: Cell | None, change: str) -> str:
    if cell is None or cell.reproduced is None:
        return "–"
    ratio = _ratio(cell, before) if change else None
    return number(cell.reproduced) + (f" (×{ratio:.2f})" if ratio else "")
