"""Tables 1 to 9, how their ranks agree with the published ones, and the controls out of sample."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.config.points import key_of
from tsrepro.runner.config.readings import SOUND
from tsrepro.runner.papers.ga_lstm.design import (
    BASELINES,
    DATASETS,
    PRINTED,
    SEARCHED,
    STANDARDISED,
    TWO,
    Architectures,
    baseline,
    best_fitness,
    clock_of,
    correlation,
    search,
    stopped_at_limit,
)
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_rows
from tsrepro.runner.storage.result import Result

_OTHER_ROWS = "ours is scored on unseen rows"
_AT_LIMIT = "A run is at the limit if its validation error was still falling when its epochs ran out."
_OF_THE_NETWORKS = ("input_size", "output_size", "learning_rate", "epochs", "theta")
_SOURCES = {"electricity": "AEMO", "sp500": "Yahoo Finance", "traffic": "UCI", "walmart": "Kaggle"}
_SPACINGS = {30: "half hourly", 60: "hourly", 24 * 60: "daily", 7 * 24 * 60: "weekly"}  # by minutes


def tables(results: Results) -> Iterator[Table]:
    yield _settings(results)
    for grid in PRINTED:
        yield _grid(results, grid)
    yield _ranks(results)
    yield _standardised(results)
    yield _search(results)


def _timed_by(clock: str, result: Result | None) -> Result | None:
    """The result, unless it has no time on the table's `clock`. A column never mixes GPU and CPU seconds."""
    return result if result and clock in result.metrics else None


def _settings(results: Results) -> Table:
    cells = []
    for row in published_rows("ga_lstm", 1):
        dataset = row["dataset"]
        name = row["setting"]
        caveat = ""
        if dataset == "walmart" and name in ("training", "validation", "testing"):
            caveat = "Walmart has 143 weeks in all"
        cell = Cell({"dataset": dataset, "metric": name}, row["value"], caveat=caveat)
        if name in _OF_THE_NETWORKS:
            cells.append(cell.filled(_starting_at_theta(results, TWO[dataset]), partial(_of_training, name)))
        else:
            split = results.get(baseline(dataset, "naive", standardised=results.reading != SOUND))
            cells.append(cell.filled(split, partial(_of_data, dataset, name)))
    note = "Read from the jobs that ran. In sample, networks see only the testing rows, which are 678 of the S&P 500."
    return Table(1, "Data and settings", cells, ["metric"], ["dataset"], note, setup=True)


def _starting_at_theta(results: Results, grid: Architectures) -> Result | None:
    """Any network that has run and whose first width is θ, as it then shows all settings."""
    for key, multiples in zip(grid.keys, grid.multiples, strict=True):
        if multiples[0] == 1 and results.get(key):
            return results.get(key)
    return None


def _of_training(name: str, result: Result) -> Value:
    config = result.config
    facts = {
        "input_size": config["model"]["lags"],
        "output_size": config["scenario"]["horizon"],
        "learning_rate": config["trainer"]["rate"],
        "epochs": config["trainer"]["epochs"],
        "theta": config["model"]["layers"][0],
    }
    return facts[name]


def _of_data(dataset: str, name: str, result: Result) -> Value:
    data = result.provenance["data"]
    scenario = result.config["scenario"]
    first, last = np.array(data["dates"], "datetime64[m]")
    minutes_apart = (last - first).astype(float) / (data["rows"] - 1)
    delay = 30 if dataset == "electricity" else 0  # a price's stamp ends its half hour
    facts = {
        "source": _SOURCES[dataset],
        "from_date": _date(first - delay),
        "to_date": _date(last - delay),
        "sample_frequency": _SPACINGS[min(_SPACINGS, key=lambda minutes: abs(minutes - minutes_apart))],
        "length": data["rows"],
        "training": round(data["rows"] - scenario["validation"] - scenario["test"]),
        "validation": scenario["validation"],
        "testing": scenario["test"],
        "input_features": len(data["columns"]),
        "output_features": data["targets"],
    }
    return facts[name]


def _date(stamp: np.datetime64) -> str:
    """As the paper writes it."""
    day = date.fromisoformat(np.datetime_as_string(stamp, unit="D"))
    return f"{day.year}/{day.month}/{day.day}"


def _grid(results: Results, grid: Architectures) -> Table:
    is_out_of_sample = results.reading == SOUND
    caveat = _OTHER_ROWS if is_out_of_sample else ""
    clock = clock_of(map(results.get, grid.keys))
    cells = []
    for row, pattern, key in zip(grid.rows, grid.patterns, grid.keys, strict=True):
        network = {"dataset": grid.dataset, "pattern": pattern, "layers": row["layers"]}
        chosen_on = row.get("chosen_on") == "true"
        error = Cell({**network, "metric": "mse"}, row["mse"], chosen_on=chosen_on, caveat=caveat)
        time = Cell({**network, "metric": "seconds"}, row["seconds"], derived=True, caveat="other hardware")
        cells.append(error.mean(results.get(key), "mse"))
        cells.append(time.mean(_timed_by(clock, results.get(key)), clock))
        if is_out_of_sample:
            cells.append(Cell({**network, "metric": "runs at the limit"}).filled(results.get(key), _count_at_limit))
    others = _baselines(grid.dataset)
    for label, sweep in results.added("method").items():
        others[label] = key_of(sweep, dataset=grid.dataset)
    for label, key in others.items():
        cell = Cell({"dataset": grid.dataset, "pattern": "", "layers": label, "metric": "mse"})
        cells.append(cell.mean(results.get(key), "mse"))
    title = f"{DATASETS[grid.dataset]}, {'two' if grid.depth == 2 else 'three'} layers"
    device = "a GPU; a network that ran on a CPU shows no time" if clock == "gpu_seconds" else "one core"
    note = f"The MSE, and the seconds of training and scoring on {device}. Patterns are computed."
    if is_out_of_sample:
        note += f" {_AT_LIMIT}"
    return Table(grid.number, title, cells, ["pattern", "layers"], ["metric"], note)


def _count_at_limit(*networks: Result) -> int:
    return sum(int(stopped_at_limit(network).sum()) for network in networks)


def _baselines(dataset: str, standardised: bool = False) -> dict[str, str]:
    return {label: baseline(dataset, model, standardised) for label, model in BASELINES.items()}


def _correlation_with(other: Array, metric: str, *networks: Result) -> float:
    return correlation(other, np.array([network.per_repeat[metric].mean() for network in networks]))


def _ranks(results: Results) -> Table:
    cells = []
    for grid in PRINTED:
        networks = [results.get(key) for key in grid.keys]
        keys = {"dataset": grid.dataset, "layers": str(grid.depth)}
        for name, widths in (("last width", grid.last_widths), ("first width", grid.widths[:, 0])):
            printed = f"{correlation(widths, grid.published('mse')):.2f}"
            cell = Cell({**keys, "metric": f"MSE and {name}"}, printed, derived=True, caveat="we derived both values")
            cells.append(cell.filled(networks, partial(_correlation_with, widths, "mse")))
        cell = Cell({**keys, "metric": "our MSE and the paper's"})
        cells.append(cell.filled(networks, partial(_correlation_with, grid.published("mse"), "mse")))
        clock = clock_of(networks)
        timed = [_timed_by(clock, network) for network in networks]
        cell = Cell({**keys, "metric": "our time and the paper's"})
        cells.append(cell.filled(timed, partial(_correlation_with, grid.published("seconds"), clock)))
    note = "Spearman's correlations. The paper's are computed from its Tables 2 to 9."
    return Table("ranks", "Do the grids rank alike?", cells, ["dataset", "layers"], ["metric"], note)


def _standardised(results: Results) -> Table:
    cells = []
    for dataset, grid in STANDARDISED.items():
        keys = dict(zip(map(_in_thetas, grid.multiples), grid.keys, strict=True))
        keys |= _baselines(dataset, standardised=True)
        for label, key in keys.items():
            cells.append(Cell({"dataset": dataset, "layers": label, "metric": "mse"}).mean(results.get(key), "mse"))
        networks = [results.get(key) for key in grid.keys]
        cell = Cell({"dataset": dataset, "layers": "Correlation with the last width", "metric": "spearman"})
        cells.append(cell.filled(networks, partial(_correlation_with, grid.last_widths, "mse")))
        cell = Cell({"dataset": dataset, "layers": "Runs at the limit", "metric": "count"})
        cells.append(cell.filled(networks, _count_at_limit))
    note = (
        "Each network is trained once and briefly, so this table does not rank widths: reading=sound does. "
        "Training is on standardised data, and the MSE is in the units of Tables 2 to 9. "
        f"{_AT_LIMIT}"
    )
    return Table("standardised", "Two layers, out of sample after brief training", cells, ["layers"], ["dataset"], note)


def _in_thetas(multiples: Array) -> str:
    return "-".join("θ" if multiple == 1 else f"{multiple}θ" for multiple in multiples)


def _winners(result: Result) -> str:
    """The three architectures that most repeats have ended with."""
    found: Counter[str] = Counter()
    for padded in result.curves()["layers"]:
        widths = padded[~np.isnan(padded)]
        found["-".join(f"{width:.0f}" for width in widths)] += 1
    return ", ".join(name for name, _ in found.most_common(3))


def _search(results: Results) -> Table:
    samples: dict[str, str | Callable[[Result], Array]] = {
        "architectures trained": "trainings",
        "validation MSE, standardised": best_fitness,
        "that of random search": "random_validation_mse",
        "test MSE": "mse",
        "that of the top three": "top_mse",
        "seconds, with random search": clock_of(results.get(search(dataset)) for dataset in SEARCHED),
    }
    cells = []
    for dataset in SEARCHED:
        result = results.get(search(dataset))
        cells.append(Cell({"dataset": dataset, "metric": "layers found"}).filled(result, _winners))
        for name, each in samples.items():
            if result is None or callable(each) or each in result.metrics:  # not every search has every metric
                cells.append(Cell({"dataset": dataset, "metric": name}).mean(result, each))
    note = (
        "The paper prints no result of its search. Ours is out of sample, with two epochs for each network "
        "and layers of 4 to 32 units. "
        "Random search trains as many architectures."
    )
    return Table("search", "The genetic search", cells, ["metric"], ["dataset"], note)
