"""Builds the four plugins of a job, and refuses settings and combinations that make no sense."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import instantiate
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
    # Parts are built first, so that an error names the part.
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


def parts_with_device(settings: Mapping[str, Any], key: str = "model") -> dict[str, Mapping[str, Any]]:
    """The model and those of its parts that have a `device` setting, by their dotted key, such as `model.base`."""
    found = {key: settings} if "_target_" in settings and "device" in settings else {}
    for name, value in settings.items():
        if isinstance(value, Mapping):
            found |= parts_with_device(value, f"{key}.{name}")
    return found


def with_devices(settings: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """A copy of a model's settings, in which `change` has replaced its `device` and that of each part."""
    changed = {k: with_devices(v, change) if isinstance(v, Mapping) else v for k, v in settings.items()}
    if "_target_" in settings and "device" in settings:
        changed["device"] = change(str(settings["device"]))
    return changed


def is_ours(path: str) -> bool:
    return str(path).startswith("tsrepro.")


def class_of(part: Mapping[str, Any]) -> Any:
    try:
        return own_code.locate(str(part["_target_"]))
    except Exception as error:  # importing runs the user's code
        raise InputError(f"_target_: {part['_target_']} cannot be built: {error}") from error


def class_paths(part: Mapping[str, Any]) -> list[str]:
    """The dotted path of the part's class, and of each class that its settings name, such as `model.module`."""
    paths = [part["_target_"]]
    for key in imports_of(class_of(part)):
        try:
            own_code.locate(str(part.get(key)))
        except Exception:  # the plugin explains a wrong name when it is built
            continue
        paths.append(part[key])
    return paths


def own_digests(part: Mapping[str, Any]) -> list[list[str]]:
    """`own_code.digests` of each class of the user's that `part` names. Edited files are loaded again first."""
    return [own_code.digests(path) for path in class_paths(part) if not is_ours(path)]


def check_combination(settings: Settings, composer: Composer) -> None:
    """Refuse plugins whose `about` blocks do not go together. A block that declares nothing goes with everything."""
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
    """Refuse an in-sample scenario for a `chooser` that picks the best of several models."""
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
    """Escape each `${` in `value`. Settings are resolved already, and a user's text must not be resolved again."""
    if isinstance(value, Mapping):
        return {key: _as_literal(each) for key, each in value.items()}
    return value.replace("${", "\\${") if isinstance(value, str) else value


def _explain(group: str, settings: Mapping[str, Any], error: ValidationError) -> str:
    """A message for the user on the first setting that pydantic refused in a config `group`, such as `model`."""
    problems = error.errors()
    first = problems[0]
    if not first["loc"]:
        return f"{group}: {first['msg'].removeprefix('Value error, ')}"
    key = str(first["loc"][0])
    if first["type"] == "unexpected_keyword_argument":
        known = inspect.signature(class_of(settings)).parameters
        return f"There is no setting '{group}.{key}'. {suggest(key, known) if known else f'This {group} has none.'}"
    if first["type"] == "missing":
        return f"{group}.{key} is needed: add +{group}.{key}=... to the command."
    # A union gives one error for each of its types. Those about the value say more than those about the type.
    own = [problem for problem in problems if problem["loc"][0] == key]
    reason = next((p for p in own if not p["type"].endswith("_type")), first)["msg"]
    return f"{group}.{key}={first['input']!r} is not valid: {reason[0].lower()}{reason[1:]}."
