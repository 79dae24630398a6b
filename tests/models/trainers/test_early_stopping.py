import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Shape, Task


def test_patience_ends_training_that_many_epochs_after_the_best(make, monkeypatch):
    def trained(**settings):
        rng = np.random.default_rng(0)
        model = make("model", "lstm", lags=3, layers=[8])
        model.reset(Shape(), rng)
        fit = make("trainer", "adam", rate=0.05, **settings).fit(model, Task(Span(rng.normal(size=(60, 1)), 3), rng))
        return model.stack.weights, fit

    epochs = []
    descend = LSTM.descend
    monkeypatch.setattr(LSTM, "descend", lambda *arguments: epochs.append(1) or descend(*arguments))
    weights, fit = trained(epochs=60, patience=4)
    last = fit.metrics["best_epoch"] + 4
    assert len(epochs) == last < 60
    curve = fit.curves["validation_mse"]
    assert curve[last:].tolist() == [curve[last - 1]] * (60 - last)
    np.testing.assert_array_equal(weights, trained(epochs=last)[0])


def test_patience_needs_a_validation_error(make):
    with pytest.raises(InputError, match=r"needs trainer\.keep_best=true"):
        make("trainer", "adam", patience=3, keep_best=False)
