"""Finds the class that a setting names by its dotted path, and checks the keywords that it is to get."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from tsrepro.data.errors import InputError, suggest

_BY_NAME = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def named_class(setting: str, path: str, base: type) -> type:
    """Import the subclass of `base` at the dotted `path`. Error messages name `setting` as the source of the path."""
    given = f"{setting}={path}"
    module_name, _, name = path.rpartition(".")
    if not module_name or not all(part.isidentifier() for part in path.split(".")):
        raise InputError(f"{given} is not a dotted path to a class, such as nets.Net for the class Net in nets.py.")
    try:
        module = import_module(module_name)
    except Exception as error:  # importing runs the user's code
        itself_missing = isinstance(error, ModuleNotFoundError) and f"{module_name}.".startswith(f"{error.name}.")
        if itself_missing:
            raise InputError(
                f"{given} names no module '{module_name}'. If that is a file of yours, give its folder as --config-dir."
            ) from error
        raise InputError(f"{given} cannot be imported: {type(error).__name__}: {error}") from error
    if not hasattr(module, name):
        classes = [each for each, value in vars(module).items() if _is_subclass(value, base)]
        advice = suggest(name, classes) if classes else ""
        raise InputError(f"{given} was not found: '{module_name}' has no '{name}'. {advice}".strip())
    found = getattr(module, name)
    if not _is_subclass(found, base):
        raise InputError(f"{given} is not a subclass of {base.__module__.partition('.')[0]}'s {base.__name__}.")
    return found


def check_keywords(cls: type, own: Mapping[str, Any], supplied: tuple[str, ...] = ()) -> None:
    """Raise an `InputError` unless `cls` can be built from the user's `own` keywords and the `supplied` ones."""
    parameters = inspect.signature(cls).parameters.values()
    names = [each.name for each in parameters if each.kind in _BY_NAME]
    required = [each.name for each in parameters if each.kind in _BY_NAME and each.default is each.empty]
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters)

    for name in supplied:
        if name in own:
            raise InputError(f"model.keywords.{name} cannot be set: it follows model.lags, the data and the scenario.")
        if name not in names and not takes_any:
            raise InputError(f"{cls.__name__} must take the keywords {', '.join(supplied)}, and has no '{name}'.")
    for name in own:
        if name not in names and not takes_any:
            free = [each for each in names if each not in supplied]
            advice = suggest(name, free) if free else "It has none of its own."
            raise InputError(f"model.keywords.{name} is not a keyword of {cls.__name__}. {advice}")
    for name in required:
        if name not in own and name not in supplied:
            raise InputError(f"{cls.__name__} needs '{name}': add +model.keywords.{name}=... to the command.")


def _is_subclass(value: Any, base: type) -> bool:
    return inspect.isclass(value) and issubclass(value, base)
