"""The jobs that `make test` runs on a stand-in, on a real GPU. This file has not yet run on one."""

import runpy
from pathlib import Path

import pytest

from tsrepro.data.errors import InputError
from tsrepro.models.device import resolve

TestJobs = runpy.run_path(str(Path(__file__).parents[1] / "models/device/test_jobs.py"))["TestJobs"]

# cuDNN warns if a recurrent layer's weights are scattered, and PyTorch if an operation cannot repeat its result.
pytestmark = pytest.mark.filterwarnings("error:RNN module weights", "error:.*does not have a deterministic")


@pytest.fixture
def gpu():
    try:
        resolve("cuda")
    except InputError as error:
        pytest.exit(f"These tests need a GPU: {error}", returncode=1)
