import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series

SIZES = {"folds": 2, "validation": 40, "test": 30}


def last_value(make, scenario, values, **settings):
    scenario = make("scenario", scenario, **SIZES | settings)
    return scenario.run(Series(values), make("model", "naive"), make("trainer", "direct"), np.random.default_rng(0))


@pytest.mark.parametrize("quantile", [0.2, 0.5])
def test_the_correction_equals_a_plain_loop(quantile, make, rng):
    errors = rng.normal(size=150)  # those of the last value, on a random walk
    outcome = last_value(make, "true_class_oracle", errors.cumsum(), quantile=quantile)
    left = []
    for first in (90, 120):
        validation = errors[first - 40 : first]
        threshold = np.quantile(np.abs(validation), quantile)
        for error in errors[first : first + 30]:
            if error > threshold:
                error -= validation[validation > threshold].mean()
            elif error < -threshold:
                error -= validation[validation < -threshold].mean()
            left.append(error)
    forecasts = outcome.tables["forecasts"]
    np.testing.assert_allclose(forecasts["actual"] - forecasts["forecast"], left, atol=1e-12)
    assert outcome.metrics["mse"] == pytest.approx(np.mean(np.square(left)))


def test_it_seems_to_forecast_pure_noise_and_also_reports_the_honest_error(make, rng):
    walk = rng.normal(size=150).cumsum()
    flawed = last_value(make, "true_class_oracle", walk).metrics
    honest = last_value(make, "rolling_cv", walk).metrics
    assert flawed["mse"] < 0.4 * honest["mse"]
    assert flawed["uncorrected_mse"] == pytest.approx(honest["mse"])
    assert flawed["validation_mse"] == honest["validation_mse"]


def test_it_needs_validation_rows_and_one_step(make, rng):
    with pytest.raises(InputError, match="validation cannot be null"):
        make("scenario", "true_class_oracle", validation=None)
    with pytest.raises(InputError, match="one step ahead"):
        last_value(make, "true_class_oracle", rng.normal(size=150), horizon=2)
