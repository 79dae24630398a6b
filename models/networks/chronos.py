"""Amazon's pretrained Chronos models (Ansari et al., 2024 and 2025), through the chronos-forecasting package."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError, MissingDataError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.univariate import AnyHorizon
from tsrepro.models.protocols import Shape, Task

_AT_ONCE = 64  # forecasts in one pass, which bounds the memory


@plugin
class Chronos(AnyHorizon):
    """ŷ is the pretrained model's median forecast of each target, from that target's last `context` rows.

    `name` is a model on Hugging Face, or a folder that holds one. Nothing is trained, further inputs are not read, and
    the model runs on the CPU. It may have seen public series in its training.
    """

    name: str
    context: PositiveInt

    @property
    def lookback(self) -> int:
        return 1

    def warm_up(self, shape: Shape) -> None:
        _pipeline(self.name)

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        _check_installed()

    def fit(self, task: Task) -> None:
        """There is nothing to learn."""

    def predict(self, span: Span) -> Array:
        import torch

        pipeline = _pipeline(self.name)
        rows = range(span.start, span.start + len(span))
        histories = [each for row in rows for each in span.values[max(0, row - self.context) : row, : span.targets].T]
        medians: list[Array] = []
        # The first Chronos models draw samples, and get the same ones every time.
        with torch.random.fork_rng(devices=[]), torch.inference_mode():
            torch.default_generator.manual_seed(0)
            for first in range(0, len(histories), _AT_ONCE):
                inputs = [torch.tensor(each, dtype=torch.float32) for each in histories[first : first + _AT_ONCE]]
                quantiles, _ = pipeline.predict_quantiles(inputs, prediction_length=span.horizon, quantile_levels=[0.5])
                medians += [each.numpy().ravel() for each in quantiles]
        return np.array(medians, dtype=float).reshape(len(span), span.targets, span.horizon).swapaxes(1, 2)

    def state(self) -> dict[str, Array]:
        """No arrays are stored, since the pretrained weights are loaded again by `name`."""
        return {}

    def restore(self, state: Mapping[str, Array]) -> None:
        """There is nothing to restore."""


def _check_installed() -> None:
    if find_spec("chronos") is None:
        raise InputError("model=chronos needs an optional package. Install it with: pip install chronos-forecasting")


@lru_cache(maxsize=1)
def _pipeline(name: str) -> Any:
    """The loaded model, from a folder, from Hugging Face's cache, or else by download."""
    _check_installed()
    from chronos import BaseChronosPipeline

    folder = Path(name).expanduser()
    try:
        if folder.is_dir():
            return BaseChronosPipeline.from_pretrained(str(folder), local_files_only=True)
        if "://" in name or name.startswith(("/", ".", "~")):
            raise InputError(f"model.name={name} is neither a folder nor the name of a model on Hugging Face.")
        with suppress(OSError):
            return BaseChronosPipeline.from_pretrained(name, local_files_only=True)
        if os.environ.get("TSREPRO_OFFLINE", "0") not in ("", "0"):
            raise MissingDataError(
                f"{name} is not downloaded, and TSREPRO_OFFLINE forbids downloads. "
                "Unset it for one run, or set model.name to a folder that holds the model."
            )
        print(f"Downloading {name} from Hugging Face", file=sys.stderr)
        return BaseChronosPipeline.from_pretrained(name)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise MissingDataError(
            f"{name} cannot be loaded as a Chronos model ({cause}). "
            "Check the name and the network, or set model.name to a folder that holds the model."
        ) from error
