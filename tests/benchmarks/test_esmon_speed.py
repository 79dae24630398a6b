import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

FOLDER = Path(os.environ.get("TSREPRO_DATA_DIR", "."), "esmon_mso4")


def synchronise(make, series, **settings):
    model, trainer = make("model", "esn_modules", level=False), make("trainer", "coevolution", **settings)
    return make("scenario", "synchronize", scaling="none").run(series, model, trainer, np.random.default_rng(0))


def test_an_mso4_sequence_takes_at_most_15_yardsticks(make, load, seconds, rng):
    values, signals = rng.normal(size=10**7), [load("mso_imbalanced", seed) for seed in range(5)]
    yardstick = seconds(lambda: np.tanh(values))
    ours = np.median([seconds(lambda series=series: synchronise(make, series), 1) for series in signals])
    print(f"\nESMoN: {ours:.2f} s on MSO4; the yardstick {yardstick:.3f} s ({ours / yardstick:.1f} yardsticks)")
    assert ours <= 15 * yardstick


@pytest.mark.skipif(not FOLDER.is_dir(), reason="needs the authors' ten sequences in $TSREPRO_DATA_DIR/esmon_mso4")
@pytest.mark.parametrize("settings", [{}, {"one_by_one": True}, {"match_gains": True}], ids=str)
def test_the_authors_sequences_are_identified_and_continued(make, load, settings):
    truth, errors = pd.read_csv(FOLDER / "results.csv"), []
    for row, amplitudes in zip(truth.itertuples(), truth.filter(like="amp_").to_numpy(), strict=True):
        series = load("csv", path=str(FOLDER / row.file))
        outcome = synchronise(make, series, **settings)
        visible = amplitudes > 0.01 * np.abs(series.values[:300]).max()
        assert outcome.tables["components"]["active"].tolist() == [*visible, 0, 0, 0, 0]
        errors.append(outcome.metrics["rmse"])
    print(f"\nESMoN {settings}: median test RMSE {np.median(errors):.1e}, worst {max(errors):.1e}", end="")
    print(f"; the authors' program {truth['ref_test_rmse'].median():.1e}")
    assert np.median(errors) < 5e-4
