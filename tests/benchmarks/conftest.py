import time

import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture
def seconds():
    """The best of a few timings on one thread, after a call that compiles."""

    def seconds(work, repeats=3):
        timings = []
        with threadpool_limits(1):
            for _ in range(repeats + 1):
                started = time.perf_counter()
                work()
                timings.append(time.perf_counter() - started)
        return min(timings[1:])

    return seconds
