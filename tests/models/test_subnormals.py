import numpy as np
import pytest

from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.compiled_engine import CompiledEngine
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.subnormals import IS_X86, flushed_subnormals

pytestmark = pytest.mark.skipif(not IS_X86, reason="nothing is flushed on other processors")

SMALLEST_NORMAL = np.finfo(np.float32).tiny


def is_flushing():
    return (SMALLEST_NORMAL / np.float32(2)).tobytes() == bytes(4)


def test_subnormals_are_zero_only_inside():
    with flushed_subnormals():
        with flushed_subnormals():
            assert is_flushing()
        assert is_flushing()
    assert not is_flushing()


def test_an_error_ends_the_flushing():
    with pytest.raises(KeyboardInterrupt), flushed_subnormals():
        raise KeyboardInterrupt
    assert not is_flushing()


def test_other_processors_are_left_alone(monkeypatch):
    monkeypatch.setattr("tsrepro.models.subnormals.IS_X86", False)
    with flushed_subnormals():
        assert not is_flushing()


def test_flushing_leaves_the_weights_of_a_saturated_lstm_as_they_were(make, monkeypatch):
    """Large inputs shut some gates for good, so Adam's means of their gradients decay into subnormals."""
    span = Span(np.random.default_rng(0).uniform(1e3, 2e3, (40, 1)), 8)

    def trained():
        model = make("model", "lstm", lags=8, layers=[8, 4], engine="compiled", initial_weights="keras")
        model.reset(Shape(), np.random.default_rng(1))
        adam = make("trainer", "adam", epochs=1500, rate=0.1, keep_best=False)
        adam.fit(model, Task(span, np.random.default_rng(2)))
        return model.stack

    def subnormals(stack):
        return np.count_nonzero(stack.moments[np.abs(stack.moments) < SMALLEST_NORMAL])

    flushed = trained()
    monkeypatch.setattr(CompiledEngine, "descend", CompiledEngine.descend.__wrapped__)
    plain = trained()
    assert subnormals(flushed) == 0 < subnormals(plain)
    np.testing.assert_array_equal(flushed.weights, plain.weights)
