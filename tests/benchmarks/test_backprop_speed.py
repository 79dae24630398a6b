import numpy as np

from tsrepro.data.span import Span
from tsrepro.models.networks.reesnn import Smoother
from tsrepro.models.protocols import Shape

MEMORY, HIDDEN, RATE = 10, 5, 0.01


def numpy_epoch(weights, targets):
    lower, upper = weights[: -HIDDEN - 1].reshape(HIDDEN, -1), weights[-HIDDEN - 1 :]
    seen = np.r_[1.0, np.zeros(2 * MEMORY)]
    for target in targets:
        hidden = 1 / (1 + np.exp(-lower @ seen))
        forecast = upper[:-1] @ hidden + upper[-1]
        step = RATE * (target - forecast)
        lower += (step * upper[:-1] * hidden * (1 - hidden))[:, None] * seen
        upper[:-1] += step * hidden
        upper[-1] += step
        seen[2:] = seen[1:-1]
        seen[1], seen[1 + MEMORY] = forecast, target - forecast


def test_online_backpropagation_is_30_times_faster_than_numpy(load, seconds, rng):
    model = Smoother(lags=MEMORY, hidden=HIDDEN, hidden_activation="sigmoid", output_activation="linear")
    model.reset(Shape(), rng)
    loss, theirs = model.loss(Span(load("mackey_glass_17").values, MEMORY)), model.weights.copy()
    slow = seconds(lambda: numpy_epoch(theirs, loss.actual))
    fast = seconds(lambda: loss.descend_online(model.weights, RATE))
    np.testing.assert_allclose(model.weights, theirs, atol=1e-9)
    print(f"\nBackpropagation: NumPy {slow * 1e3:.0f} ms an epoch, ours {fast * 1e3:.2f} ms ({slow / fast:.0f} times)")
    assert slow / fast >= 30
