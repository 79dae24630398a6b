import pytest

from tsrepro.runner.config.plugins import build
from tsrepro.runner.config.sweeps import points
from tsrepro.runner.papers.cqso.design import DATASETS, SCENARIOS


@pytest.fixture(scope="module")
def tuning_points(composer):
    every = points(composer.compose("reproduce", ["paper=cqso", "budget=paper"]))
    return [point for point in every if point.choices["scenario"] == "holdout"]


@pytest.mark.parametrize("dataset", DATASETS.values())
def test_tuning_ends_where_the_earliest_test_row_begins(composer, load, tuning_points, dataset):
    rows, first_tested = len(load(dataset)), []
    for name in SCENARIOS.values():
        settings = composer.assemble({"dataset": dataset, "model": "fnn", "trainer": "cqso", "scenario": name}, {})
        windows = build("scenario", settings.arguments("scenario")).windows(rows, settings.arguments("model")["lags"])
        first_tested += [cut for _, cut, _ in windows]
    ends = {rows - point.values["scenario.test"] for point in tuning_points if point.choices["dataset"] == dataset}
    assert ends == {min(first_tested)}
