"""Numba kernels that are compiled once, and again after any edit that can reach them."""

from collections.abc import Callable
from typing import Any

from numba import njit

from tsrepro.models.source_digest import fingerprint


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with a cache. Numba's own watches the kernel's file alone, and not the files that it imports."""

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher = njit(cache=True, **options)(function)
        dispatcher._cache._cache_file._source_stamp = fingerprint([function.__module__])
        return dispatcher

    return compiled
