"""A digest of our own source, which tells whether two things were made by the same code."""

from __future__ import annotations

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]


def fingerprint(modules: Iterable[str]) -> str:
    """A digest of the source of tsrepro's `modules` and of every tsrepro module that they import, at any depth."""
    waiting = [name for name in modules if _source(name)]
    found = set()
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += _imports(name)
    text = "".join(_source(name) for name in sorted(found))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache  # a process runs the code that it first read, whatever happens to the file later
def _source(module: str) -> str:
    """The module's source text. It is empty for a package, and for a module that is not tsrepro's."""
    package, *path = module.split(".")
    file = _ROOT / f"{'/'.join(path)}.py"
    return file.read_text(encoding="utf-8") if package == "tsrepro" and file.is_file() else ""


@cache
def _imports(module: str) -> list[str]:
    names = []
    for node in ast.walk(ast.parse(_source(module))):
        if isinstance(node, ast.ImportFrom) and node.module and node.module.startswith("tsrepro."):
            names.append(node.module)
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return [name for name in names if _source(name)]
