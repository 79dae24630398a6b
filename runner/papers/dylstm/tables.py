"""Tables 1 to 12, the aggregates that can be compared, and the controls."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.trainers.policy import Decision, decide, suggestion
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.papers.dylstm.design import ARCHITECTURES, CURVES, EVERY, SERIES, baseline, dynamic
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

_KEYS = ("series", "architecture", "variant", "phase")
_UNNAMED = "the paper does not name its series"
_FINAL: dict[str, Callable[[Result], Array]] = {
    "owa": lambda result: result.per_repeat["owa"],
    "final_rate": lambda result: result.curves()["phase_rate"][:, -1],
    "new_units": lambda result: result.curves()["phase_new_units"][:, -1],
}
_CONTROLS = {
    "OWA": "owa",
    "without phase 0": "later_owa",
    "equal updates": "owa_equal",
    "equal, without phase 0": "later_owa_equal",
    "M4 OWA": "m4_owa",
    "M4 OWA, vanilla": "m4_owa_vanilla",
    "M4 OWA, equal": "m4_owa_equal",
}


def tables(results: Results) -> Iterator[Table]:
    yield _example(results)
    yield _widths(results)
    yield _phases(results, 3, "Series 1: MSE by phase")
    yield _phases(results, 4, "Series 1: sMAPE by phase")
    yield _finals(results, 5, "Series 1: the run's OWA and final size")
    yield _orders(results)
    yield _finals(results, 7, "OWA and final size")
    yield _phases(results, 8, "Series 11: MSE by phase")
    yield _finals(results, 9, "Series 11: the run's OWA and final size")
    yield _phases(results, 10, "Series 5: MSE by phase")
    yield _phases(results, 11, "Series 4: MSE by phase")
    yield _finals(results, 12, "Series 4: the run's OWA and final size")
    yield _summary(results)
    yield _controls(results)


def _printed(number: int) -> list[Cell]:
    return [replace(cell, caveat=_UNNAMED) for cell in published_cells("dylstm", number, _KEYS)]


def _run(results: Results, cell: Cell) -> Result | None:
    """A cell that names no series or architecture holds for all, so the first that has run will do."""
    series, architecture = cell.keys["series"], cell.keys["architecture"]
    places = (
        dynamic(s, a)
        for s in ([series] if series.isdecimal() else map(str, SERIES))
        for a in ([architecture] if architecture else ARCHITECTURES)
    )
    return next(filter(None, map(results.get, places)), None)


def _example(results: Results) -> Table:
    """Our policy, fed with the example's orders and errors."""
    cells = published_cells("dylstm", 1, _KEYS)
    given = {(cell.keys["metric"], int(cell.keys["phase"])): cell.published for cell in cells}
    history, ours = [Decision.NORMAL], dict(given)
    for phase in range(1, 5):
        suggested = suggestion(int(given["cao", phase - 1]), int(given["cao", phase]))
        history.append(decide(history, suggested, "<" not in given.get(("delta_error", phase), "")))
        ours |= {("cao_suggestion", phase): suggested.name[0], ("decision", phase): history[-1].name[0]}
    cells = [
        cell.filled(_run(results, cell), ours[cell.keys["metric"], int(cell.keys["phase"])])
        for cell in sorted(cells, key=lambda cell: cell.keys["phase"])
    ]
    note = "The suggestions and decisions are our policy's; the other rows are the example's."
    return Table(1, "The policy on a worked example", cells, ["metric"], ["phase"], note, setup=True)


def _width(metric: str, result: Result) -> Value:
    first, second = result.config["model"]["layers"]
    return {"layer_1_units": first, "layer_2_units": second}.get(metric, result.provenance["data"]["targets"])


def _widths(results: Results) -> Table:
    cells = [c.filled(_run(results, c), partial(_width, c.keys["metric"])) for c in published_cells("dylstm", 2, _KEYS)]
    return Table(2, "Architectures", cells, ["metric"], ["architecture"], "Taken from the paper.", setup=True)


def _in_phase(cell: Cell, result: Result) -> Value:
    metric, phase = cell.keys["metric"].replace("cao", "order"), cell.keys["phase"]
    curve = result.curves()[f"{CURVES[cell.keys['variant'] or 'dynamic']}_{metric}"][0]
    value = float(curve.mean() if phase == "avg" else curve[int(phase)])
    return round(value) if metric in ("order", "decision") else value


def _phases(results: Results, number: int, title: str) -> Table:
    cells = [cell.filled(_run(results, cell), partial(_in_phase, cell)) for cell in _printed(number)]
    note = "The first repeat, on the series scaled to [0, 1]. Decision 0 is normal, 1 pruning and 2 growth."
    return Table(number, title, cells, ["architecture", "variant", "metric"], ["phase"], note)


def _first(metric: str, result: Result) -> Value:
    value = float(_FINAL[metric](result)[0])
    return round(value) if metric == "new_units" else value


def _finals(results: Results, number: int, title: str) -> Table:
    if number == 7:
        cells = [cell.mean(_run(results, cell), _FINAL[cell.keys["metric"]]) for cell in _printed(number)]
        return Table(number, title, cells, ["series", "metric"], ["architecture"])
    cells = [cell.filled(_run(results, cell), partial(_first, cell.keys["metric"])) for cell in _printed(number)]
    return Table(number, title, cells, ["metric"], ["architecture"], "The first repeat.")


def _orders(results: Results) -> Table:
    cells = [cell.filled(_run(results, cell), partial(_in_phase, cell)) for cell in _printed(6)]
    return Table(6, "Cao's order", cells, ["series"], ["phase"])


def _aggregates(owas: Array, rates: Array, orders: Array) -> dict[str, Value]:
    """Of Table 7's OWA and rate, in the shape (series, architectures), and of Table 6."""
    return {
        "mean gain in %": 100 * (1 - float(owas.mean())),
        "median gain in %": 100 * (1 - float(np.median(owas))),
        "best series' gain in %": 100 * (1 - float(owas.mean(axis=1).min())),
        "best model's gain in %": 100 * (1 - float(owas.min())),
        "models that gain": int(np.sum(owas < 1)),
        "mean final rate": float(rates.mean()),
        **{f"windows of order {order}": int(np.sum(orders == order)) for order in range(1, 6)},
    }


def _our_aggregates(*results: Result) -> dict[str, Value]:
    owas, rates = (
        np.reshape([_FINAL[metric](result).mean() for result in results], (len(SERIES), -1))
        for metric in ("owa", "final_rate")
    )
    orders = [result.curves()["phase_order"][0] for result in results[:: len(ARCHITECTURES)]]
    return _aggregates(owas, rates, np.array(orders))


def _summary(results: Results) -> Table:
    owas, rates, orders = (
        np.reshape([float(c.published) for c in _printed(number) if c.keys["metric"] == metric], (len(SERIES), -1))
        for number, metric in ((7, "owa"), (7, "final_rate"), (6, "cao"))
    )
    every = [results.get(place) for place in EVERY]
    ours = _our_aggregates(*(run for run in every if run)) if all(every) else {}
    cells = [
        Cell(
            {"metric": name, "of": "all series"},
            f"{value:.3g}",
            caveat="our threshold for the order was picked to fit these counts" * ("order" in name),
        ).filled(every, ours.get(name, ""))
        for name, value in _aggregates(owas, rates, orders).items()
    ]
    note = "The published values are computed from Tables 6 and 7. The gain is 1 minus the OWA."
    return Table("summary", "Over all series", cells, ["metric"], ["of"], note)


def _controls(results: Results) -> Table:
    def mean_of(metric: str) -> Callable[..., Value]:
        return lambda *results: float(np.mean([result.metrics[metric] for result in results]))

    cells = []
    for series in SERIES:
        group = [results.get(dynamic(series, architecture)) for architecture in ARCHITECTURES]
        columns = [(label, group, metric) for label, metric in {**_CONTROLS, "MSE": "mse"}.items()]
        columns += [
            (f"MSE, {label}", [results.get(baseline(series, model))], "mse")
            for label, model in (("last value", "naive"), ("AR", "ar"))
        ]
        columns += [
            (f"MSE, {label}", [results.get(key_of(sweep, series=series))], "mse")
            for label, sweep in results.added("method").items()
        ]
        cells += [Cell({"series": str(series), "metric": c}).filled(each, mean_of(m)) for c, each, m in columns]
    note = (
        "DyLSTM, as the mean over M1 to M5. OWA is against the vanilla twin, or against one given equal updates. "
        "M4's OWA is against the last value, which is both Naive2 and the seasonal naive forecast here."
    )
    return Table("controls", "Equal training, and baselines", cells, ["series"], ["metric"], note)
