from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def no_pictures(no_plots, monkeypatch):
    """A sweep's plots take longer than its small jobs."""
    monkeypatch.setattr("tsrepro.runner.sweeps.views.pictures_of", lambda *_: [])


@pytest.fixture
def sweep(cli, no_pictures, quick_launcher):
    """Runs a multirun without MLflow. Gives what it printed, its summary.csv and its folder."""

    def sweep(command, *more, code=0):
        found, printed, errors = cli(f"-m tracking=false {command}", *more)
        assert found == code, errors
        folder = Path(printed.split("Sweep: ")[1].splitlines()[0]).parent
        return printed + errors, pd.read_csv(folder / "summary.csv", dtype={"job": str}), folder

    return sweep
