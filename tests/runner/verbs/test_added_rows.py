from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.runner.config.composer import Composer

FILE = "dataset=csv dataset.path=sales.csv tracking=false"

pytestmark = pytest.mark.usefixtures("no_plots", "quick_launcher")


def save_sales():
    months = pd.date_range("2010", periods=600, freq="MS", name="month")
    pd.Series(500 + 2 * np.arange(600) + 40 * np.sin(np.arange(600) * 0.9), months, name="units").to_csv("sales.csv")


@pytest.mark.parametrize("paper", Composer().options("paper"))
def test_a_method_and_a_dataset_can_be_added_to_every_paper(cli, paper):
    command = f"reproduce paper={paper} budget=smoke tracking=false hydra/launcher=basic"
    assert cli(f"{command} model=ar model.lags=3")[0] == 0
    rows = [line for file in Path("outputs/report", paper).glob("*.csv") for line in file.read_text().splitlines()]
    assert any("ar lags=3" in row and ",smoke," in row for row in rows)
    save_sales()
    code, planned, _ = cli(f"{command} dataset=csv dataset.path=sales.csv dry_run=true")
    assert (code, planned.count("dataset.path=sales.csv")) == (0, len(planned.splitlines()))


def test_an_added_dataset_gets_a_table(cli):
    save_sales()
    assert (
        cli(f"reproduce paper=ga_lstm budget=smoke hydra/launcher=basic {FILE} paper.added.dataset.grid.method=[ar]")[0]
        == 0
    )
    assert "csv path=sales.csv,ar,holdout,mse" in Path("outputs/report/ga_lstm/table_added.csv").read_text()
