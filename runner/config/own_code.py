"""Finds the user's classes and gives their digests. A file that is edited between two jobs is loaded again."""

from __future__ import annotations

import ast
import hashlib
import inspect
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import import_module
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from tsrepro.data.errors import InputError
from tsrepro.runner.config.class_digest import class_digest


@dataclass(frozen=True)
class _Loaded:
    """The source of a module, and of the user's modules that it imports, when the module was last executed."""

    spec: ModuleSpec | None  # the user's own `importlib.reload` replaces it
    sources: dict[ModuleType, bytes]


_loaded: dict[ModuleType, _Loaded] = {}


def locate(path: str) -> Any:
    """The object at a dotted path. Hydra's `get_object` would also log each failure, which our callers explain."""
    outer, _, name = path.rpartition(".")
    if not outer:
        raise ValueError(f"'{path}' is not a dotted path, such as nets.Net for the class Net in nets.py.")
    try:
        owner = import_module(outer)
    except ModuleNotFoundError as error:
        may_be_a_class = "." in outer and f"{outer}.".startswith(f"{error.name}.")
        if not may_be_a_class:
            raise
        owner = locate(outer)
    return getattr(owner, name)


def digests(path: str) -> list[str]:
    """The sha256 of the file that defines the class at `path`, then of the files beside it that it imports.

    Edited files, and those that import them, are executed again first. A class from a notebook or from the running
    script can be redefined without any edit to a file, so its one digest is that of its code in memory.
    """
    found = locate(path)
    defining = inspect.getmodule(found)
    if defining is None or not _has_own_file(defining):
        return [class_digest(found)]
    if _is_installed(defining):
        return [_digest_of_installed(_file(defining))]
    modules = _with_neighbours(defining)
    naming = sys.modules.get(path.rpartition(".")[0], defining)  # the module in `path` may only re-export the class
    outdated = [module for module in modules if _is_outdated(module)]
    if outdated and naming not in modules and _has_own_file(naming):
        outdated.append(naming)
    for module in outdated:
        _execute(module)
    found = locate(path)
    if vars(defining).get(found.__name__, found) is not found:  # a notebook still holds the class from before an edit
        return [class_digest(found)]
    return [hashlib.sha256(_file(module).read_bytes()).hexdigest() for module in reversed(modules)]


def _has_own_file(module: ModuleType) -> bool:
    return module.__name__ != "__main__" and bool(getattr(module, "__file__", None))


def _file(module: ModuleType) -> Path:
    return Path(str(module.__file__))


def _is_installed(module: ModuleType) -> bool:
    """Whether the module is an installed library or a compiled extension. Such modules are never executed again."""
    file = _file(module)
    return file.suffix != ".py" or bool({"site-packages", "dist-packages"} & set(file.parts))


@cache
def _digest_of_installed(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _sources(module: ModuleType) -> dict[ModuleType, bytes]:
    return {each: _file(each).read_bytes() for each in _with_neighbours(module)}


def _is_outdated(module: ModuleType) -> bool:
    """Whether the module's file, or a user's file that it imports, was edited after the module was executed."""
    sources = _sources(module)
    loaded = _loaded.get(module)
    if loaded and loaded.spec is module.__spec__:
        return loaded.sources != sources
    if any(_was_edited_since_import(each) for each in sources):
        return True
    _loaded[module] = _Loaded(module.__spec__, sources)
    return False


def _was_edited_since_import(module: ModuleType) -> bool:
    """Whether the module's file has changed since its import, which may have been long before the first job.

    Without evidence of an edit, the answer is no.
    """
    file = _file(module)
    if (loaded := _loaded.get(module)) and loaded.spec is module.__spec__:
        return loaded.sources[module] != file.read_bytes()
    if type(module.__loader__) is not SourceFileLoader:  # another loader, such as pytest's, may rewrite the code
        return False
    bytecode = Path(getattr(module, "__cached__", None) or file)
    written_on_import = not sys.dont_write_bytecode and bytecode.exists() and os.access(bytecode.parent, os.W_OK)
    if written_on_import and file.stat().st_mtime_ns > bytecode.stat().st_mtime_ns:
        return True
    in_file = set(_with_inner_code(_compiled(file)))
    return any(code not in in_file for code in _running_code(module) if code.co_filename == str(file))


def _running_code(module: ModuleType) -> Iterator[CodeType]:
    """The code of the module's functions, and of its classes' methods."""
    for value in vars(module).values():
        members = vars(value).values() if inspect.isclass(value) else [value]
        yield from (member.__code__ for member in members if inspect.isfunction(member))


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


def _compiled(file: Path) -> CodeType:
    return compile(file.read_bytes(), file, "exec", dont_inherit=True)


def _execute(module: ModuleType) -> None:
    """Execute the module's source again.

    `importlib.reload` would miss an edit that changes neither the file's size nor its time stamp in whole seconds.
    """
    try:
        exec(_compiled(_file(module)), vars(module))
    except Exception as error:
        raise InputError(f"{_file(module)} has been edited, and cannot be imported now: {error!r}") from error
    _loaded[module] = _Loaded(module.__spec__, _sources(module))


def _with_neighbours(first: ModuleType) -> list[ModuleType]:
    """`first` and its neighbours: the modules in or below its folder that it imports, directly or not.

    Each module comes before those that import it, so `first` is last.
    """
    seen = {first}

    def visit(module: ModuleType) -> Iterator[ModuleType]:
        for name in _imported_by(module):
            other = sys.modules.get(name)
            if other and other not in seen and _is_neighbour(other, _file(first).parent):
                seen.add(other)
                yield from visit(other)
        yield module

    return list(visit(first))


def _is_neighbour(module: ModuleType, folder: Path) -> bool:
    if module.__name__.startswith("tsrepro.") or not _has_own_file(module):
        return False
    return _file(module).is_relative_to(folder) and not _is_installed(module)


def _imported_by(module: ModuleType) -> list[str]:
    try:
        return _imports_in(_file(module).read_bytes(), module.__package__)
    except (OSError, SyntaxError) as error:
        raise InputError(f"{_file(module)} has been edited, and cannot be imported now: {error!r}") from error


@lru_cache(maxsize=256)
def _imports_in(source: bytes, package: str | None) -> list[str]:
    names = []
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    return names
