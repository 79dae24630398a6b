import numpy as np
import pytest

from tsrepro.runner.papers.esmon.claims import CLAIMS
from tsrepro.runner.papers.esmon.design import NOISES, curve
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Record


@pytest.mark.parametrize(("found", "standings"), [(50, ["undecided"] * 3), (51, ["holds", "fails", "fails"])])
def test_claims_about_curves_are_decided_only_if_our_modules_find_the_8_curve(tmp_path, found, standings):
    """The ellipse is easier here, and noise changes nothing."""
    runs = Results({})
    for name, error, rate in (("Ellipse", 0.01, 100), ("8-curve", 0.2, found)):
        errors = error * np.linspace(1, 2, 10)
        result = Record.of({"rmse": errors, "identification_rate": rate})
        runs.by_key |= {curve(name, noise): result for noise in NOISES}
    claims = [claim for claim in CLAIMS if claim.statement.startswith(("The ellipse", "Noise"))]
    assert [claim.examine(runs)[0] for claim in claims] == standings
