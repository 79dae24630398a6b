"""Tables 1 to 7 in the shapes that the paper's prose implies, and the numbers behind Figures 5 and 9."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.config.points import key_of
from tsrepro.runner.papers.esmon.design import (
    BASELINES,
    CONVERGED,
    COVERS,
    CROSSOVERS,
    CURVES,
    KNOWN_FFT,
    MODULES,
    MSO4,
    NOISES,
    PANELS,
    SIGNALS,
    STATED,
    WAVES,
    WEIGHTS,
    curve,
    median,
    mso,
    order,
    overlap,
    setting,
    variant,
)
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.storage.result import Result

_VARIANTS = {
    "finer_modules": "A hundredth of the feedback",
    "match_gains": "Matched gains",
    "mixed": "Four neural and four parametric modules",
}
_RIVALS = [*BASELINES, KNOWN_FFT]
_LOST = "The body of the paper's table is not in our copy."


def tables(results: Results) -> Iterator[Table]:
    for number, signal in enumerate(SIGNALS, start=1):
        yield _oscillators(results, number, signal)
    for table in (_comparison, _cost, _convergence, _curves, _settings, _fourier, _precision, _order):
        yield table(results)


def _errors(keys: Mapping[str, str], result: Result | None, metric: str = "rmse", name: str = "RMSE") -> Iterator[Cell]:
    yield Cell({**keys, "metric": f"mean {name}"}).mean(result, metric)
    yield Cell({**keys, "metric": f"median {name}"}).filled(result, partial(median, metric=metric))


def _decomposition(keys: Mapping[str, str], result: Result | None, signal: str) -> Iterator[Cell]:
    """The cells of the identification rate and the stretch RMSE, for a method that splits a signal into its waves."""
    if signal == "Non-stationary":
        yield from _errors(keys, result, "sync_rmse", "stretch RMSE")
    yield Cell({**keys, "metric": "IR %"}).mean(result, "identification_rate")
    if signal != "Balanced":
        yield Cell({**keys, "metric": "IR % (visible)"}).mean(result, "identification_rate_visible")


def _oscillators(results: Results, number: int, signal: str) -> Table:
    """Table `number`: errors and identification rates on sums of waves of the kind `signal`, such as "Balanced"."""
    cells: list[Cell] = []
    for method, waves in product([*MODULES, *_RIVALS], WAVES):
        keys = {"method": method, "signal": f"MSO{waves}"}
        result = results.get(mso(method, waves, signal))
        cells += _errors(keys, result)
        if method in MODULES or method == "Known frequencies":
            cells += _decomposition(keys, result, signal)
    for label, sweep in results.added("method").items():
        for waves in WAVES:
            result = results.get(key_of(sweep, dataset=SIGNALS[signal], waves=waves))
            cells += _errors({"method": label, "signal": f"MSO{waves}"}, result)
    note = (
        f"{_LOST} RMSE is that of 300 closed-loop steps, and IR the identification rate. "
        "The row Known frequencies fits them by least squares."
    )
    if signal != "Balanced":
        note += " IR counts a true wave below the 1% threshold as a miss; IR (visible) does not."
    if signal == "Non-stationary":
        note += " Stretch RMSE and IR are means over the ends of the three stationary stretches."
    return Table(number, f"{signal} oscillators", cells, ["method", "metric"], ["signal"], note)


def _size(result: Result) -> int:
    """The number of genes in all modules: a network's neurons and gain, and a sine's frequency, phase and gain."""
    model = result.config["model"]
    return len(model["frequencies"]) * (model.get("neurons", 0) + 1) + 3 * len(model["ranges"])


def _comparison(results: Results) -> Table:
    """Table 4: the median test RMSE of ESMoN and its rivals on the balanced signals."""
    cells = []
    for method in (*MODULES, "LSTM", *_RIVALS):
        for waves in WAVES:
            cell = Cell({"method": method, "metric": f"MSO{waves}"})
            if (method, waves) == ("LSTM", 2):
                cell = replace(cell, published=STATED["LSTM on MSO2"], quoted=True, caveat="another LSTM and protocol")
            cells.append(cell.filled(results.get(mso(method, waves)), median))
        if method in MODULES:
            cells.append(Cell({"method": method, "metric": "size"}).filled(results.get(mso(method, 8)), _size))
    note = (
        f"{_LOST} Nor are the values that it quotes for DESN, Evolino and ESN-DE. "
        "Median test RMSE on the balanced signals; size counts the genes of all eight modules."
    )
    return Table(4, "Comparison with other methods", cells, ["method"], ["metric"], note)


def _cost(results: Results) -> Table:
    cells = []
    metrics = {"seconds": "cpu_seconds", "evaluations": "evaluations"}
    for method, name, waves in product(MODULES, metrics, WAVES):
        cell = Cell({"method": method, "metric": name, "signal": f"MSO{waves}"})
        if (name, waves) == ("evaluations", 8):
            cell = replace(cell, published=STATED["evaluations on MSO8"], derived=True, caveat="an erratum")
        cells.append(cell.filled(results.get(mso(method, waves)), partial(median, metric=metrics[name])))
    note = (
        f"{_LOST} Medians, in seconds of one core. The paper's count is an estimate, and a tenth of what its settings "
        "give: 1,321 generations of 100 children for each of 8 modules."
    )
    return Table(5, "Cost of one sequence", cells, ["method", "metric"], ["signal"], note)


def _percent_converged(result: Result) -> Array:
    return np.where(result.per_repeat["rmse"] < CONVERGED, 100.0, 0.0)


def _convergence(results: Results) -> Table:
    cells = []
    for covers, waves in product(COVERS, WAVES):
        keys = {"frequencies in a range": covers, "signal": f"MSO{waves}"}
        result = results.get(overlap(covers, waves))
        cells.append(Cell({**keys, "metric": "converged %"}).mean(result, _percent_converged))
        cells += _errors(keys, result)
    note = (
        f"{_LOST} Two frequencies in a range is the paper's overlap, and the other two are ours. "
        f"A run has converged if its test RMSE is below {CONVERGED}."
    )
    return Table(6, "Overlap of the parametric modules", cells, ["frequencies in a range", "metric"], ["signal"], note)


def _deviation(result: Result) -> float:
    return float(np.std(result.per_repeat["rmse"]))


def _curves(results: Results) -> Table:
    """Table 7: the errors of ESMoN and its rivals on curves in the plane, at each strength of noise."""
    cells: list[Cell] = []
    for name, noise in product(CURVES, NOISES):
        keys = {"curve": name, "method": "ESMoN", "noise": noise}
        result = results.get(curve(name, noise))
        cells += _errors(keys, result)
        cells.append(Cell({**keys, "metric": "deviation"}).filled(result, _deviation))
        cells.append(Cell({**keys, "metric": "IR %"}).mean(result, "identification_rate"))
        for rival in ("FFT", "Least-squares AR", "Last value"):
            cell = Cell({**keys, "method": rival, "metric": "median RMSE"})
            cells.append(cell.filled(results.get(curve(name, noise, rival)), median))
    note = (
        f"{_LOST} Columns are noise strengths. The 300 steps are one period, so the FFT is the seasonal naive forecast."
    )
    return Table(7, "Curves in the plane", cells, ["curve", "method", "metric"], ["noise"], note)


def _settings(results: Results) -> Table:
    """The table behind Figure 5: the median test RMSE for each differential weight F and crossover rate CR."""
    stated = {(0.1, 0.7): STATED["error at F = 0.1"], (0.7, 0.7): STATED["error at F = CR = 0.7"]}
    cells = []
    for method, panel, weight, crossover in product(MODULES, PANELS, WEIGHTS, CROSSOVERS):
        keys = {"method": method, "signal": str(panel), "F": f"{weight:g}", "CR": f"CR {crossover:g}"}
        cell = Cell({**keys, "metric": "rmse"})
        if panel == MSO4 and (weight, crossover) in stated:
            caveat = "the paper names neither the signal nor the kind of module"
            # Each value is shown beside both kinds, and counted once.
            cell = replace(cell, published=stated[weight, crossover], caveat=caveat, derived=method == "Neural")
        cells.append(cell.filled(results.get(setting(method, weight, crossover, panel)), median))
    note = (
        "Median test RMSE on balanced signals, by the number of modules that the signal does not need. "
        "The neural modules are the sound reading's, which do not limit the error."
    )
    title = "Differential weight and crossover (Figure 5)"
    return Table("settings", title, cells, ["method", "signal", "F"], ["CR"], note)


def _fourier(results: Results) -> Table:
    cells = []
    for waves, (name, metric) in product((4, 8), {"fit": "sync_rmse", "forecast": "rmse"}.items()):
        cell = Cell({"signal": f"MSO{waves}", "metric": name}, STATED[f"FFT {name} on MSO{waves}"], derived=True)
        cells.append(cell.mean(results.get(mso("FFT", waves)), metric))
    for waves in (4, 8):
        cell = Cell({"signal": f"MSO{waves}", "metric": "forecast from the known frequencies"})
        cells.append(cell.mean(results.get(mso(KNOWN_FFT, waves)), "rmse"))
    note = "The paper's values are of one sequence each. They test our signals, and say nothing of ESMoN."
    return Table("fourier", "RMSE of the FFT (Figure 9)", cells, ["signal"], ["metric"], note)


def _precision(results: Results) -> Table:
    cells: list[Cell] = []
    for signal in ("Balanced", "Imbalanced"):
        cells += _errors({"variant": "As in Tables 1 and 2", "signal": signal}, results.get(mso("Neural", 4, signal)))
        for name, label in _VARIANTS.items():
            cells += _errors({"variant": label, "signal": signal}, results.get(variant(name, signal)))
    note = "Neural modules on MSO4. Matching gains goes beyond the paper."
    return Table("precision", "What limits the accuracy", cells, ["variant"], ["signal", "metric"], note)


def _order(results: Results) -> Table:
    cells: list[Cell] = []
    for one_by_one, label in {False: "Twenty at a time", True: "One by one"}.items():
        result = results.get(order(one_by_one))
        cells += _errors({"children": label}, result)
        cells.append(
            Cell({"children": label, "metric": "seconds"}).filled(result, partial(median, metric="cpu_seconds"))
        )
    note = "The sound reading's neural modules on imbalanced MSO2."
    return Table("order", "The order in which children are made", cells, ["children"], ["metric"], note)
