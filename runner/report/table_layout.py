"""Lays a table's cells out in rows and columns, as text that any format can print."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.display.numbers import is_real_interval, number, short_exponent
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Verdict

MARKS = {Verdict.MATCH: "=", Verdict.NEAR: "≈", Verdict.UNCERTAIN: "?", Verdict.LOWER: "↓", Verdict.HIGHER: "↑"}
KEY = {
    Verdict.MATCH: "= within 25%",
    Verdict.NEAR: "≈ within a factor of 2",
    Verdict.UNCERTAIN: "? further than 25%, but the intervals overlap",
    Verdict.LOWER: "↓ much lower",
    Verdict.HIGHER: "↑ much higher",
}
_RUN_HERE: dict[bool | None, str] = {True: "●", False: "○"}
_LABELS = {"t_e": "T_E", "g_e": "G_E", "rho": "ρ", "mse": "MSE", "rmse": "RMSE", "smape": "sMAPE", "owa": "OWA"}


@dataclass(frozen=True)
class Entry:
    """The texts of one cell."""

    cell: Cell
    ours: str
    interval: str
    paper: str
    paper_interval: str
    mark: str
    ratio: str


class TableLayout:
    def __init__(
        self,
        table: Table,
        paper: str,
        reading: str = RECONSTRUCTED,
        keys: Mapping[str, str] | None = None,
        more_words: str = "",
    ) -> None:
        """Lay out `table`, with the commands that rerun it and its cells.

        `keys` maps each job's id to the key of its point. `more_words` are overrides to append to each command.
        """
        self.table = table
        self.reading = reading
        self._keys = keys or {}
        self.start_of_rerun = f"tsrepro reproduce paper={paper} reading={reading}"
        self.command = f"tsrepro -m paper={paper} table={table.name}"
        self.stem = table.stem  # of its files, within the paper's folder
        if reading != RECONSTRUCTED:
            self.command += f" reading={reading}"
            self.stem = f"{reading}/{table.stem}"
        self.start_of_rerun = f"{self.start_of_rerun} {more_words}".strip()
        self.command = f"{self.command} {more_words}".strip()
        self.efforts = Counter((cell.budget, cell.repeats) for cell in table.cells if cell.budget)
        self.corner = [label_of(key) for key in table.rows]
        self.rows: dict[tuple[str, ...], dict[tuple[str, ...], Entry]] = {}
        for cell in table.cells:
            row, column = (tuple(label_of(cell.keys[key]) for key in keys) for keys in (table.rows, table.columns))
            self.rows.setdefault(row, {})[column] = self._entry(cell)
        self.columns = list(dict.fromkeys(column for row in self.rows.values() for column in row))

    @property
    def is_empty(self) -> bool:
        return not self.table.has_results

    @property
    def has_published(self) -> bool:
        return any(cell.published for cell in self.table.cells)

    @property
    def comparison(self) -> str:
        """How this table compares with the paper's, in words."""
        if counted := Agreement.of([self.table]).of_one_table:
            return counted
        compared = [cell for cell in self.table.cells if cell.is_compared]
        if compared:
            matching = sum(cell.verdict is Verdict.MATCH for cell in compared)
            return (
                f"Of {len(compared)} values, we match {matching}, but none counts towards our agreement with the paper."
            )
        return (
            "No value here can be compared with the paper's." if self.has_published else "The paper has no such values."
        )

    @property
    def full_command(self) -> str:
        """The command that regenerates this table at the budget that most of its cells have."""
        budgets = [f" budget={budget}" for budget, _ in self._ranked_efforts()]
        return self.command + "".join(budgets[:1])

    def rerun(self, cell: Cell) -> str:
        """What follows `start_of_rerun` in the command that runs this cell again."""
        if cell.job not in self._keys:
            return f"budget={cell.budget} table={self.table.name}"
        return f"budget={cell.budget} repeats={cell.repeats} {shlex.quote(f'only={self._keys[cell.job]}')}"

    def header(self) -> list[list[tuple[str, int]]]:
        """For each level of the column keys, the labels and how many columns each spans."""
        return [
            [(prefix[-1], len(list(run))) for prefix, run in groupby(column[: level + 1] for column in self.columns)]
            for level in range(len(self.table.columns))
        ]

    def notes(self) -> list[str]:
        """The table's footnotes: its own note, warnings, the meaning of its marks, and which cells are missing."""
        cells = self.table.cells
        notes = [self.table.note] if self.table.note else []
        if not self.table.setup:
            notes += dict.fromkeys(warning for cell in cells for warning in cell.warnings)
        if any(cell.is_ratio and cell.is_compared for cell in cells):
            notes.append("A ratio matches only if it also lies on the published side of 1.")
        if self.efforts:
            notes.append(f"From {'; '.join(map(self._described, self._ranked_efforts()))}.")
        if any(cell.quoted for cell in cells):
            notes.append("† The paper quotes this value from other work, or does not say where it comes from.")
        if chosen_on := sum(cell.chosen_on for cell in cells):
            notes.append(
                f"* We used these {chosen_on} values to choose our settings, so they do not count as agreement."
            )
        if any(cell.agrees_with_reference is not None for cell in cells):
            notes.append("● Run here, and agrees with the reference. ○ Run here, and does not.")
        if reasons := dict.fromkeys(c.reason for c in cells if c.published and c.verdict is Verdict.NOT_COMPARABLE):
            notes.append(f"Not comparable: {'; '.join(reasons)}.")
        if missing := sum(cell.verdict is Verdict.MISSING for cell in cells):
            notes.append(f"{missing} of {len(cells)} cells are missing: {self.command}")
        return notes

    def _described(self, effort: tuple[str, int]) -> str:
        budget, repeats = effort
        text = f"budget={budget} with {repeats} {'repeat' if repeats == 1 else 'repeats'}"
        mark = self._effort_mark(effort)
        return f"{text} ({mark})" if mark else text

    def _ranked_efforts(self) -> list[tuple[str, int]]:
        return [effort for effort, _ in self.efforts.most_common()]

    def _effort_mark(self, effort: tuple[str, int]) -> str:
        """A letter for cells that had another budget or number of repeats than most."""
        rank = self._ranked_efforts().index(effort) if effort in self.efforts else 0
        return chr(ord("a") + rank - 1) if rank else ""

    def _entry(self, cell: Cell) -> Entry:
        """Format a cell for print: our value and the paper's, each with its interval, the marks, and the ratio."""
        ours = "–" if cell.reproduced is None else number(cell.reproduced)
        printed = cell.published.lower()
        if isinstance(cell.reproduced, float) and "e" not in printed and 10 <= abs(cell.reproduced) < 1e6 and printed:
            ours = f"{cell.reproduced:.{min(2, len(printed.partition('.')[2]))}f}"  # as many decimals as the paper
        if letter := self._effort_mark((cell.budget, cell.repeats)):
            letter = f"({letter})"
        interval = ""
        if isinstance(cell.reproduced, float) and is_real_interval(cell.reproduced, cell.ci):
            interval = f"± {short_exponent(f'{cell.ci:.1e}') if 'e' in ours and cell.ci >= 100 else number(cell.ci, 2)}"
        paper = short_exponent(printed) if printed[:1].isdigit() else cell.published
        if cell.quoted or cell.chosen_on:
            paper += " †" if cell.quoted else " *"
        marks = [letter, MARKS.get(cell.verdict), _RUN_HERE.get(cell.agrees_with_reference)]
        return Entry(
            cell,
            ours,
            interval,
            paper,
            f"± {short_exponent(cell.published_ci.lower())}" if cell.published_ci else "",
            " ".join(filter(None, marks)),
            "" if cell.ratio is None else f"×{number(cell.ratio, 2)}",
        )


def label_of(key: str) -> str:
    return _LABELS.get(key, key.replace("_", " "))
