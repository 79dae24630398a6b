"""What `model=chronos` does without its package. tests/chronos has the tests with a real model."""

import pytest

from tsrepro.models.networks import chronos

COMPARE = "compare dataset=airline tracking=false hydra/launcher=basic dry_run=true"


@pytest.fixture(autouse=True)
def without_the_extra(monkeypatch):
    monkeypatch.setattr(chronos, "find_spec", lambda name: None)


def test_one_line_says_how_to_install_it(cli):
    code, _, said = cli("model=chronos tracking=false")
    assert (code, "Traceback" in said) == (2, False)
    assert said.endswith("needs an optional package. Install it with: pip install chronos-forecasting\n")


def test_compare_runs_it_only_on_request_and_on_the_series_as_it_is(cli, monkeypatch):
    monkeypatch.setattr(chronos, "find_spec", lambda name: object())
    usual = cli(COMPARE)[1].splitlines()
    *others, planned = cli(f"{COMPARE} methods=all,chronos")[1].splitlines()
    assert (others, "chronos" in "".join(usual)) == (usual, False)
    assert cli(f"{COMPARE} model=chronos")[1].splitlines()[-1] == planned
    assert ("model=chronos" in planned, "deseason" in planned) == (True, False)
