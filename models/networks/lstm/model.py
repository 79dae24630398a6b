"""Long short-term memory (Hochreiter and Schmidhuber, 1997) in stacked layers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Protocol

import numpy as np
from pydantic import Field, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.device import Device, place
from tsrepro.models.networks.lstm.stack import Stack
from tsrepro.models.protocols import Shape

EngineName = Literal["auto", "torch", "compiled"]

_WIDEST_COMPILED = 512  # beyond, the weights outgrow the caches, and PyTorch reads them less often
_WIDEST_WITHOUT_GPU = 64  # up to here, a GPU is expected to spend longer starting its kernels than running them


class Engine(Protocol):
    def forecast(self, stack: Stack, span: Span) -> Array:
        """The forecasts, of shape (cases, outputs)."""

    def gradient(self, stack: Stack, span: Span) -> tuple[float, Array]:
        """The MSE and its gradient, which also covers the weights that the mask has switched off."""

    def descend(self, stack: Stack, span: Span, cases: Array, batch: int, rate: float) -> float:
        """Take one step of Adam for each `batch` of `cases`, in place.

        Returns the MSE of the cases, each measured just before the step on its batch.
        """


@plugin
class LSTM:
    """i, f, o = σ(W [x, h, 1]),  g = tanh(W_g [x, h, 1]),  c ← f c + i g,  h ← o tanh(c).

    Each of the `layers` reads the one below, and the first reads `lags` rows, from a zero state. A linear
    head turns the last layer's final h into all steps and targets at once.
    """

    lags: PositiveInt
    layers: Annotated[list[PositiveInt], Field(min_length=1)]
    device: Device = "auto"
    engine: EngineName = "auto"
    initial_weights: Literal["torch", "keras"] = "torch"

    revision = 2

    @staticmethod
    def prefers_cpu(settings: Mapping[str, Any]) -> bool:
        """Whether an LSTM with these settings stays on the CPU under `device=auto`, even if there is a GPU."""
        engine = settings.get("engine", "auto")
        return engine == "compiled" or (engine == "auto" and max(settings["layers"]) <= _WIDEST_WITHOUT_GPU)

    @property
    def placed_device(self) -> str:
        """`cpu`, or the numbered GPU on which this model computes."""
        return "cpu" if self.device == "auto" and self.prefers_cpu(vars(self)) else place(self.device)

    @property
    def lookback(self) -> int:
        return self.lags

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        draw = Stack.drawn_as_keras if self.initial_weights == "keras" else Stack.drawn
        self.stack = draw((shape.columns, *self.layers, shape.horizon * shape.targets), rng)
        self._engine = self._choose_engine()

    def predict(self, span: Span) -> Array:
        return self._engine.forecast(self.stack, span).astype(np.float64).reshape(span.actual.shape)

    def gradient(self, span: Span) -> tuple[float, Array]:
        return self._engine.gradient(self.stack, span)

    def descend(self, span: Span, cases: Array, batch: int, rate: float) -> float:
        return self._engine.descend(self.stack, span, cases, batch, rate)

    def state(self) -> dict[str, Array]:
        return {"sizes": np.array(self.stack.sizes), "weights": self.stack.weights, "mask": self.stack.mask}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.stack = Stack.of(tuple(state["sizes"].tolist()), state["weights"])
        self.stack.mask[:] = state["mask"]
        self._engine = self._choose_engine()

    def warm_up(self, shape: Shape) -> None:
        self.reset(shape, np.random.default_rng(0))
        span = Span(np.zeros((self.lags + shape.horizon, shape.columns)), self.lags, shape.targets, shape.horizon)
        self.descend(span, np.arange(1), 1, 0.001)
        self.predict(span)

    def _choose_engine(self) -> Engine:
        if self.engine == "compiled" and self.device.startswith("cuda"):
            raise InputError(f"model.engine=compiled runs on the CPU only, not on device={self.device}.")
        device = self.placed_device
        narrow = max(self.stack.sizes[1:-1]) <= _WIDEST_COMPILED
        # The engines are imported late, since importing either takes seconds.
        if self.engine == "compiled" or (self.engine == "auto" and device == "cpu" and narrow):
            from tsrepro.models.networks.lstm.compiled_engine import CompiledEngine

            return CompiledEngine(self.lags)
        from tsrepro.models.networks.lstm.torch_engine import TorchEngine

        return TorchEngine(self.lags, device)
