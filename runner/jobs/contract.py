"""Checks that the user's plugins have the methods and return the types that a job needs, mostly before training."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Dataset, Series
from tsrepro.models import hooks
from tsrepro.models.protocols import Decomposer, Forecaster, Trainer
from tsrepro.runner.config.plugins import is_ours
from tsrepro.runner.scenarios.protocol import Scenario
from tsrepro.runner.scenarios.view import shape_of, why_not_storable

_HOOKS: dict[str, list[type]] = {
    "dataset": [],
    "model": [hooks.WarmsUp, hooks.TrainsParts],
    "trainer": [hooks.HasTwins, hooks.Estimates],
    "scenario": [hooks.Rehearses, hooks.Draws],
}


def check_methods(group: str, plugin: Any) -> None:
    """Refuse a user's plugin that lacks a method of its protocol, or whose methods or hooks take wrong arguments."""
    if is_ours(type(plugin).__module__):
        return
    model = Decomposer if hasattr(plugin, "parts") and not hasattr(plugin, "predict") else Forecaster
    protocol = {"dataset": Dataset, "model": model, "trainer": Trainer, "scenario": Scenario}[group]
    for name, declared in _methods(protocol).items():
        if name != "restore" or hasattr(plugin, name):  # only `forecast` needs it
            _check_method(group, plugin, name, declared)
    for hook in _HOOKS[group]:
        for name, declared in _methods(hook).items():
            if callable(getattr(plugin, name, None)):
                _check_method(group, plugin, name, declared)


def check_series(loaded: Any, dataset: Any) -> Series:
    if not isinstance(loaded, Series):
        raise InputError(
            f"{type(dataset).__name__}.load must return a Series, not {type(loaded).__name__}. "
            "Wrap the values: from tsrepro.data.series import Series; Series(values)."
        )
    return loaded


def check_state(model: Any, series: Series, horizon: int) -> None:
    """Refuse a user's model whose `state()` could not be stored.

    The check runs on an untrained copy, so what the model learns may still be absent or None.
    """
    if is_ours(type(model).__module__):
        return
    model = deepcopy(model)
    try:
        model.reset(shape_of(series, horizon), np.random.default_rng(0))
        state = model.state()
    except Exception:  # if this fails after training too, the job reports it
        return
    if isinstance(state, Mapping):
        state = {name: value for name, value in state.items() if value is not None}
    if fault := why_not_storable(state):
        raise InputError(f"{type(model).__name__}.state {fault}")


@contextmanager
def explaining_missing_attributes(model: Any, choices: Mapping[str, str]) -> Iterator[None]:
    """Turn the AttributeError for an attribute that the user's model lacks into an InputError with advice.

    Each trainer needs different attributes, so they cannot be checked before training.
    """
    try:
        yield
    except AttributeError as error:
        asker = [frame for frame, _ in traceback.walk_tb(error.__traceback__)][-1].f_globals["__name__"]
        if type(error.obj) is not type(model) or is_ours(type(model).__module__) or not is_ours(asker):
            raise
        advice = "docs/extending.md lists what a model provides."
        if "trainers" in asker and hasattr(model, "fit"):
            advice = "It trains itself, so it goes with trainer=direct."
        elif any(base.__module__.startswith("torch.") for base in type(model).__mro__):
            advice = "For a plain PyTorch network, use model=torch model.module=..."
        raise InputError(
            f"model={choices['model']} has no `{error.name}`, which is needed under trainer={choices['trainer']} "
            f"and scenario={choices['scenario']}. {advice}"
        ) from error


def _methods(protocol: type) -> dict[str, inspect.Signature]:
    functions = {name: member for name, member in vars(protocol).items() if inspect.isfunction(member)}
    return {name: inspect.signature(function) for name, function in functions.items() if not name.startswith("_")}


def _check_method(group: str, plugin: Any, name: str, declared: inspect.Signature) -> None:
    arguments = list(declared.parameters)[1:]
    wanted = f"The {group} {type(plugin).__name__} needs a method {name}({', '.join(arguments)})."
    method = getattr(plugin, name, None)
    if not callable(method):
        is_torch = hasattr(plugin, "named_parameters")
        raise InputError(
            f"{wanted} For a plain PyTorch network, use model=torch model.module=..." if is_torch else wanted
        )
    try:
        inspect.signature(method).bind(*arguments)
    except TypeError as error:
        raise InputError(f"{wanted} The one that it has takes other arguments: {error}.") from error
