"""Agreement with Tables 5 to 12, counted separately for the scenarios and series that did not guide our settings."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from tsrepro.runner.papers.cqso.design import ERRORS, TRAINERS, Case, network
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import NEAR_BAND, Verdict

Keys = Mapping[str, str]

_HELD_OUT_SERIES = ("HIT", "DMT", "LM", "USD")
_PARTS: dict[str, Callable[[Keys], bool]] = {
    "Scenario I, on which we chose": lambda keys: keys["scenario"] == "I",
    "Held-out scenarios": lambda keys: keys["scenario"] != "I",
    "Held-out scenarios and series": lambda keys: keys["scenario"] != "I" and keys["dataset"] in _HELD_OUT_SERIES,
}


def _is_error_of(trainer: str, keys: Keys) -> bool:
    return keys["metric"] in ERRORS and keys["trainer"] == trainer


_VALUES: dict[str, Callable[[Keys], bool]] = {
    "all": lambda keys: True,
    "rho": lambda keys: keys["metric"] == "rho",
    "errors": lambda keys: keys["metric"] in ERRORS,
    **{f"errors of {trainer}": partial(_is_error_of, trainer) for trainer in TRAINERS},
}


def agreement_table(results: Results, tables: Sequence[Table]) -> Table:
    """A table of how many values agree in each of `_PARTS`. `tables` are Tables 5 to 12, filled from `results`."""
    published = [cell for table in tables for cell in table.cells if cell.published]
    cells = []
    for part, is_in_part in _PARTS.items():
        for values, is_of_kind in _VALUES.items():
            group = [cell for cell in published if is_in_part(cell.keys) and is_of_kind(cell.keys)]
            sources = [results.get(_key_of(cell.keys)) for cell in group]
            figures = {
                "count": len(group),
                "% within 25%": _percent([cell.verdict is Verdict.MATCH for cell in group]),
                "% within a factor of 2": _percent([cell.is_within(*NEAR_BAND) for cell in group]),
            }
            for metric, figure in figures.items():
                cells.append(Cell({"part": part, "values": values, "metric": metric}).filled(sources, figure))
    note = (
        f"The held-out scenarios are II and III. The held-out series are {', '.join(_HELD_OUT_SERIES)}, whose errors "
        "were not used to choose among CIlib's options. All published values had been visible to us. A ρ is within "
        "25% only if it also lies on the published side of 1."
    )
    return Table("agreement", "Agreement on held-out scenarios and series", cells, ["part", "values"], ["metric"], note)


def _key_of(keys: Keys) -> str:
    return network(keys["model"], keys["trainer"]).key(Case(keys["dataset"], keys["scenario"]))


def _percent(flags: Sequence[bool]) -> int:
    return round(100 * sum(flags) / len(flags))
