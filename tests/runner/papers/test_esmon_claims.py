from types import SimpleNamespace

import numpy as np
import pytest

from tsrepro.runner.papers.esmon.claims import CLAIMS
from tsrepro.runner.papers.esmon.design import NOISES, curve
from tsrepro.runner.report.runs import Run, Runs
from tsrepro.runner.storage.store import Store


@pytest.mark.parametrize(("found", "standings"), [(50, ["undecided"] * 3), (51, ["holds", "fails", "fails"])])
def test_claims_about_curves_are_decided_only_if_our_modules_find_the_8_curve(tmp_path, found, standings):
    """The ellipse is easier here, and noise changes nothing."""
    runs = Runs(Store(tmp_path), "esmon")
    for name, error, rate in (("Ellipse", 0.01, 100), ("8-curve", 0.2, found)):
        errors = error * np.linspace(1, 2, 10)
        result = SimpleNamespace(per_repeat={"rmse": errors}, metrics={"identification_rate": rate})
        runs.by_key |= {curve(name, noise).key: Run(result, "paper") for noise in NOISES}
    claims = [claim for claim in CLAIMS if claim.statement.startswith(("The ellipse", "Noise"))]
    assert [claim.examine(runs)[0] for claim in claims] == standings
