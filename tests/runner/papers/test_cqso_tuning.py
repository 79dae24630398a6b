import pytest

from tsrepro.runner.config.plugins import build
from tsrepro.runner.config.points import points
from tsrepro.runner.papers.cqso.design import DATASETS, SCENARIOS
from tsrepro.runner.papers.cqso.tuning import tuning_table
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import records_in


@pytest.fixture(scope="module")
def tuning_points(composer):
    """One of each sweep and dataset."""
    config = composer.compose("reproduce", ["paper=cqso", "budget=paper"])
    for name in ("fnn", "recurrent", "baselines", "fnn_trainers", "fnn_tanh"):
        config.paper.sweeps[name].grid.dataset = []
    return list({(point.sweep, point.choices["dataset"]): point for point in points(config)}.values())


def windows_of(composer, choices, values, rows):
    settings = composer.assemble(choices, values)
    return build("scenario", settings.arguments("scenario")).windows(rows, settings.arguments("model")["lags"])


@pytest.mark.parametrize("dataset", DATASETS.values())
def test_tuning_ends_where_the_earliest_test_row_begins(composer, load, tuning_points, dataset):
    rows = len(load(dataset))
    first_tested = []
    for name in SCENARIOS.values():
        choices = {"dataset": dataset, "model": "fnn", "trainer": "cqso", "scenario": name}
        first_tested += [cut for _, cut, _ in windows_of(composer, choices, {}, rows)]

    ends = []
    for point in tuning_points:
        if point.choices["dataset"] != dataset:
            continue
        assert point.values["scenario.scaling"] == "root_n"
        if point.choices["scenario"] == "holdout":
            ends.append(rows - point.values["scenario.test"])
        else:
            ends += [stop for _, _, stop in windows_of(composer, point.choices, point.values, rows)]
    assert ends == [min(first_tested)] * 5


def test_over_all_series_no_candidate_is_far_ahead_of_the_settings_in_use(composer):
    table = tuning_table(Results(records_in(composer.folder_of("cqso"), "reconstructed")))
    pooled = {(c.keys["setting"], c.keys["metric"]): c.reproduced for c in table.cells if c.keys["dataset"] == "All"}
    for settings in composer.file("paper/cqso")["tuned"].values():
        assert max(pooled[name, f"{value:g}"] for name, value in settings.items()) < 1.15
