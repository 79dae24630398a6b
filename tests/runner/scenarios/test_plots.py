import numpy as np

from tsrepro.data.series import Series
from tsrepro.runner.display.figures import as_png
from tsrepro.runner.scenarios import plots
from tsrepro.runner.scenarios.protocol import Outcome


def drawn(name, level, rows, curve):
    values = level * np.sin(np.arange(rows))
    table = {"row": np.arange(rows), "step": np.ones(rows), "target": np.zeros(rows), "actual": values}
    outcome = Outcome({}, {curve: level * np.arange(1.0, rows)}, {"forecasts": {**table, "forecast": values / 2}})
    return as_png(plots.overview(Series(values, (name,)), outcome))


def test_a_plot_keeps_nothing_of_the_one_before():
    plots._canvas.cache_clear()
    alone = drawn("sales", 1, 20, "train_mse")
    assert drawn("load", 1e9, 300, "test_mse") != alone
    assert drawn("sales", 1, 20, "train_mse") == alone
