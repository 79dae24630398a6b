"""What the check tells a reviewer, on a small paper of a user's."""

import json
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tsrepro.data.errors import InputError
from tsrepro.models.networks.baselines import Autoregression, Naive
from tsrepro.runner.check import subset
from tsrepro.runner.check.assertion import Assertion, JobName
from tsrepro.runner.check.findings import findings_of

PAPER = """
about: {summary: Two baselines}
readings: {sound: {}}
check: {main: [mse of main]}
sweeps:
  main:
    tables: 1
    grid: {dataset: [airline, logistic], model: [ar, naive], scenario: [holdout]}
report:
  tables:
    1: {title: Test error, sweep: main, metric: mse}
"""
BASELINE = Path("mine/paper/small/baseline.json")
_calibrated = []


@pytest.fixture
def check(cli, write, no_plots, quick_launcher):
    """Checks the paper against a baseline that is made once. Returns the exit code, the output and the summary."""

    def check(*words):
        code, printed, errors = cli("check --config-dir mine paper=small hydra/launcher=basic", *words)
        summary = Path("outputs/check/summary.md")
        return code, printed + errors, summary.read_text(encoding="utf-8") if summary.exists() else ""

    write("mine/paper/small.yaml", PAPER)
    if not _calibrated:
        assert check("calibrate=3")[0] == 0
        _calibrated.append(BASELINE.read_text())
    write(BASELINE, _calibrated[0])
    return check


def shift_baseline(words, factor):
    """Multiplies the reference of each number whose name has these words."""
    stored = json.loads(BASELINE.read_text())
    for name, number in stored["numbers"].items():
        number[0] *= factor if words in name else 1
    BASELINE.write_text(json.dumps(stored))


def test_a_pass_says_what_was_compared_and_its_cases_carry_their_values(check, monkeypatch, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("An earlier step\n")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(page))
    shift_baseline("main: dataset=airline model=naive", 1.04)
    code, _, summary = check()
    assert code == 0
    assert page.read_text(encoding="utf-8") == f"An earlier step\n\n{summary}"
    # In each reading: 4 jobs, and the means over all, over each dataset and over each model. The readings share jobs.
    assert "| small | ✓ passed | 18 numbers from 4 jobs | 80% of its limit |" in summary
    assert "⚠ The results of 'main dataset=airline model=naive scenario=holdout' came near a limit" in summary
    assert "| mse of main (sound): all jobs |" in summary.partition("main claim")[2]
    assert summary.endswith("there is nothing to do.\n")

    case = ElementTree.parse("outputs/check/junit.xml").find(".//testcase[@name='mse of main: all jobs']")
    values = {each.get("name"): each.get("value") for each in case.iter("property")}
    low, high = map(float, values["limit"].split(" to "))
    assert [float(values["baseline"]), low * 1.05, high / 1.05] == pytest.approx([float(values["value"])] * 3, rel=2e-3)


def test_one_broken_model_is_one_finding_whose_commands_work(check, cli, monkeypatch):
    predict = Autoregression.predict
    monkeypatch.setattr(Autoregression, "predict", lambda model, span: 2 * predict(model, span))
    code, printed, summary = check()
    assert code == 1
    for text in (printed, summary):
        assert re.findall("The results of '(.*)' moved", text) == ["main model=ar scenario=holdout"]
    assert "tsrepro check --config-dir mine paper=small calibrate=6" in summary.partition("### Next step")[2]

    repeating, reproducing = (shlex.split(line, comments=True)[1:] for line in re.findall("tsrepro .*#.*", summary))
    code, printed, _ = cli(repeating[0], *repeating[1:], "hydra/launcher=basic")
    assert (code, "from 2 jobs" in printed) == (1, True)
    code, printed, _ = cli(reproducing[0], *reproducing[1:], "dry_run=true")
    assert (code, "naive" in printed) == (0, False)


def test_a_cause_that_stops_several_jobs_is_named_once_and_stays_text(check, monkeypatch):
    def fail(model, task):
        raise InputError("<b>no</b> | \x1b[0m")

    monkeypatch.setattr(Naive, "fit", fail)
    code, _, summary = check()
    assert code == 1
    assert summary.count(r"\<b\>no\</b\> \|") == 1
    assert "Put right what stopped the failed jobs" in summary
    assert "calibrate" not in summary
    assert len(ElementTree.parse("outputs/check/junit.xml").findall(".//failure")) == 1


def test_a_baseline_for_other_jobs_is_one_finding(check, write):
    write("mine/paper/small.yaml", PAPER.replace("logistic", "henon"))
    code, _, summary = check()
    assert code == 1
    assert "| ✗ 1 finding |" in summary
    assert "The baseline was made for other jobs" in summary


def test_calibration_fails_if_the_main_claim_gets_no_limit(check, write):
    write("mine/paper/small.yaml", PAPER.replace("mse of main", "owa of main").replace(", logistic", ""))
    code, printed, _ = check("calibrate=3")
    assert code == 1
    assert "a limit on the owa of main (sound)" in printed


@pytest.mark.parametrize(("words", "device"), [([], "cpu"), (["device=cuda"], "cuda")])
def test_the_check_takes_the_cpu_unless_it_is_given_a_device(check, monkeypatch, words, device):
    launch = subset.launch
    seen = set()

    def watched(jobs, *arguments):
        seen.update(job.settings["device"] for job in jobs)
        return launch(jobs, *arguments)

    monkeypatch.setattr(subset, "launch", watched)
    assert check("only=dataset=airline model=naive", *words)[0] == 0
    assert seen == {device}


def moved(*keys, reading="reconstructed"):
    return Assertion("number", " ".join(keys), False, "", jobs=frozenset(JobName(reading, key) for key in keys))


def test_findings_follow_a_setting_across_sweeps_and_keep_unrelated_ones_apart():
    swarm = [
        moved("recurrent model=elman trainer=pso", "recurrent model=jordan trainer=pso"),
        moved("recurrent model=elman trainer=pso", "recurrent model=jordan trainer=pso", "recurrent trainer=rprop"),
        moved("fnn model=fnn trainer=pso", reading="sound"),
    ]
    findings = findings_of([*swarm, moved("baselines model=ar")])
    assert {" ".join(each.words): len(each.assertions) for each in findings} == {
        "trainer=pso": 3,
        "baselines model=ar": 1,
    }
