"""Makes Python's garbage collector run seldom, since each full pass visits our libraries' million objects."""

import atexit
import gc
from functools import cache


@cache
def collect_seldom() -> None:
    gc.set_threshold(50_000)  # at the default of 700, collecting is a fifth of the time to import
    atexit.register(gc.freeze)  # skips the last collection, which takes a second to free what the exit frees anyway
