from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.runner import api
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.report import table_formats
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.table_layout import TableLayout
from tsrepro.runner.storage.result import IN_SAMPLE
from tsrepro.runner.sweeps.invocation import Invocation
from tsrepro.runner.sweeps.search import search


def test_the_error_is_the_residual_of_least_squares_on_the_last_rows(make, rng):
    values = rng.normal(size=200).cumsum()
    scenario = make("scenario", "in_sample", rows=50, history=6)
    outcome = scenario.run(Series(values), make("model", "ar", lags=2), make("trainer", "direct"), rng)
    inputs = np.column_stack([values[155:-1], values[154:-2], np.ones(44)])
    _, [squares], *_ = np.linalg.lstsq(inputs, values[156:])
    assert outcome.metrics["mse"] == pytest.approx(squares / 44)
    assert list(outcome.tables["forecasts"]["row"]) == list(range(156, 200))


@pytest.mark.parametrize("rows", [3, 201])
def test_too_few_or_too_many_rows_are_refused(make, rng, rows):
    scenario = make("scenario", "in_sample", rows=rows, history=0)
    with pytest.raises(InputError, match=f"gives {rows} rows. This model needs 4, and there are 200"):
        scenario.run(Series(rng.random(200)), make("model", "ar", lags=2), make("trainer", "direct"), rng)


def test_the_console_says_that_it_is_in_sample(cli):
    _, out, _ = cli("scenario=in_sample model=naive tracking=false")
    assert "Scored in sample" in out
    assert cli("-m scenario=in_sample model=naive,ar tracking=false")[1].count(IN_SAMPLE) == 1
    job = next(Path("outputs/results").iterdir()).name
    assert "Intervals need a backtest" in cli(f"forecast job={job} horizon=1 level=80")[2]


@pytest.mark.parametrize("render", [table_formats.as_csv, table_formats.as_markdown, table_formats.as_latex])
def test_every_format_of_a_table_says_so(tmp_path, render):
    def rendered(scenario):
        result = api.run(f"scenario={scenario}", "model=naive", "tracking=false", f"output_dir={tmp_path}")
        cell = Cell({"model": "naive", "metric": "mse"}).mean(replace(result, budget="paper"), "mse")
        return render(TableLayout(Table(1, "Errors", [cell], ["model"], ["metric"]), "own"))

    assert "in sample" in rendered("in_sample")
    assert "in sample" not in rendered("holdout")


@pytest.mark.parametrize("command", ["compare scenario=in_sample", "model=lstm trainer=genetic scenario=in_sample"])
def test_nothing_picks_a_model_by_it(cli, command):
    code, _, err = cli(command)
    assert code
    assert "scenario=in_sample" in err
    assert not Path("outputs/results").exists()


def test_a_sweepers_search_refuses_it_before_any_training(tmp_path):
    words = ["scenario=in_sample", "model=ar", "model.lags=1,2", f"output_dir={tmp_path}"]
    with pytest.raises(InputError, match="a search would pick whatever memorises best"):
        search(Composer(), words, Invocation())
