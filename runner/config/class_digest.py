"""A digest of a class as it is in memory, for one that has no file of its own, such as a notebook's."""

from __future__ import annotations

import dis
import hashlib
import inspect
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from types import CodeType, FunctionType
from typing import Any

# Python and pydantic fill in such members. Some hold a line number or an address, and some appear only with use.
_BOOKKEEPING = re.compile(r"_abc_impl|__(dict|weakref|slotnames|annotations|firstlineno|doc|signature|pydantic_\w+)__")


def class_digest(cls: Any) -> str:
    """A hash of the class's code and attributes, and of the functions, classes and global values that its code names.

    Running an unchanged notebook cell again gives the same digest, also in a new process with the same Python version.
    """
    return hashlib.sha256("\n".join(_Description(cls.__module__).of(cls)).encode()).hexdigest()


class _Description:
    """Describes a value as lines to hash. What the module `home` defines is given in full, and imports only by name."""

    def __init__(self, home: str) -> None:
        self._home = home
        self._seen: dict[int, Any] = {}  # holding each value keeps its id from being used again

    def of(self, value: Any) -> Iterator[str]:
        if value is None or isinstance(value, bool | int | float | str | bytes):
            yield repr(value)
        elif isinstance(value, tuple):
            yield from self._of_all("tuple", *value)
        elif id(value) in self._seen:
            yield f"as number {list(self._seen).index(id(value))}"
        else:
            self._seen[id(value)] = value
            yield from self._of_object(value)

    def _of_all(self, kind: str, *values: Any) -> Iterator[str]:
        yield f"{kind} of {len(values)}"
        for value in values:
            yield from self.of(value)

    def _of_object(self, value: Any) -> Iterator[str]:
        """The lines that describe a value which is no scalar or tuple and has not been seen before, by its type."""
        if inspect.ismodule(value):
            yield value.__name__
        elif inspect.isclass(value) or inspect.isfunction(value):
            yield from self._of_definition(value)
        elif isinstance(value, CodeType):
            yield from self._of_all("code", value.co_code, value.co_consts, value.co_names, value.co_varnames)
        elif isinstance(value, list):
            yield from self._of_all("list", *value)
        elif isinstance(value, set | frozenset):
            yield from self._of_all("set", *sorted(value, key=repr))
        elif isinstance(value, dict):
            yield from self._of_all("dict", *value.items())
        elif isinstance(value, property):
            yield from self._of_all("property", value.fget, value.fset)
        elif isinstance(value, cached_property):
            yield from self.of(value.func)
        elif isinstance(value, partial):
            yield from self._of_all("partial", value.func, value.args, value.keywords)
        elif wrapped := getattr(value, "__wrapped__", None):  # a static or class method, or a cached function
            yield from self.of(wrapped)
        elif type(value).__module__ == self._home and hasattr(value, "__dict__"):
            yield from self._of_all("instance", type(value), vars(value))
        else:
            yield _digest_of_data(value)

    def _of_definition(self, value: type | FunctionType) -> Iterator[str]:
        yield f"{value.__module__}.{value.__qualname__}"
        if value.__module__ != self._home:
            return
        if isinstance(value, type):
            members = [(name, member) for name, member in vars(value).items() if not _BOOKKEEPING.fullmatch(name)]
            yield from self._of_all("class", value.__bases__, *members)
        else:
            yield from self._of_all("function", value.__code__, value.__defaults__, value.__kwdefaults__)
            yield from self._of_all("reads", *_outer_values(value))


def _outer_values(function: FunctionType) -> Iterator[Any]:
    """The values of the closure's variables and of the global names that the function uses."""
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # the variable has no value yet
            yield cell.cell_contents
    for name in _global_names(function.__code__):
        if name in function.__globals__:
            yield function.__globals__[name]


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _digest_of_data(value: Any) -> str:
    """A digest of an array, a data frame or the like. Of a value that cannot be serialised, only the type counts."""
    import joblib  # late, since few jobs need it and every command would wait for it

    torch = sys.modules.get("torch")
    try:
        if torch and isinstance(value, torch.Tensor):  # its serialised form holds a memory address
            value = value.numpy(force=True)
        return str(joblib.hash(value))
    except Exception:  # serialising may run the user's code
        return type(value).__qualname__
