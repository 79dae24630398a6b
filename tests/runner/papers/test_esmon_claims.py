"""Each rule is asked of a made-up world in which all claims hold, and of one change to it that must fail it."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest

from tsrepro.runner.config.points import grid_of
from tsrepro.runner.papers.esmon import PAPER, design
from tsrepro.runner.papers.esmon.design import CROSSOVERS, MODULES, NOISES, SIGNALS, WAVES, curve, mso, overlap
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Excerpt, Record

JUMPING = "Non-stationary"


@cache
def runs(error, found=100, repeats=100, stuck=0, style="authors", steps=100):
    """Errors around `error`. The first `found` percent identify the signal, and the last `stuck` percent do not fit.

    The error on the window dips below 0.01 at the second step, and stays there from `steps` on.
    """
    share = np.arange(repeats) * 100 / repeats
    errors = np.where(share < 100 - stuck, error * np.resize([1, 0.9, 1.1, 0.95, 1.05], repeats), 1.0)
    rates = np.where(share < found, 100, 0)
    metrics = {"rmse": errors, "sync_rmse": errors, "identification_rate": rates, "identification_rate_visible": rates}
    on_window = np.where(np.arange(241) < steps, 2e-4, 5e-5)
    on_window[1] = 5e-5
    config = {"repeats": repeats, "model": {"curve_style": style}, "trainer": {"window": 60}}
    return Record.of(
        metrics, Excerpt({"window_mse_quartiles": [on_window / 1.5, on_window, on_window * 1.5]}), config=config
    )


def world():
    """The arguments of `runs`, by key."""
    cells = {}
    for waves in WAVES:
        cells[mso("Neural", waves)] = {"error": 1e-6}
        cells[mso("Parametric", waves)] = {
            "error": 10.0 ** (waves - 12),
            "stuck": 40 if waves >= 6 else 0,
            "steps": 150,
        }
        cells[mso(design.KNOWN_FFT, waves)] = {"error": 1.1}
        cells[mso("Neural", waves, "Imbalanced")] = {"error": 1e-3}
        cells[mso("Parametric", waves, "Imbalanced")] = {"error": 2}
        cells[mso("Neural", waves, JUMPING)] = {"error": waves / 100, "found": 60 if waves == 4 else 95}
        cells[mso("Parametric", waves, JUMPING)] = {"error": waves / 10}
        cells[overlap("one", waves)] = {"error": 1e-6}
        for rival, signal in product(design.BASELINES, SIGNALS):
            cells[mso(rival, waves, signal)] = {"error": 2}
    for method, panel, weight, crossover in product(MODULES, design.PANELS, design.WEIGHTS, CROSSOVERS):
        is_accurate = weight > 0.15 + (panel.modules - panel.waves) / 10
        cells[design.setting(method, weight, crossover, panel)] = {"error": 1e-8 if is_accurate else 0.1, "repeats": 5}
    for noise, error, ellipse, eight in zip(NOISES, [2, 2, 1.5, 5], [100, 100, 95, 90], [90, 90, 80, 50], strict=True):
        cells[curve("Ellipse", noise)] = {"error": error / 100, "found": ellipse}
        cells[curve("8-curve", noise)] = {"error": error / 50, "found": eight}
    cells[design.variant("finer_modules")] = {"error": 1e-8}
    cells[design.order(False)] = {"error": 1.5e-5}
    cells[design.order(True)] = {"error": 1e-5}
    return cells


def answer(words, changes=None, **everywhere):
    [claim] = [claim for claim in PAPER.claims if words in claim.statement]
    changes = changes or {}
    by_key = {key: runs(**cell | everywhere | changes.get(key, {})) for key, cell in world().items()}
    return claim.examine(Results(by_key))


def standing(words, changes=None, **everywhere):
    return answer(words, changes, **everywhere).standing


def whole_panel(panel, methods=MODULES, **change):
    return {design.setting(*point, panel): change for point in product(methods, design.WEIGHTS, CROSSOVERS)}


def each_mso(method, signal="Balanced", **change):
    return {mso(method, waves, signal): change for waves in WAVES}


FAILING = {
    "identifies the waves": each_mso("Parametric", found=70),
    "continued FFT": each_mso("FFT", error=1e-7),
    "no useful forecast": {mso(design.KNOWN_FFT, 8): {"error": 0.9}},
    "as low as 1e-10": each_mso("Parametric", error=1e-9),
    "At F = 0.1": {design.setting(m, 0.1, each): {"error": 9e-6} for m, each in product(MODULES, CROSSOVERS)},
    "does not depend": {mso("Neural", 1): {"error": 3e-7}},
    "what limits their error": {design.variant("finer_modules"): {"error": 4e-7}},
    "worse on MSO8": {mso("Parametric", 8): {"error": 1e-9, "stuck": 0}},
    "higher on imbalanced": each_mso("Neural", "Imbalanced", error=1e-7),
    "beat parametric": each_mso("Parametric", "Imbalanced", error=1e-4),
    "end of a stretch": {mso("Neural", waves, JUMPING): {"error": 1 / waves} for waves in WAVES}
    | {mso("Parametric", 8, JUMPING): {"error": 0.1}},
    "MSO4 least often": {mso("Neural", 8, JUMPING): {"found": 30}},
    "Overlapping": {mso("Parametric", 4): {"stuck": 20}},
    "more modules are irrelevant": whole_panel(design.Panel(waves=1), error=1e-8),
    "more slowly": each_mso("Parametric", steps=50),
    "300 samples": each_mso("Parametric", stuck=30),
    "the same signal": whole_panel(design.MSO4_ALONE, error=1e-5),
    "both curves": {curve("8-curve", "0"): {"found": 55}},
    "more precisely": {curve("Ellipse", noise): {"error": 0.5} for noise in NOISES},
    "slightly more accurate": {curve(name, "1e-3"): {"error": 0.05} for name in design.CURVES},
    "Stronger noise": {curve("Ellipse", "0.05"): {"found": 40}},
    "its modules know": each_mso("Known frequencies", error=1e-14),
    "told no frequency": each_mso("Least-squares AR", error=1e-14),
    "AR on non-stationary": each_mso("Least-squares AR", JUMPING, error=1e-3),
    "twenty at a time": {design.order(False): {"error": 3e-5}},
}


def test_every_claim_has_its_cases():
    assert [sum(words in claim.statement for words in FAILING) for claim in PAPER.claims] == [1] * len(FAILING)


@pytest.mark.parametrize("words", FAILING)
def test_a_rule_holds_and_fails_when_it_must(words):
    assert (standing(words), standing(words, FAILING[words])) == ("holds", "fails")


@pytest.mark.parametrize("words", sorted(FAILING.keys() - {"At F = 0.1"}))  # which pools the points of a grid
def test_two_runs_decide_nothing(words):
    assert standing(words, repeats=2) == "undecided"


@pytest.mark.parametrize("words", ["slightly more accurate", "Stronger noise"])
def test_sturdier_modules_leave_the_claims_about_noise_open(words):
    assert standing(words, style="slow") == standing(words, FAILING[words], style="slow") == "undecided"


@pytest.mark.parametrize("words", ["more precisely", "slightly more accurate", "Stronger noise"])
def test_curves_are_compared_only_if_the_8_curve_is_found(words):
    assert standing(words, {curve("8-curve", "0"): {"found": 50}}) == "undecided"


def test_runs_that_miss_the_curve_do_not_count_against_the_help_of_noise():
    missed = {curve(name, "1e-3"): {"found": 40, "stuck": 60} for name in design.CURVES}
    assert standing("slightly more accurate", missed) == "holds"


def test_equal_rates_are_no_dip_and_an_overlap_that_helps_is_no_hindrance():
    assert standing("MSO4 least often", each_mso("Neural", JUMPING, found=100)) == "undecided"
    assert standing("Overlapping", {overlap("one", 8): {"stuck": 90}}) == "undecided"


@pytest.mark.parametrize(
    ("words", "changes"),
    [
        ("identifies the waves", each_mso("Parametric", found=89)),
        ("both curves", {curve("8-curve", "0"): {"found": 74}}),
        ("300 samples", each_mso("Parametric", stuck=11)),
        ("continued FFT", each_mso("FFT", error=1e-6)),  # a draw
    ],
)
def test_a_narrow_miss_or_a_draw_fails_no_claim(words, changes):
    assert standing(words, changes) == "undecided"


def test_the_finding_counts_the_wins_of_each_side():
    changes = each_mso("Least-squares AR", error=1e-14) | {mso("Neural", 8): {"found": 93}}
    results = Results({key: runs(**cell | changes.get(key, {})) for key, cell in world().items()})
    finding = PAPER.finding({"reconstructed": results})
    assert re.findall(r"\d+%|\d of those 5|on \d", finding) == ["93%", "5 of those 5", "on 5"]


def test_the_area_decides_nothing_if_the_kinds_of_module_disagree():
    only_neural_grows = whole_panel(design.Panel(waves=1), ["Neural"], error=1e-8)
    assert standing("more modules are irrelevant", only_neural_grows) == "undecided"


def test_a_run_has_converged_only_once_its_error_stays_low():
    evidence = answer("more slowly", {mso("Parametric", 8): {"steps": 241}}).evidence
    assert "after 210, 210, 210, 210, inf samples with parametric modules, and 160, " in evidence


def test_only_the_two_errors_of_figure_5_count_as_results_of_the_method():
    cells = Agreement.of(PAPER.tables(Results({}))).cells
    assert [cell.published for cell in cells] == ["0.1", "1e-10"]


@pytest.mark.parametrize(
    ("sweep", "axis", "names"),
    [
        ("mso", "dataset", SIGNALS),
        ("mso", "model", MODULES),
        ("baselines", "model", design.BASELINES),
        ("curves", "dataset", design.CURVES),
        ("curves", "noise", NOISES),
    ],
)
def test_each_value_of_a_grid_has_a_name_in_the_tables(sweep, axis, names):
    assert list(names.values()) == grid_of("esmon", sweep)[axis]
