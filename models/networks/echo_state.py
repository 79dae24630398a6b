"""Echo state networks (Jaeger, 2001): a fixed random reservoir with a linear read-out."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from copy import deepcopy
from typing import Any, Literal

import numpy as np
from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LinearRegression, Ridge, SGDRegressor, enet_path, lars_path, orthogonal_mp
from sklearn.preprocessing import StandardScaler

from tsrepro.data.plugin import Share, plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.compiling import kernel
from tsrepro.models.networks.reservoir import with_radius
from tsrepro.models.protocols import Shape, Task, error_of

Readout = Literal["pinv", "ridge", "lasso", "elastic_net", "lars", "forward", "sgd"]


@kernel(fastmath={"contract", "reassoc"})
def _run(recurrent: Array, drive: Array, leak: float) -> Array:
    """The reservoir's state after each row of `drive`, from zero."""
    states = np.empty_like(drive)
    state = np.zeros(len(recurrent))
    for t in range(len(drive)):
        for j in range(len(state)):
            net = drive[t, j]
            for i in range(len(state)):
                net += recurrent[j, i] * state[i]
            tanh = 1 - 2 / (math.exp(2 * net) + 1)  # faster than the C library's
            states[t, j] = (1 - leak) * state[j] + leak * tanh
        state = states[t]
    return states


@plugin
class EchoState:
    """x(t) = (1 − leak) x(t-1) + leak tanh(W x(t-1) + V [u(t), 1]),  ŷ(t+1) = R [x(t), u(t), 1].

    The state x has `units` values (Jaeger, 2001). A share `density` of W is non-zero, and its spectral radius is
    `radius`. V is uniform within ±`input_scale`. Only R is fitted, by the solver that `readout` names, without the
    first `washout` cases (at most a quarter of them).

    ŷ is linear in u, so a network that is fed its own forecasts can run away. With `bounded` it cannot, since each
    forecast is held within the values that its target had in training.
    """

    units: PositiveInt
    radius: NonNegativeFloat
    density: Share
    input_scale: PositiveFloat
    leak: Share
    washout: NonNegativeInt
    readout: Readout
    bounded: bool = False

    @property
    def lookback(self) -> int:
        return 1

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        square = (self.units, self.units)
        weights = rng.uniform(-1, 1, square)
        connected = rng.random(square) < self.density
        # W and V are kept at a scale of 1, so that a search can change the scales alone.
        self._arrays = {
            "recurrent": with_radius(weights * connected, 1),
            "input": rng.uniform(-1, 1, (shape.columns + 1, self.units)),
            "scales": np.array([self.radius, self.input_scale, self.leak]),
            "readout": np.zeros((self.units + shape.columns + 1, shape.horizon * shape.targets)),
        }
        if self.bounded:
            self._arrays["bounds"] = np.zeros((2, shape.targets))

    def fit(self, task: Task) -> None:
        self.fit_readout(*task.held_out(), task.rng)

    def predict(self, span: Span) -> Array:
        readout = self._arrays["readout"]
        forecasts = (self._features(span) @ readout[:-1] + readout[-1]).reshape(span.actual.shape)
        return forecasts.clip(*self._arrays["bounds"]) if self.bounded else forecasts

    def state(self) -> dict[str, Array]:
        return dict(self._arrays)

    def restore(self, state: Mapping[str, Array]) -> None:
        self._arrays = {name: np.array(state[name]) for name in self._arrays}

    def fit_readout(self, train: Span, validation: Span, rng: np.random.Generator) -> None:
        both = validation.since(train.start)
        washout = min(self.washout, len(train) // 4)
        training_cases = np.arange(washout, len(train))
        validation_cases = np.arange(len(both) - len(validation), len(both))
        cases = np.concatenate([training_cases, validation_cases])
        features = self._features(both)[cases]
        actual = both.actual[cases].reshape(len(cases), -1)
        self._arrays["readout"] = fit_readout(self.readout, features, actual, len(training_cases), rng)
        if self.bounded:
            seen = both.values[:, : both.targets]
            self._arrays["bounds"] = np.array([seen.min(axis=0), seen.max(axis=0)])

    def _features(self, span: Span) -> Array:
        """The reservoir's state x and the input u, side by side, for each case."""
        with_history = span.since(span.warm_up_from(self.lookback))
        inputs = with_history.inputs(1)[:, 0]
        radius, input_scale, leak = self._arrays["scales"]
        weights = self._arrays["input"]
        drive = input_scale * (inputs @ weights[:-1] + weights[-1])
        states = _run(radius * self._arrays["recurrent"], drive, leak)
        return np.hstack([states, inputs])[-len(span) :]


@plugin
class TunedEchoState(EchoState):
    """An echo state network whose radius, input scale and leak a particle `swarm` tunes on validation data.

    It stands in for the PSO-ESN of Chouikhi et al. (2017), and is not a reproduction of it.
    """

    swarm: Any

    def fit(self, task: Task) -> None:
        search = _ScaleSearch(self, *task.held_out(), task.rng)
        deepcopy(self.swarm).fit(search, Task(task.train, task.rng))
        search.fit_with(search.weights)


class _ScaleSearch:
    """An echo state network as a swarm searches it: `weights` are the logarithms of radius, input scale and leak."""

    _LOWEST = np.log([0.1, 0.01, 0.1])  # radius, input scale, leak
    _HIGHEST = np.log([1.5, 5.0, 1.0])

    def __init__(self, model: EchoState, train: Span, validation: Span, rng: np.random.Generator) -> None:
        self._model = model
        self._train = train
        self._validation = validation
        self._rng = rng
        self.weights = np.log(model.state()["scales"].clip(1e-9))

    def draw_weights(self, count: int, rng: np.random.Generator) -> Array:
        return rng.uniform(self._LOWEST, self._HIGHEST, (count, 3)).T

    def loss(self, span: Span) -> _ScaleSearch:
        return self

    def errors_of(self, candidates: Array) -> Array:
        return np.array([self.fit_with(candidate) for candidate in candidates.T])

    def fit_with(self, candidate: Array) -> float:
        """Give the model these scales and fit its read-out. Returns its validation error."""
        scales = np.exp(candidate.astype(np.float64).clip(self._LOWEST, self._HIGHEST))
        self._model.restore(self._model.state() | {"scales": scales})
        self._model.fit_readout(self._train, self._validation, self._rng)
        return error_of(self._model, self._validation)


def fit_readout(readout: Readout, features: Array, actual: Array, trained: int, rng: np.random.Generator) -> Array:
    """The read-out's weights, of shape (features + 1, outputs), with the bias in the last row.

    The solver fits several solutions to the first `trained` cases, such as one for each penalty. For each output, the
    solution with the lowest MSE on the remaining cases is kept.
    """
    scaler = StandardScaler().fit(features[:trained])
    inputs = scaler.transform(features)
    means = actual[:trained].mean(axis=0)
    chosen = []
    for target in (actual - means).T:
        # A solver that stops short still offers a candidate, and is judged like the others.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.filterwarnings("ignore", "Orthogonal matching pursuit ended")
            path = _candidate_readouts(readout, inputs[:trained], target[:trained], rng).reshape(inputs.shape[1], -1)
        errors = ((inputs[trained:] @ path - target[trained:, None]) ** 2).mean(axis=0)
        best = np.nan_to_num(errors, nan=np.inf).argmin()
        chosen.append(path[:, best] / scaler.scale_)
    weights = np.column_stack(chosen)
    bias = means - scaler.mean_ @ weights
    return np.vstack([weights, bias])


def _candidate_readouts(readout: Readout, inputs: Array, target: Array, rng: np.random.Generator) -> Array:
    """The candidate read-out weights from the scikit-learn solver that `readout` names, one solution to a column."""
    if not target.any():
        return np.zeros(inputs.shape[1])
    match readout:
        case "pinv":
            return LinearRegression(fit_intercept=False, tol=1e-15).fit(inputs, target).coef_
        case "ridge":
            penalties = np.logspace(-10, 2, 13)
            ridge = Ridge(penalties, fit_intercept=False, solver="svd")
            copies = np.tile(target[:, None], len(penalties))  # it takes a penalty for each target
            return ridge.fit(inputs, copies).coef_.T
        case "lasso" | "elastic_net":
            share = 1.0 if readout == "lasso" else 0.5
            _, path, _ = enet_path(inputs, target, l1_ratio=share, eps=1e-6, alphas=25, tol=1e-10)
            return path
        case "lars":
            # Without the lasso modification, scikit-learn's path runs away on inputs as correlated as these.
            _, _, path = lars_path(inputs, target, Gram="auto", method="lasso")
            return path
        case "forward":
            unit = len(inputs) ** 0.5  # it expects columns of length 1
            return orthogonal_mp(inputs / unit, target, n_nonzero_coefs=min(inputs.shape), return_path=True) / unit
        case "sgd":
            seed = int(rng.integers(2**32))
            models = [
                SGDRegressor(penalty=None, fit_intercept=False, eta0=rate, max_iter=50, tol=None, random_state=seed)
                for rate in (1e-3, 1e-2)
            ]
            return np.column_stack([model.fit(inputs, target).coef_ for model in models])
