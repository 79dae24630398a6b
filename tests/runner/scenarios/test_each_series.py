from pathlib import Path

from tsrepro.data.batch import stacked
from tsrepro.data.series import Series


def test_a_job_whose_only_series_fails_has_failed_and_stores_nothing(cli):
    code, _, said = cli("dataset=airline scenario=each_series model=ar model.lags=500 tracking=false")
    assert code != 0
    assert "need 502 rows" in said
    assert not list(Path("outputs/results").glob("*"))


def test_in_a_batch_each_failure_keeps_its_reason(make, rng):
    batch = stacked([Series(rng.random(2)), Series(rng.random(5))])
    outcome = make("scenario", "each_series", horizon=3).run(batch, make("model", "ar"), make("trainer", "direct"), rng)
    assert outcome.metrics["failures"] == 2
    assert all("rows to train on" in reason for reason in outcome.tables["series"]["failure"])
