"""Tables 1 to 7 in the shapes that the paper's prose implies, and the numbers behind Figures 5 and 9."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.papers.esmon.design import (
    BASELINES,
    CONVERGED,
    COVERS,
    CURVES,
    MODULES,
    NOISES,
    SIGNALS,
    STATED,
    TENTHS,
    WAVES,
    curve,
    median,
    mso,
    overlap,
    setting,
    variant,
)
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.storage.result import Result

_VARIANTS = {
    "": "As in Tables 1 and 2",
    "one_by_one": "Children one by one",
    "no_margin": "No margin on the states' ranges",
    "strong_feedback": "Feedback within ±0.01",
    "match_gains": "Matched gains",
    "match_gains_strong_feedback": "Matched gains, feedback within ±0.01",
    "mixed": "Four neural and four parametric modules",
}
_RATES = {"IR %": "identification_rate", "IR % (visible)": "identification_rate_visible"}
_LOST = "The body of the paper's table is not in our copy."


def tables(results: Results) -> Iterator[Table]:
    for number, signal in enumerate(SIGNALS, start=1):
        yield _oscillators(results, number, signal)
    yield from (
        table(results) for table in (_comparison, _cost, _convergence, _curves, _settings, _fourier, _precision)
    )


def _errors(keys: Mapping[str, str], run: Result | None, metric: str = "rmse", name: str = "RMSE") -> Iterator[Cell]:
    yield Cell({**keys, "metric": f"mean {name}"}).mean(run, metric)
    yield Cell({**keys, "metric": f"median {name}"}).filled(run, partial(median, metric=metric))


def _oscillators(results: Results, number: int, signal: str) -> Table:
    cells: list[Cell] = []
    for method in MODULES | BASELINES:
        for waves in WAVES:
            keys, run = {"method": method, "signal": f"MSO{waves}"}, results.get(mso(method, waves, signal))
            cells += _errors(keys, run)
            if method in MODULES or method == "Known frequencies":
                if signal == "Non-stationary":
                    cells += _errors(keys, run, "sync_rmse", "stretch RMSE")
                rates = list(_RATES.items())[: 1 if signal == "Balanced" else 2]
                cells += [Cell({**keys, "metric": name}).mean(run, metric) for name, metric in rates]
    for label, sweep in results.added("method").items():
        for waves in WAVES:
            run = results.get(key_of(sweep, dataset=SIGNALS[signal], waves=waves))
            cells += _errors({"method": label, "signal": f"MSO{waves}"}, run)
    note = f"{_LOST} RMSE is that of 300 closed-loop steps, and IR the identification rate."
    if signal != "Balanced":
        note += " IR counts a true wave below the 1% threshold as a miss; IR (visible) does not."
    if signal == "Non-stationary":
        note += " Stretch RMSE and IR are means over the ends of the three stationary stretches."
    return Table(number, f"{signal} oscillators", cells, ["method", "metric"], ["signal"], note)


def _size(result: Result) -> int:
    model = result.config["model"]
    return len(model["frequencies"]) * (model.get("neurons", 0) + 1) + 3 * len(model["ranges"])


def _comparison(results: Results) -> Table:
    cells = []
    for method in (*MODULES, "LSTM", *BASELINES):
        for waves in WAVES:
            cell = Cell({"method": method, "metric": f"MSO{waves}"})
            if (method, waves) == ("LSTM", 2):
                cell = Cell(cell.keys, STATED["LSTM on MSO2"], quoted=True, caveat="another LSTM and protocol")
            cells.append(cell.filled(results.get(mso(method, waves)), median))
        if method in MODULES:
            cells.append(Cell({"method": method, "metric": "size"}).filled(results.get(mso(method, 8)), _size))
    note = (
        f"{_LOST} So are the values that it quotes for DESN, Evolino and ESN-DE. "
        "Median test RMSE on the balanced signals; size counts the genes of all eight modules."
    )
    return Table(4, "Comparison with other methods", cells, ["method"], ["metric"], note)


def _cost(results: Results) -> Table:
    cells = [
        Cell(
            {"method": method, "metric": name, "signal": f"MSO{waves}"},
            STATED["evaluations on MSO8"] if (name, waves) == ("evaluations", 8) else "",
        ).filled(results.get(mso(method, waves)), partial(median, metric=metric))
        for method in MODULES
        for name, metric in (("seconds", "elapsed_seconds"), ("evaluations", "evaluations"))
        for waves in WAVES
    ]
    return Table(5, "Cost of one sequence", cells, ["method", "metric"], ["signal"], f"{_LOST} Medians, on one core.")


def _convergence(results: Results) -> Table:
    cells = []
    for covers in COVERS:
        for waves in WAVES:
            keys, run = {"frequencies in a range": covers, "signal": f"MSO{waves}"}, results.get(overlap(covers, waves))
            cells.append(
                Cell({**keys, "metric": "converged %"}).mean(run, lambda r: 100 * (r.per_repeat["rmse"] < CONVERGED))
            )
            cells += _errors(keys, run)
    note = f"{_LOST} The ranges are ours. A run has converged if its test RMSE is below {CONVERGED}."
    return Table(6, "Overlap of the parametric modules", cells, ["frequencies in a range", "metric"], ["signal"], note)


def _curves(results: Results) -> Table:
    cells: list[Cell] = []
    for name in CURVES:
        for noise in NOISES:
            keys, run = {"curve": name, "method": "ESMoN", "noise": noise}, results.get(curve(name, noise))
            cells += _errors(keys, run)
            cells.append(
                Cell({**keys, "metric": "deviation"}).filled(run, lambda r: float(np.std(r.per_repeat["rmse"])))
            )
            cells.append(Cell({**keys, "metric": "IR %"}).mean(run, "identification_rate"))
            cells += [
                Cell({**keys, "method": each, "metric": "median RMSE"}).filled(
                    results.get(curve(name, noise, each)), median
                )
                for each in ("FFT", "Least-squares AR", "Last value")
            ]
    note = (
        f"{_LOST} Columns are noise strengths. The 300 steps are one period, so the FFT is the seasonal naive forecast."
    )
    return Table(7, "Curves in the plane", cells, ["curve", "method", "metric"], ["noise"], note)


def _settings(results: Results) -> Table:
    cells = [
        Cell(
            {"method": method, "F": f"{weight:g}", "CR": f"CR {crossover:g}", "metric": "rmse"},
            {0.1: STATED["error at F = 0.1"], 0.7: STATED["error at F = CR = 0.7"]}.get(weight, "")
            * (crossover == 0.7),
        ).filled(results.get(setting(method, weight, crossover)), median)
        for method in MODULES
        for weight in TENTHS
        for crossover in TENTHS
    ]
    note = "Median test RMSE on balanced MSO4. The prose gives two values, but not their signal or kind of module."
    return Table("settings", "Differential weight and crossover (Figure 5)", cells, ["method", "F"], ["CR"], note)


def _fourier(results: Results) -> Table:
    cells = [
        Cell({"signal": f"MSO{waves}", "metric": name}, STATED[f"FFT {name} on MSO{waves}"]).mean(
            results.get(mso("FFT", waves)), metric
        )
        for waves in (4, 8)
        for name, metric in (("fit", "sync_rmse"), ("forecast", "rmse"))
    ]
    note = "The paper's values are of one sequence each."
    return Table("fourier", "RMSE of the FFT (Figure 9)", cells, ["signal"], ["metric"], note)


def _precision(results: Results) -> Table:
    cells = [
        cell
        for name, label in _VARIANTS.items()
        for signal in ("Balanced", "Imbalanced")
        for cell in _errors({"variant": label, "signal": signal}, results.get(variant(name, signal)))
    ]
    note = "Neural modules on MSO4. Matching gains goes beyond the paper."
    return Table("precision", "What limits the accuracy", cells, ["variant"], ["signal", "metric"], note)
