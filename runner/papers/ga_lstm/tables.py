"""Tables 1 to 9, how their ranks agree with the published ones, and the two controls."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.stats import spearmanr

from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.papers.ga_lstm.design import BASELINES, DATASETS, SEARCHED, Architectures, baseline, sample
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_rows
from tsrepro.runner.storage.result import Result

_CAVEATS = {"mse": "the paper does not state the targets' scale", "seconds": "other hardware"}
_SOURCES = {"electricity": "AEMO", "sp500": "Yahoo Finance", "traffic": "UCI", "walmart": "Kaggle"}
_SPACINGS = {30: "half hourly", 60: "hourly", 24 * 60: "daily", 7 * 24 * 60: "weekly"}


def tables(results: Results) -> Iterator[Table]:
    yield _settings(results)
    every = [Architectures(dataset, depth) for dataset in DATASETS for depth in (2, 3)]
    yield from (_grid(results, grid) for grid in every)
    yield _ranks(results, every)
    yield _standardised(results)
    yield _search(results)


def _setting(dataset: str, name: str, result: Result) -> Value:
    data, config = result.provenance["data"], result.config
    (first, last), scenario = (np.datetime64(each, "m") for each in data["dates"]), config["scenario"]
    # A price's stamp ends its half hour.
    days = [(each - 30 * (dataset == "electricity")).item() for each in (first, last)]
    spacing = float((last - first) / np.timedelta64(1, "m")) / (data["rows"] - 1)
    facts = {
        "source": _SOURCES[dataset],
        **{key: f"{day.year}/{day.month}/{day.day}" for key, day in zip(("from_date", "to_date"), days, strict=True)},
        "sample_frequency": _SPACINGS[min(_SPACINGS, key=lambda minutes: abs(minutes - spacing))],
        "length": data["rows"],
        "training": round(data["rows"] - scenario["validation"] - scenario["test"]),
        "validation": scenario["validation"],
        "testing": scenario["test"],
        "input_size": config["model"]["lags"],
        "output_size": scenario["horizon"],
        "input_features": len(data["columns"]),
        "output_features": data["targets"],
        "learning_rate": config["trainer"]["rate"],
        "epochs": config["trainer"]["epochs"],
        "theta": config["model"]["layers"][0],
    }
    return facts[name]


def _settings(results: Results) -> Table:
    cells = []
    for row in published_rows("ga_lstm", 1):
        dataset, name = row["dataset"], row["setting"]
        impossible = dataset == "walmart" and name in ("training", "validation", "testing")
        cell = Cell(
            {"dataset": dataset, "metric": name}, row["value"], caveat="Walmart has 143 weeks in all" * impossible
        )
        narrowest = next(filter(None, map(results.get, Architectures(dataset, 2).places[:4])), None)
        cells.append(cell.filled(narrowest, partial(_setting, dataset, name)))
    return Table(1, "Data and settings", cells, ["metric"], ["dataset"], "Read from the jobs that ran.", setup=True)


def _grid(results: Results, grid: Architectures) -> Table:
    cells = [
        Cell(
            {"dataset": grid.dataset, "pattern": pattern, "layers": row["layers"], "metric": m}, row[m], caveat=why
        ).mean(results.get(place), m if m == "mse" else partial(sample, metric=m))
        for row, pattern, place in zip(published_rows("ga_lstm", grid.number), grid.patterns, grid.places, strict=True)
        for m, why in _CAVEATS.items()
    ]
    others = {name: baseline(grid.dataset, name) for name in BASELINES}
    others |= {label: key_of(sweep, dataset=grid.dataset) for label, sweep in results.added("method").items()}
    cells += [
        Cell({"dataset": grid.dataset, "pattern": "", "layers": name, "metric": "mse"}).mean(results.get(place), "mse")
        for name, place in others.items()
    ]
    title = f"{DATASETS[grid.dataset]}, {'two' if grid.depth == 2 else 'three'} layers"
    note = "Test MSE, and the seconds of training and scoring on one core or a GPU. Patterns are computed."
    return Table(grid.number, title, cells, ["pattern", "layers"], ["metric"], note)


def _correlation(other: np.ndarray, metric: str, *results: Result) -> float:
    return float(spearmanr(other, [sample(result, metric).mean() for result in results]).statistic)


def _ranks(results: Results, grids: list[Architectures]) -> Table:
    cells = []
    for grid in grids:
        group, first, last = [results.get(place) for place in grid.places], grid.widths[:, 0], grid.widths[:, -1]
        keys = {"dataset": grid.dataset, "layers": str(grid.depth)}
        for name, widths in (("last width", last), ("first width", first)):
            printed = f"{spearmanr(widths, grid.published('mse')).statistic:.2f}"
            cell = Cell({**keys, "metric": f"MSE and {name}"}, printed, "0.2")
            cells.append(cell.filled(group, partial(_correlation, widths, "mse")))
        for metric, name in (("mse", "MSE"), ("seconds", "time")):
            cell = Cell({**keys, "metric": f"our {name} and the paper's"})
            cells.append(cell.filled(group, partial(_correlation, grid.published(metric), metric)))
    note = "Spearman's correlations. The published ones are computed from Tables 2 to 9, and given a margin of 0.2."
    return Table("ranks", "Do the grids rank alike?", cells, ["dataset", "layers"], ["metric"], note)


def _standardised(results: Results) -> Table:
    cells = []
    for dataset in DATASETS:
        grid = Architectures(dataset, 2, standardised=True)
        names = ["-".join(f"{n}θ" for n in each).replace("1θ", "θ") for each in grid.widths // grid.widths.min()]
        places = dict(zip(names, grid.places, strict=True)) | {name: baseline(dataset, name) for name in BASELINES}
        cells += [
            Cell({"dataset": dataset, "layers": name, "metric": "mse"}).mean(results.get(place), "mse")
            for name, place in places.items()
        ]
        cells.append(
            Cell({"dataset": dataset, "layers": "Correlation with the last width", "metric": "spearman"}).filled(
                [results.get(place) for place in grid.places], partial(_correlation, grid.widths[:, -1], "mse")
            )
        )
    note = "Test MSE in the units of Tables 2 to 9, with every column standardised for training."
    return Table("standardised", "Two layers on standardised data", cells, ["layers"], ["dataset"], note)


def _winners(result: Result) -> str:
    found = Counter("-".join(f"{w:.0f}" for w in row[~np.isnan(row)]) for row in result.curves()["layers"])
    return ", ".join(name for name, _ in found.most_common(3))


def _search(results: Results) -> Table:
    rows: dict[str, str | Callable[[Result], np.ndarray]] = {
        "architectures trained": "trainings",
        "validation MSE": "validation_mse",
        "that of random search": "random_validation_mse",
        "test MSE": "mse",
        "that of the top three": "top_mse",
        "seconds, with random search": partial(sample, metric="seconds"),
    }
    cells = []
    for dataset in SEARCHED:
        run = results.get(key_of("search", dataset=dataset))
        cells.append(Cell({"dataset": dataset, "metric": "layers found"}).filled(run, _winners))
        cells += [Cell({"dataset": dataset, "metric": name}).mean(run, each) for name, each in rows.items()]
    note = "The paper prints no result of its search. Random search trains as many architectures."
    return Table("search", "The genetic search", cells, ["metric"], ["dataset"], note)
