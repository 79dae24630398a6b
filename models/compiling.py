"""Numba kernels that are compiled once, and again after any edit that can reach them."""

import sys
from collections.abc import Callable
from functools import wraps
from threading import Timer, local
from typing import Any

from numba import config, njit
from numba.core import event

from tsrepro.data.errors import InputError
from tsrepro.models.source_digest import fingerprint

NOTICE_SECONDS = 2.0


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with a cache that also watches imported files. Numba's own watches the kernel's file alone."""

    def compiled(function: Callable[..., Any]) -> Any:
        if config.DISABLE_JIT:
            return _interpreted(function)
        dispatcher = njit(cache=True, **options)(function)
        dispatcher._cache._cache_file._source_stamp = fingerprint([function.__module__])
        return dispatcher

    return compiled


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """The kernel as plain Python, for NUMBA_DISABLE_JIT=1. Numba's intrinsics cannot run that way."""

    @wraps(function)
    def run(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except NotImplementedError as error:
            raise InputError(
                f"{function.__module__} uses processor instructions that exist only in compiled code. "
                "Unset NUMBA_DISABLE_JIT, or for model=lstm, add model.engine=torch."
            ) from error

    return run


class _CompileNotice(event.Listener, local):
    """Explains the wait when one of our kernels, with those that it calls, compiles for over `NOTICE_SECONDS`."""

    outermost: Any = None  # the kernel that this thread is compiling

    def on_start(self, started: event.Event) -> None:
        function = started.data["dispatcher"].py_func
        if self.outermost is None and str(function.__module__).startswith("tsrepro."):
            name = f"{function.__module__.removeprefix('tsrepro.models.')}.{function.__name__}"
            notice = f"Compiling {name} for this processor. Later runs load it from a cache."
            self.outermost = started.data["dispatcher"]
            self.timer = Timer(NOTICE_SECONDS, lambda: print(notice, file=sys.stderr, flush=True))
            self.timer.daemon = True
            self.timer.start()

    def on_end(self, ended: event.Event) -> None:
        if ended.data["dispatcher"] is self.outermost:
            self.timer.cancel()
            self.outermost = None


event.register("numba:compile", _CompileNotice())
