"""Spares Python's garbage collector from going through our libraries' million objects again and again."""

import atexit
import gc
from functools import cache


@cache
def collect_seldom() -> None:
    gc.set_threshold(50_000)  # at the default of 700, collecting is a fifth of the time to import
    atexit.register(gc.freeze)  # and the last collection takes a second, to free what the exit frees anyway
