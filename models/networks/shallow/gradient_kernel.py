"""One network over a run of patterns, in double precision: forecasts, gradients, online updates."""

import math

import numpy as np
from numba import njit

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.networks.shallow.wiring import Activation, Wiring


@njit(forceinline=True)
def _activate(net: float, shape: Activation) -> float:
    if shape.gain == 0:
        return net
    # Through exp, which takes a third of the time of the C library's tanh.
    return shape.gain * (1 - 2 / (math.exp(2 * shape.slope * net) + 1)) + shape.offset


@njit(forceinline=True)
def _derivative(output: float, shape: Activation) -> float:
    if shape.gain == 0:
        return 1.0
    return shape.slope * (shape.gain - (output - shape.offset) ** 2 / shape.gain)


@njit(forceinline=True)
def _push(newest: float, values: Array, start: int, stop: int) -> None:
    """Put `newest` at the front of values[start:stop]. The others move back by one, and the oldest drops out."""
    carried = newest
    for i in range(start, stop):
        values[i], carried = carried, values[i]


@kernel(fastmath={"contract", "reassoc", "arcp"}, error_model="numpy")
def propagate(
    weights: Array, patterns: Array, actual: Array, wiring: Wiring, state: Array, rate: float, updated: Array
) -> Array:
    """The forecast for each pattern. `state` holds what is fed back into the first, and receives what the last leaves.

    After each pattern, `rate` times the gradient of half its squared error is taken off `updated`,
    with everything fed back treated as an input. Passing `weights` as `updated` makes this online
    backpropagation; passing zeros collects the full-batch gradient; a rate of zero only forecasts.
    """
    # Where each kind of value starts in `seen`, which is all that a hidden unit reads.
    context_at = wiring.inputs
    feedback_at = context_at + wiring.context
    errors_at = feedback_at + wiring.feedback
    fan_in = errors_at + wiring.errors

    # The lower weights lead into the hidden units. The upper ones lead out of them, and end in a bias.
    split = wiring.hidden * fan_in
    lower = weights[:split].reshape(wiring.hidden, fan_in)
    upper = weights[split:]
    lower_updated = updated[:split].reshape(wiring.hidden, fan_in)
    upper_updated = updated[split:]

    seen = np.zeros(fan_in)
    for i in range(len(state)):
        seen[context_at + i] = state[i]
    hidden = np.empty(wiring.hidden)
    forecasts = np.empty(len(patterns))
    for t in range(len(patterns)):
        for i in range(wiring.inputs):
            seen[i] = patterns[t, i]
        for j in range(wiring.hidden):
            net = 0.0
            for i in range(fan_in):
                net += lower[j, i] * seen[i]
            hidden[j] = net
        net = upper[wiring.hidden]
        for j in range(wiring.hidden):
            hidden[j] = _activate(hidden[j], wiring.hidden_activation)
            net += upper[j] * hidden[j]
        forecast = _activate(net, wiring.output_activation)
        forecasts[t] = forecast
        error = actual[t] - forecast

        if rate != 0:
            step = rate * error * _derivative(forecast, wiring.output_activation)
            for j in range(wiring.hidden):
                unit_step = step * upper[j] * _derivative(hidden[j], wiring.hidden_activation)
                upper_updated[j] += step * hidden[j]
                for i in range(fan_in):
                    lower_updated[j, i] += unit_step * seen[i]
            upper_updated[wiring.hidden] += step

        for j in range(wiring.context):
            seen[context_at + j] = hidden[j]
        _push(forecast, seen, feedback_at, errors_at)
        _push(error, seen, errors_at, fan_in)
    for i in range(len(state)):
        state[i] = seen[context_at + i]
    return forecasts
