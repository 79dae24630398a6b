"""Tables 1 to 12, their aggregates, and the controls."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from scipy.stats import gmean

from tsrepro.data.series import Array
from tsrepro.models.trainers.grow_prune_policy import Decision, decide, suggestion
from tsrepro.runner.config.points import key_of
from tsrepro.runner.config.readings import SOUND
from tsrepro.runner.papers.dylstm.design import (
    ARCHITECTURES,
    CURVES,
    IDENTIFIED,
    MODELS,
    SERIES,
    baseline,
    by_series,
    dynamic,
    final_rates,
    twice_over_vanilla,
)
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

_KEYS = ("series", "architecture", "variant", "phase")
_STAND_IN = "our series is a stand-in"
_OTHER_UNITS = "ours is in the data's units"
_FINAL: dict[str, Callable[[Result], Array]] = {
    "owa": lambda result: result.per_repeat["owa"],
    "final_rate": final_rates,
    "new_units": lambda result: result.curves()["phase_new_units"][:, -1],
}
# The columns of the table of controls. Those of a twin that was not trained are left out.
_CONTROLS = {
    "OWA": "owa",
    "without phase 0": "later_owa",
    "trained alike": "owa_equal",
    "alike, without phase 0": "later_owa_equal",
    "fitted twice": "owa_twice",
    "twice, without phase 0": "later_owa_twice",
    "M4 OWA": "m4_owa",
    "M4 OWA, vanilla": "m4_owa_vanilla",
    "M4 OWA, alike": "m4_owa_equal",
    "MSE": "mse",
}


def tables(results: Results) -> Iterator[Table]:
    yield _example(results)
    yield _widths(results)
    yield _phases(results, 3, "Series 1: MSE by phase")
    yield _phases(results, 4, "Series 1: sMAPE by phase")
    yield _finals(results, 5, "Series 1: the run's OWA and final size")
    yield _orders(results)
    yield _means(results)
    yield _phases(results, 8, "Series 11: MSE by phase")
    yield _finals(results, 9, "Series 11: the run's OWA and final size")
    yield _phases(results, 10, "Series 5: MSE by phase")
    yield _phases(results, 11, "Series 4: MSE by phase")
    yield _finals(results, 12, "Series 4: the run's OWA and final size")
    yield _summary(results)
    if all(map(results.get, MODELS)):
        yield _over_published(results)
    yield _controls(results)


def _printed(number: int) -> list[Cell]:
    cells = published_cells("dylstm", number, _KEYS)
    caveats = ["" if cell.keys["series"] in IDENTIFIED else _STAND_IN for cell in cells]
    return [
        replace(cell, caveat=caveat, derived=_is_derived(number, cell))
        for cell, caveat in zip(cells, caveats, strict=True)
    ]


def _is_derived(number: int, cell: Cell) -> bool:
    """Whether the value follows from others, or stands in another table too. Each result counts only once."""
    metric = cell.keys["metric"]
    if metric == "cao":
        return number != 6
    if metric == "final_rate":
        return number != 7  # the others are the rate of a run's last phase
    if number == 4 and metric != "smape":  # Table 3 has the same run
        return True
    return cell.keys["phase"] == "avg"


def _result_for(results: Results, cell: Cell) -> Result | None:
    """The result that fills a cell. If the cell names no series or architecture, the first that has run will do."""
    series = [cell.keys["series"]] if cell.keys["series"] in SERIES else SERIES
    architectures = [cell.keys["architecture"]] if cell.keys["architecture"] else ARCHITECTURES
    for model in product(series, architectures):
        if result := results.get(dynamic(*model)):
            return result
    return None


def _filled(results: Results, cells: list[Cell], value: Callable[[Cell, Result], Value]) -> list[Cell]:
    return [cell.filled(_result_for(results, cell), partial(value, cell)) for cell in cells]


def _example(results: Results) -> Table:
    """Table 1: the decisions of our grow-and-prune policy, given the orders and errors of the paper's example."""
    cells = sorted(published_cells("dylstm", 1, _KEYS), key=lambda cell: cell.keys["phase"])
    values = {(cell.keys["metric"], int(cell.keys["phase"])): cell.published for cell in cells}
    history = [Decision.NORMAL]
    for phase in range(1, 5):
        suggested = suggestion(int(values["cao", phase - 1]), int(values["cao", phase]))
        error_rose = "<" in values.get(("delta_error", phase), "")
        history.append(decide(history, suggested, error_fell=not error_rose))
        values["cao_suggestion", phase] = suggested.name[0]
        values["decision", phase] = history[-1].name[0]
    cells = _filled(results, cells, lambda cell, _: values[cell.keys["metric"], int(cell.keys["phase"])])
    note = "The suggestions and decisions are our policy's; the other rows are the example's."
    return Table(1, "The policy on a worked example", cells, ["metric"], ["phase"], note, setup=True)


def _width(cell: Cell, result: Result) -> Value:
    first, second = result.config["model"]["layers"]
    widths = {"layer_1_units": first, "layer_2_units": second, "output_units": result.provenance["data"]["targets"]}
    return widths[cell.keys["metric"]]


def _widths(results: Results) -> Table:
    cells = _filled(results, published_cells("dylstm", 2, _KEYS), _width)
    return Table(2, "Architectures", cells, ["metric"], ["architecture"], "Taken from the paper.", setup=True)


def _in_phase(cell: Cell, result: Result) -> Value:
    metric = cell.keys["metric"].replace("cao", "order")
    phase = cell.keys["phase"]
    prefix = CURVES[cell.keys["variant"] or "dynamic"]
    first_repeat = result.curves()[f"{prefix}_{metric}"][0]
    value = float(first_repeat.mean() if phase == "avg" else first_repeat[int(phase)])
    return round(value) if metric in ("order", "decision") else value


def _phases(results: Results, number: int, title: str) -> Table:
    cells = _filled(results, _printed(number), _in_phase)
    units = "on the series scaled to [0, 1]"
    if results.reading == SOUND:
        units = "in the data's units"
        cells = [replace(c, caveat=_OTHER_UNITS) if c.keys["metric"] in ("mse", "smape") else c for c in cells]
    note = f"The first repeat, {units}. Decision 0 is normal, 1 pruning and 2 growth."
    return Table(number, title, cells, ["architecture", "variant", "metric"], ["phase"], note)


def _at_the_end(cell: Cell, result: Result) -> Value:
    metric = cell.keys["metric"]
    value = float(_FINAL[metric](result)[0])
    return round(value) if metric == "new_units" else value


def _finals(results: Results, number: int, title: str) -> Table:
    cells = _filled(results, _printed(number), _at_the_end)
    return Table(number, title, cells, ["metric"], ["architecture"], "The first repeat.")


def _orders(results: Results) -> Table:
    return Table(6, "Cao's order", _filled(results, _printed(6), _in_phase), ["series"], ["phase"])


def _means(results: Results) -> Table:
    cells = [cell.mean(_result_for(results, cell), _FINAL[cell.keys["metric"]]) for cell in _printed(7)]
    return Table(7, "OWA and final size", cells, ["series", "metric"], ["architecture"])


def _aggregates(owas: Array, rates: Array, orders: Array) -> dict[str, Value]:
    """Sums up Table 7's `owas` and `rates`, each of shape (series, architectures), and Table 6's `orders`."""
    aggregates: dict[str, Value] = {
        "mean gain in %": 100 * (1 - float(owas.mean())),
        "median gain in %": 100 * (1 - float(np.median(owas))),
        "best series' gain in %": 100 * (1 - float(owas.mean(axis=1).min())),
        "best model's gain in %": 100 * (1 - float(owas.min())),
        "models that gain": int(np.sum(owas < 1)),
        "mean final rate": float(rates.mean()),
    }
    for order in range(1, 6):
        aggregates[f"windows of order {order}"] = int(np.sum(orders == order))
    return aggregates


def _our_aggregates(models: list[Result]) -> dict[str, Value]:
    owas = by_series([model.metrics["owa"] for model in models])
    rates = by_series([final_rates(model).mean() for model in models])
    one_for_each_series = models[:: len(ARCHITECTURES)]
    orders = np.array([model.curves()["phase_order"][0] for model in one_for_each_series])
    return _aggregates(owas, rates, orders)


def _published_aggregates() -> dict[str, Value]:
    def values(number: int, metric: str) -> list[float]:
        return [float(cell.published) for cell in _printed(number) if cell.keys["metric"] == metric and not cell.caveat]

    return _aggregates(by_series(values(7, "owa")), by_series(values(7, "final_rate")), np.array(values(6, "cao")))


def _summary(results: Results) -> Table:
    models = [results.get(key) for key in MODELS]
    ours = _our_aggregates([model for model in models if model]) if all(models) else {}
    cells = []
    for name, value in _published_aggregates().items():
        caveat = "the series were identified by their orders" if "order" in name else ""
        cell = Cell({"metric": name, "of": "series 1 to 7"}, f"{value:.3g}", derived=True, caveat=caveat)
        cells.append(cell.filled(models, ours.get(name, "")))
    note = "We computed the paper's values from its Tables 6 and 7. The gain is 1 minus the OWA."
    return Table("summary", "Over the identified series", cells, ["metric"], ["of"], note)


def _mse_over_published(results: Results, variant: str) -> float:
    """Our MSE divided by the paper's, as a geometric mean over phases 1 to 8 of M1 to M3 in Tables 3, 10 and 11."""
    printed = [cell for number in (3, 10, 11) for cell in _printed(number) if cell.keys["metric"] == "mse"]
    ratios = []
    for cell in printed:
        if cell.keys["variant"] == variant and cell.keys["phase"] not in ("0", "avg") and not cell.chosen_on:
            result = results.by_key[dynamic(cell.keys["series"], cell.keys["architecture"])]
            runs = result.curves()[f"{CURVES[variant]}_mse"][:, int(cell.keys["phase"])]
            ratios.append(gmean(runs) / float(cell.published))
    return float(gmean(ratios))


def _new_units_against_published(results: Results) -> dict[str, Value]:
    printed = {
        dynamic(cell.keys["series"], cell.keys["architecture"]): float(cell.published)
        for cell in _printed(7)
        if cell.keys["metric"] == "new_units"
    }
    excess = np.array([_FINAL["new_units"](results.by_key[key]).mean() - printed[key] for key in MODELS])
    return {
        "mean new units, ours less the paper's": float(excess.mean()),
        "models with more new units": int(np.sum(excess > 0.5)),
        "models with fewer new units": int(np.sum(excess < -0.5)),
    }


def _over_published(results: Results) -> Table:
    models = [results.get(key) for key in MODELS]
    values: dict[str, Value] = {}
    if results.reading != SOUND:  # whose errors are in other units
        values = {f"{variant} MSE over the paper's": _mse_over_published(results, variant) for variant in CURVES}
    values |= _new_units_against_published(results)
    cells = [Cell({"metric": name, "of": "series 1 to 7"}).filled(models, value) for name, value in values.items()]
    note = (
        "The MSE is a geometric mean over all runs, for phases 1 to 8 of M1 to M3 in Tables 3, 10 and 11. "
        "New units are against Table 7, where a difference of up to half a unit counts as none."
    )
    return Table("gaps", "Our errors and sizes against the paper's", cells, ["metric"], ["of"], note)


def _mean_of(metric: str, *results: Result) -> Value:
    return float(np.mean([result.metrics[metric] for result in results]))


def _twice_over_vanilla(*results: Result) -> Value:
    return float(np.mean([twice_over_vanilla(result) for result in results]))


def _all_have(metric: str, results: list[Result | None]) -> bool:
    return all(result and metric in result.metrics for result in results)


def _controls(results: Results) -> Table:
    """The table that sets DyLSTM against plain LSTMs with more training, and against baselines, for each series."""
    cells = []
    for series in SERIES:
        models = [results.get(dynamic(series, architecture)) for architecture in ARCHITECTURES]
        for label, metric in _CONTROLS.items():
            if not metric.endswith(("_equal", "_twice")) or _all_have(metric, models):
                cells.append(Cell({"series": series, "metric": label}).filled(models, partial(_mean_of, metric)))
        if _all_have("owa_twice", models):
            cells.append(Cell({"series": series, "metric": "twice over vanilla"}).filled(models, _twice_over_vanilla))
        others = {"last value": baseline(series, "naive"), "AR": baseline(series, "ar")}
        for label, sweep in results.added("method").items():
            others[label] = key_of(sweep, series=series)
        for label, key in others.items():
            cell = Cell({"series": series, "metric": f"MSE, {label}"})
            cells.append(cell.filled(results.get(key), partial(_mean_of, "mse")))
    note = (
        "Means over M1 to M5. DyLSTM's OWA is against the vanilla twin, a twin that is trained alike, or a plain LSTM "
        "that is fitted twice a phase with a fresh Adam. Twice over vanilla is that plain LSTM's own OWA. "
        "M4's OWA is against the last value, which is both Naive2 and the seasonal naive forecast here."
    )
    return Table("controls", "Equal training, and baselines", cells, ["series"], ["metric"], note)
