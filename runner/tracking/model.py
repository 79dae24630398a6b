"""A job's stored model in MLflow's `pyfunc` format. It holds the job's own files, and nothing is pickled.

Logged models name this module as their loader, so it must keep its name.
"""

from __future__ import annotations

import json
import math
import re
import shutil
from collections.abc import Mapping, Sequence
from importlib import metadata
from modulefinder import ModuleFinder
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from mlflow import pyfunc
from mlflow.models import Model, ModelSignature
from mlflow.types import ParamSchema, ParamSpec

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store

if TYPE_CHECKING:
    from tsrepro.runner.storage.trained_model import TrainedModel

NAME = "model"
_PARAMS = ParamSchema([ParamSpec("horizon", "long", 1), ParamSpec("level", "double", [], (-1,))])


class Forecaster:
    """A trained model behind MLflow's `predict` interface. `mlflow.pyfunc.load_model` wraps this class."""

    def __init__(self, model: TrainedModel) -> None:
        self._model = model

    def get_raw_model(self) -> TrainedModel:
        return self._model

    def predict(self, history: Any, params: Mapping[str, Any] | None = None) -> pd.DataFrame:
        """The forecast that follows `history`, or the job's own series if that is None."""
        params = params or {}
        if isinstance(history, list | np.ndarray):
            ending = self._model.ending
            history = Series(np.asarray(history, dtype=float), ending.columns, ending.targets, ending.season)
        return self._model.forecast(int(params.get("horizon", 1)), newer=history, level=list(params.get("level", ())))


def _load_pyfunc(path: str) -> Forecaster:
    """Load the model in the data folder `path`. MLflow calls this function by its name."""
    from tsrepro.runner.storage.trained_model import TrainedModel  # logging a model needs none of the networks

    return Forecaster(TrainedModel(Store(path).find("")))


def can_forecast(result: Result) -> bool:
    """Whether the result has a stored model that can forecast.

    False for a record, a job on many series, and a model that diverged, is damaged or was not stored.
    """
    if not math.isfinite(result.per_repeat.get("mse", [0])[0]):
        return False
    try:
        return "scaler/offset" in result.model()
    except InputError:
        return False


def save(result: Result, folder: Path, run_id: str, import_path: Sequence[str]) -> dict[str, str]:
    """Write the model to `folder`. Returns the tag that lists it on the page of its run."""
    description = Model(artifact_path=NAME, run_id=run_id)
    with TemporaryDirectory() as scratch:
        store = Store(Path(scratch, "job"))
        shutil.copytree(result.folder, store.results / result.id, ignore=shutil.ignore_patterns("*.png"))
        code = _copy_own_code(result, import_path, Path(scratch, "code"))
        pyfunc.save_model(
            str(folder),
            loader_module=__name__,
            data_path=str(store.root),
            code_paths=code or None,
            mlflow_model=description,
            signature=ModelSignature(params=_PARAMS),
            pip_requirements=[f"tsrepro=={metadata.version('tsrepro')}"],
        )
    return {"mlflow.log-model.history": json.dumps([description.get_tags_dict()])}


def _copy_own_code(result: Result, import_path: Sequence[str], target: Path) -> list[str]:
    """Copy the user's modules that the model needs to `target`, without executing any. Returns the paths in it."""
    folders = [each for each in import_path if not re.search(r"(site|dist)-packages|[\\/]python3", each)]
    finder = ModuleFinder([str(Path(each).absolute()) for each in folders], excludes=["tsrepro", "__main__"])
    for key, value in result.settings.items():
        if key.startswith(("model.", "scenario.")) and re.fullmatch(r"(\w+\.)+\w+", str(value)):
            try:
                finder.import_hook(str(value).rpartition(".")[0])
            except (ImportError, SyntaxError, AttributeError):  # an installed library's class, or no class at all
                continue
    for name, module in finder.modules.items():
        file = Path(getattr(module, "__file__", None) or "")
        if file.suffix == ".py":
            place = target.joinpath(*name.split("."))
            place = place / file.name if file.stem == "__init__" else place.with_suffix(".py")
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, place)
    return sorted(map(str, target.glob("*")))
