"""The user's own modules. What runs is always what their files now say, even after an edit within one process."""

from __future__ import annotations

import ast
import hashlib
import inspect
import sys
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType

from hydra._internal.utils import _locate

from tsrepro.data.errors import InputError

_running: dict[Path, bytes] = {}  # the source that each file had when it was last executed


def digests(path: str) -> list[str]:
    """The sha256 of the file that defines the class at `path`, then of the files beside it that it imports.

    Those that have been edited since they were imported are executed again first.
    """
    defining = inspect.getmodule(_locate(path))
    if defining is None or not getattr(defining, "__file__", None):
        return []
    modules = _with_neighbours(defining)
    edited = [module for module in modules if _was_edited(module)]
    if edited:
        naming = sys.modules.get(path.rpartition(".")[0], defining)  # a package that passes the class on
        for module in dict.fromkeys([*reversed(modules), naming]):
            _execute(module)
    return [hashlib.sha256(_running[_file(module)]).hexdigest() for module in modules]


def _file(module: ModuleType) -> Path:
    return Path(str(module.__file__))


def _is_fixed(module: ModuleType) -> bool:
    """A script cannot be executed twice, and an installed library should not be."""
    return module.__name__ == "__main__" or bool({"site-packages", "dist-packages"} & set(_file(module).parts))


def _was_edited(module: ModuleType) -> bool:
    file = _file(module)
    if file in _running:
        return not _is_fixed(module) and file.read_bytes() != _running[file]
    _running[file] = file.read_bytes()
    # Python wrote or confirmed the bytecode on import, so a newer source has been edited since.
    bytecode = Path(getattr(module, "__cached__", None) or file)
    return not _is_fixed(module) and (not bytecode.exists() or file.stat().st_mtime_ns > bytecode.stat().st_mtime_ns)


def _execute(module: ModuleType) -> None:
    """From the source: `importlib.reload` takes stale bytecode if an edit keeps the file's size and second."""
    file = _file(module)
    source = file.read_bytes()
    try:
        exec(compile(source, file, "exec"), vars(module))
    except Exception as error:
        raise InputError(f"{file} has been edited, and cannot be imported now: {error!r}") from error
    _running[file] = source


def _with_neighbours(first: ModuleType) -> list[ModuleType]:
    """`first`, and the modules below its folder that it imports, however indirectly."""
    found = [first]
    if _is_fixed(first):
        return found
    for module in found:
        for name in _imported_by(module):
            other = sys.modules.get(name)
            if other is None or other in found or name.startswith("tsrepro") or not getattr(other, "__file__", None):
                continue
            if (
                _file(other).suffix == ".py"
                and _file(other).is_relative_to(_file(first).parent)
                and not _is_fixed(other)
            ):
                found.append(other)
    return found


def _imported_by(module: ModuleType) -> list[str]:
    names = []
    for node in ast.parse(_file(module).read_bytes()).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = resolve_name("." * node.level + (node.module or ""), module.__package__)
            names += [package, *(f"{package}.{alias.name}" for alias in node.names)]
    return names
