import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.models.networks.baselines import Naive

LEAKS = {
    "off by one": lambda span: span.values[span.start :, :1],
    "the next season": lambda span: span.values[
        np.minimum(np.arange(span.start, len(span.values)) + 5, len(span.values) - 1), :1
    ],
    "centred on all rows": lambda span: span.inputs(1)[:, 0, :1] - 0.01 * span.values.mean(),
    "an input of the same row": lambda span: span.values[span.start :, 1:],
    "under noise": lambda span: span.values[span.start :, :1] + NOISE.normal(0, 0.05, (len(span), 1)),
}
NOISE = np.random.default_rng(0)


def run(make, scenario, forecast):
    model = Naive()
    model.predict = lambda span: forecast(span)[:, None]
    series = Series(np.random.default_rng(1).normal(size=(200, 2)), ("y", "x"))
    return make("scenario", scenario).run(series, model, make("trainer", "direct"), np.random.default_rng(2))


@pytest.mark.parametrize("scenario", ["holdout", "rolling_cv", "sliding_1", "phases"])
@pytest.mark.parametrize("leak", LEAKS)
def test_a_model_that_reads_the_answers_is_refused(make, scenario, leak):
    with pytest.raises(InputError, match=r"Naive\.predict looks ahead"):
        run(make, scenario, LEAKS[leak])


def test_a_model_that_draws_random_numbers_is_not(make):
    for _ in range(20):
        outcome = run(make, "phases", lambda span: span.inputs(1)[:, 0, :1] + NOISE.normal(size=(len(span), 1)))
        assert outcome.metrics["mse"] > 1
