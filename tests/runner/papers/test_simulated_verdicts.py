"""The claims' rules on simulated results, where we know what they should say."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import parts_of
from tsrepro.runner.report.paper import Paper
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.records import Partial, records_in

DRAWS = 6
LEAST_NOISE = 0.05  # the deviation of a run's logarithm, for jobs whose record has one run
OF_A_CASE = ("dataset", "series", "scenario", "waves")  # the other labels of a point name its method
# The claims that rank methods, by their place in the paper's list.
RANKING = {"cqso": [1, 2, 3, 4, 5, 6], "ga_lstm": [0, 1, 3, 5, 7], "toreesnn": [0, 1, 3, 4], "dylstm": [0, 1, 3, 4]}


@cache
def records_of(paper):
    return records_in(Composer().folder_of(paper), "reconstructed")


def with_samples(record, samples):
    per_repeat = Partial(record.per_repeat | samples)
    return replace(record, per_repeat=per_repeat, metrics=Partial({n: float(v.mean()) for n, v in per_repeat.items()}))


def published_plus_noise(paper, rng):
    """Runs whose true means are the published values, as many and as scattered as those of our records."""
    simulated = dict(records_of(paper))
    for key, published in Paper.named(paper).published().items():
        record = simulated.get(key, published)
        samples = {}
        for name, mean in published.metrics.items():
            ours = record.per_repeat.get(name, np.ones(record.repeats))
            spread = max(np.log(ours).std(ddof=1) if len(ours) > 1 and (ours > 0).all() else 0, LEAST_NOISE)
            samples[name] = mean * rng.lognormal(-(spread**2) / 2, spread, len(ours))
        excerpt = replace(record.excerpt, curves={**record.excerpt.curves, **published.excerpt.curves})
        simulated[key] = replace(with_samples(record, samples), excerpt=excerpt)
    return Results(simulated)


def with_shuffled_methods(paper, rng):
    """The simulated results, dealt out anew among the methods of each case. A ratio to a twin is turned at random."""
    simulated = published_plus_noise(paper, rng).by_key
    by_case = defaultdict(list)
    for key in Paper.named(paper).published():
        labels = parts_of(key)[1]
        by_case[*(labels.get(name) for name in OF_A_CASE), labels.get("widths", "").count("-")].append(key)
    shuffled = dict(simulated)
    for keys in by_case.values():
        for key, other in zip(keys, rng.permutation(keys), strict=True):
            samples = dict(simulated[other].per_repeat)
            if "owa" in samples and rng.random() < 0.5:
                samples["owa"] = 1 / samples["owa"]
            shuffled[key] = with_samples(simulated[key], samples)
    return Results(shuffled)


def standings(claims, simulate, paper):
    rng = np.random.default_rng(0)
    draws = [simulate(paper, rng) for _ in range(DRAWS)]
    return [(claim.statement, answer.standing) for each in draws for claim in claims if (answer := claim.examine(each))]


@pytest.mark.parametrize("paper", RANKING)
def test_noise_contradicts_no_claim_that_the_papers_tables_bear_out(paper):
    """A claim can be contradicted only where it fails, so this holds whatever the gate says."""
    described = Paper.named(paper)
    published = Results(described.published(), "published")
    answers = [(claim, claim.examine(published)) for claim in described.claims if not claim.control]
    borne_out = [claim for claim, answer in answers if answer and answer.standing is Standing.HOLDS]
    found = standings(borne_out, published_plus_noise, paper)
    failing = [statement for statement, standing in found if standing is Standing.FAILS]
    print(f"{paper}: {len(failing)} of {len(found)} fail")
    assert len(found) == DRAWS * len(borne_out) > 0
    assert failing == []


@pytest.mark.parametrize("paper", RANKING)
def test_shuffled_methods_seldom_reproduce_a_claim_that_ranks_them(paper):
    claims = [Paper.named(paper).claims[place] for place in RANKING[paper]]
    found = standings(claims, with_shuffled_methods, paper)
    holding = [statement for statement, standing in found if standing is Standing.HOLDS]
    print(f"{paper}: {len(holding)} of {len(found)} hold")
    assert len(found) == DRAWS * len(claims)
    assert len(holding) <= 0.1 * len(found), holding
