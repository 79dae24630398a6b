import os
from contextlib import contextmanager
from functools import wraps

import numpy as np
import pytest

from tsrepro.data.download import cache_folder
from tsrepro.data.errors import MissingDataError
from tsrepro.runner.cli import main
from tsrepro.runner.config.collector import collect_seldom
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.plugins import build

# Tests never download, and never log to the user's tracking server.
os.environ["TSREPRO_OFFLINE"] = "1"
os.environ["OMP_NUM_THREADS"] = "1"
os.environ.pop("MLFLOW_TRACKING_URI", None)
os.environ.pop("GITHUB_STEP_SUMMARY", None)  # or the checks that tests make would fill the summary of the CI job
collect_seldom()


def pytest_addoption(parser):
    parser.addoption("--repin", action="store_true", help="record the pinned runs that are new or have a new revision")


def pytest_collection_modifyitems(items):
    """The wheel's test is the longest. At the end it would run while the other worker has nothing left to do."""
    items.sort(key=lambda item: item.path.name != "test_package.py")


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem):
    """Runs each test inside one very large frame, so that all its calls fit in one block of CPython's call stack.

    CPython frees a block as soon as the call that opened it returns. pytest's own frames nearly fill the first, so
    Hydra's recursions would map and unmap the second thousands of times for each config.
    """
    test = pyfuncitem.obj

    @wraps(test)
    def large_frame(**fixtures):
        return test(**fixtures)

    large_frame.__code__ = large_frame.__code__.replace(co_stacksize=2**16)
    pyfuncitem.obj = large_frame
    return (yield)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The user's downloads stay within reach, and their cache is not written to."""
    os.environ.setdefault("TSREPRO_DATA_DIR", str(cache_folder()))
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:  # all workers share one, as a user's processes do
        folder = folder.parent
    os.environ["TSREPRO_CACHE_DIR"] = str(folder / "cache")


@contextmanager
def without_plots():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tsrepro.runner.jobs.training._plot", lambda *_: b"not drawn")
        yield


@pytest.fixture
def no_plots():
    """A job's plot takes longer than a small job. The pinned runs draw that of every model and scenario."""
    with without_plots():
        yield


@pytest.fixture(scope="session")
def leaving_out_plots():
    """A context manager that does for a fixture of a wider scope what `no_plots` does for a test."""
    return without_plots


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def composer():
    return Composer()


@pytest.fixture(scope="session")
def make(composer):
    """Builds a packaged option, such as make("model", "elman", hidden=2)."""

    def make(group, name, **settings):
        choices = {
            "dataset": "logistic",
            "model": "naive",
            "trainer": "direct",
            "scenario": "holdout",
            group: name,
        }
        composed = composer.assemble(choices, {f"{group}.{key}": value for key, value in settings.items()})
        return build(group, composed.arguments(group))

    return make


@pytest.fixture(scope="session")
def load(make):
    """Loads a dataset. Without its files the test is skipped, or fails if TSREPRO_REQUIRE_DATA is set."""

    def load(name, seed=0, **settings):
        try:
            return make("dataset", name, **settings).load(np.random.default_rng(seed))
        except MissingDataError:
            if os.environ.get("TSREPRO_REQUIRE_DATA"):
                raise
            pytest.skip(f"needs the files of dataset={name}: run `tsrepro fetch` or set TSREPRO_DATA_DIR")

    return load


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, and returns its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def cli(command, *more):
        code = main([*command.split(), *more])
        return code, *capsys.readouterr()

    return cli
