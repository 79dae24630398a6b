"""Builds the four plugins of a job, and refuses settings and combinations that make no sense."""

from __future__ import annotations

import inspect
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from hydra._internal.utils import _locate
from hydra.errors import InstantiationException
from hydra.utils import get_object, instantiate
from pydantic import ValidationError

from tsrepro.data.errors import InputError, suggest
from tsrepro.models.hooks import imports_of
from tsrepro.runner.config import own_code
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.settings import Settings


def build(group: str, settings: Mapping[str, Any]) -> Any:
    """The plugin that `settings` describe."""
    if "_target_" not in settings:
        raise InputError(f"The {group} config names no class: it needs a _target_.")
    # Parts are built first, so that a complaint names the part.
    parts = {k: build(f"{group}.{k}", v) for k, v in settings.items() if isinstance(v, Mapping) and "_target_" in v}
    try:
        own = {key: value for key, value in settings.items() if key not in parts}
        return instantiate(_as_literal(own), _convert_="all", _partial_=True)(**parts)
    except ValidationError as error:
        raise InputError(_explain(group, settings, error)) from error
    except (InstantiationException, TypeError, ValueError) as error:
        raise InputError(f"The {group} {settings['_target_']} cannot be built: {error.__cause__ or error}") from error


def parts_with_class(settings: Any) -> Iterator[Mapping[str, Any]]:
    """Each mapping in `settings` that has a `_target_`, outer ones first."""
    if isinstance(settings, Mapping):
        if "_target_" in settings:
            yield settings
        for key in sorted(settings):
            yield from parts_with_class(settings[key])


def is_ours(path: str) -> bool:
    return str(path).startswith("tsrepro.")


def class_of(part: Mapping[str, Any]) -> Any:
    try:
        return _locate(str(part["_target_"]))
    except (ImportError, ValueError) as error:
        raise InputError(f"_target_: {part['_target_']} cannot be built: {error.__cause__ or error}") from error


def own_digests(part: Mapping[str, Any]) -> list[list[str]]:
    """`own_code.digests` of each class of the user's that `part` names, which brings them up to date too."""
    paths = [part["_target_"]]
    for key in imports_of(class_of(part)):
        with suppress(ImportError, ValueError):  # the plugin explains a wrong name
            _locate(str(part.get(key)))
            paths.append(part[key])
    found = [own_code.digests(path) for path in paths if not is_ours(path)]
    return [digests for digests in found if digests]


def check_combination(settings: Settings, composer: Composer) -> None:
    """Compare the `about` blocks. A plugin that declares nothing goes with everything."""
    if settings.about("trainer").get("searches"):
        refuse_in_sample(settings, f"trainer={settings.choices['trainer']}")
    model = settings.about("model")
    name = settings.choices["model"]
    for group, accepts in (("trainer", _fits), ("scenario", _runs)):
        if not accepts(settings.about(group), model):
            others = [o for o in composer.options(group) if accepts(composer.about(group, o), model)]
            raise InputError(
                f"model={name} does not go with {group}={settings.choices[group]}. "
                f"It goes with {group}={', '.join(others) or '(none)'}."
            )


def refuse_in_sample(settings: Settings, chooser: str) -> None:
    """For whatever picks the best of several models."""
    if settings.about("scenario").get("in_sample"):
        raise InputError(
            f"scenario={settings.choices['scenario']} scores a model on the rows that it was trained on, so {chooser} "
            "would pick whatever memorises best. Use scenario=holdout or scenario=rolling_cv."
        )


def _fits(trainer: Mapping[str, Any], model: Mapping[str, Any]) -> bool:
    return "fits" not in trainer or "kind" not in model or model["kind"] in trainer["fits"]


def _runs(scenario: Mapping[str, Any], model: Mapping[str, Any]) -> bool:
    return model.get("task", "forecast") in scenario.get("tasks", ["forecast"])


def _as_literal(value: Any) -> Any:
    """Settings are resolved already: keep a `${` in a user's text from being resolved again."""
    if isinstance(value, Mapping):
        return {key: _as_literal(each) for key, each in value.items()}
    return value.replace("${", "\\${") if isinstance(value, str) else value


def _explain(group: str, settings: Mapping[str, Any], error: ValidationError) -> str:
    problems = error.errors()
    first = problems[0]
    if not first["loc"]:
        return f"{group}: {first['msg'].removeprefix('Value error, ')}"
    key = str(first["loc"][0])
    if first["type"] == "unexpected_keyword_argument":
        known = inspect.signature(get_object(settings["_target_"])).parameters
        return f"There is no setting '{group}.{key}'. {suggest(key, known) if known else f'This {group} has none.'}"
    if first["type"] == "missing":
        return f"{group}.{key} is needed: add +{group}.{key}=... to the command."
    # Of a union's complaints, those about the value say more than those about the type.
    own = [problem for problem in problems if problem["loc"][0] == key]
    reason = next((p for p in own if not p["type"].endswith("_type")), first)["msg"]
    return f"{group}.{key}={first['input']!r} is not valid: {reason[0].lower()}{reason[1:]}."
