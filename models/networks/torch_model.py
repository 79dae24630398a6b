"""Any PyTorch module as a forecaster."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
import torch
from pydantic import PositiveInt
from torch import Tensor, nn
from torch.nn.functional import mse_loss

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.device import Device, place
from tsrepro.models.networks.torch_loss import TorchLoss, trainable, unflattened
from tsrepro.models.networks.torch_support import batches, computing, tensor_of
from tsrepro.models.protocols import Shape
from tsrepro.models.user_class import check_keywords, named_class

_SUPPLIED = ("lags", "columns", "horizon", "targets")
_MOST_SWARM_WEIGHTS = 10**8  # a swarm keeps several copies: about 3 GB at this size


@plugin
class TorchModel:
    """The `torch.nn.Module` at the dotted path `module`, from (batch, lags, columns) to (batch, horizon, targets).

    It is built with the keywords `lags`, `columns`, `horizon` and `targets`, and with the user's own `keywords`.
    The targets are the first columns. Adam trains it through `descend`; Rprop and the swarms see its trainable
    parameters as the one vector `weights`.
    """

    module: str
    keywords: dict[str, Any]
    lags: PositiveInt
    device: Device

    imports = ("module",)

    def __post_init__(self) -> None:
        self._class = named_class("model.module", self.module, nn.Module)
        check_keywords(self._class, self.keywords, _SUPPLIED)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a copy of the model, and make each recurrent layer's weights contiguous again.

        A deep copy scatters them in memory, and cuDNN would then gather them in every call.
        """
        vars(self).update(state)
        if "_network" in state:
            for layer in self._network.modules():
                if isinstance(layer, nn.RNNBase):
                    layer.flatten_parameters()

    @property
    def lookback(self) -> int:
        return self.lags

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._shape = shape
        self._device = place(self.device)
        self._start_from(_seed_from(rng))

    def warm_up(self, shape: Shape) -> None:
        self.reset(shape, np.random.default_rng(0))
        self._optimiser(rate=0.001)  # PyTorch imports its compiler with the first optimiser

    def predict(self, span: Span) -> Array:
        self._network.eval()
        with computing(self._device, self._seed), torch.no_grad():
            parts = [self._network(inputs) for inputs, _ in batches(span, self.lags, self._device)]
            return torch.cat(parts).cpu().double().numpy()

    def descend(self, span: Span, cases: Array, batch: int, rate: float) -> float:
        """Take one Adam step for each `batch` of the `cases` of `span`. Returns their mean MSE."""
        adam = self._optimiser(rate)
        sizes = [min(batch, len(cases) - first) for first in range(0, len(cases), batch)]
        if len(sizes) > 1 and sizes[-1] == 1 < batch:  # batch normalisation fails on a lone case
            sizes[-2:] = [batch + 1]
        self._network.train()
        with computing(self._device, _seed_from(self._rng)):
            total = torch.zeros((), device=self._device)
            for inputs, actual in batches(span, self.lags, self._device, cases, sizes):
                adam.zero_grad()
                error = mse_loss(self._network(inputs), actual)
                error.backward()
                adam.step()
                total += error.detach() * len(actual)
            return total.item() / len(cases)

    @property
    def weights(self) -> Array:
        return _flattened(self._network)

    @weights.setter
    def weights(self, weights: Array) -> None:
        parameters = trainable(self._network)
        for name, values in unflattened(tensor_of(weights, self._device), parameters).items():
            parameters[name].detach().copy_(values)

    def draw_weights(self, count: int, rng: np.random.Generator) -> Array:
        """The starting weights of `count` new modules, one to a column."""
        size = len(self.weights)
        if count * size > _MOST_SWARM_WEIGHTS:
            raise InputError(
                f"{count:,} particles of {size:,} weights each take too much memory. "
                "Raise trainer.group_size, or use trainer=adam."
            )
        drawn = np.empty((size, count))
        for column in range(count):
            drawn[:, column] = _flattened(self._built(_seed_from(rng)))
        return drawn

    def loss(self, span: Span) -> TorchLoss:
        return TorchLoss(self._network, span, self.lags, self._device, self._seed)

    def state(self) -> dict[str, Array]:
        """The module's `state_dict`, and its seed, which brings back whatever else the module has drawn."""
        state = {"seed": np.array(self._seed)}
        for name, value in self._network.state_dict().items():
            if not isinstance(value, Tensor):
                raise InputError(f"{self.module} cannot be stored: '{name}' in its state_dict is not a tensor.")
            state[f"tensors/{name}"] = value.cpu().numpy().copy()
        return state

    def restore(self, state: Mapping[str, Array]) -> None:
        self._start_from(int(state["seed"]))
        names = [name for name in state if name != "seed"]
        try:
            self._network.load_state_dict({name.removeprefix("tensors/"): torch.tensor(state[name]) for name in names})
        except RuntimeError as error:
            reason = " ".join(str(error).split())
            raise InputError(f"{self.module} has changed since it was trained: run its job again. {reason}") from error

    def _start_from(self, seed: int) -> None:
        self._seed = seed
        self._rng = np.random.default_rng(seed)  # for dropout and the like
        self._network = self._built(seed).to(self._device)
        self._adam: torch.optim.Adam | None = None
        _check_module(self._network, self.lags, self._shape, self._device)
        if not trainable(self._network):
            raise InputError(f"{self.module} has no parameter to train. Layers in a plain list need an nn.ModuleList.")

    def _built(self, seed: int) -> nn.Module:
        """A new module. It is built on the CPU, so that a seed gives the same starting weights on any device."""
        shape = self._shape
        sizes = {"lags": self.lags, "columns": shape.columns, "horizon": shape.horizon, "targets": shape.targets}
        keywords = sizes | deepcopy(self.keywords)
        try:
            with computing("cpu", seed), torch.no_grad():
                network = self._class(**keywords).eval()
                if any(nn.parameter.is_lazy(parameter) for parameter in network.parameters()):
                    network(torch.zeros(2, self.lags, shape.columns))  # lazy layers draw their weights only now
        except Exception as error:  # this runs the user's code
            raise InputError(
                f"{self.module} cannot be built with {keywords}: {type(error).__name__}: {error}"
            ) from error
        return network

    def _optimiser(self, rate: float) -> torch.optim.Adam:
        """The model's one Adam optimiser, whose moments carry on from call to call."""
        if self._adam is None:
            self._adam = torch.optim.Adam(trainable(self._network).values())
        self._adam.param_groups[0]["lr"] = rate
        return self._adam


def _check_module(module: nn.Module, lags: int, shape: Shape, device: str) -> None:
    """Refuse a module that fails, gives the wrong shape, or lets the cases of a batch see each other."""
    name = type(module).__name__
    # A size that no other axis has, so that a mix-up of axes shows.
    cases = min({3, 4, 5, 6, 7} - {lags, shape.columns, shape.horizon, shape.targets})
    rng = np.random.default_rng(0)
    inputs = rng.random((cases, lags, shape.columns))
    forecasts = _forward(module, inputs, device)
    expected = (cases, shape.horizon, shape.targets)
    if not isinstance(forecasts, Tensor) or forecasts.shape != expected:
        returned = tuple(forecasts.shape) if isinstance(forecasts, Tensor) else f"a {type(forecasts).__name__}"
        raise InputError(
            f"{name} must map (batch, lags, columns) to one tensor of shape (batch, horizon, targets). "
            f"For {inputs.shape} that is {expected}, but it returns {returned}."
        )

    with_others = 3 * rng.random(inputs.shape)
    with_others[1] = inputs[1]
    if not torch.allclose(_forward(module, with_others, device)[1], forecasts[1], atol=1e-5, equal_nan=True):
        raise InputError(
            f"{name}'s forecast of a case depends on the other cases in its batch, whose inputs hold its future. "
            "Does a layer lack batch_first=True, or is a mean taken over the batch?"
        )


def _forward(module: nn.Module, inputs: Array, device: str) -> Tensor:
    try:
        with computing(device, 0), torch.no_grad():
            return module.eval()(tensor_of(inputs, device))
    except Exception as error:  # this runs the user's code
        raise InputError(
            f"{type(module).__name__} fails on float32 inputs of shape (batch, lags, columns) = {inputs.shape}: "
            f"{type(error).__name__}: {error}"
        ) from error


def _flattened(network: nn.Module) -> Array:
    parameters = trainable(network).values()
    if any(parameter.is_complex() for parameter in parameters):
        raise InputError(f"{type(network).__name__} has complex weights, which only trainer=adam can train.")
    return torch.cat([parameter.detach().flatten() for parameter in parameters]).cpu().double().numpy()


def _seed_from(rng: np.random.Generator) -> int:
    return int(rng.integers(2**63))
