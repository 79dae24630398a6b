import csv
from pathlib import Path

import pytest
from omegaconf import OmegaConf

from tsrepro.runner.papers.cqso.design import DATASETS

ROOT = Path(__file__).parents[1]
PAPERS = sorted(file.stem for file in ROOT.glob("conf/paper/*.yaml"))


def cells(paper, table="*"):
    files = sorted(ROOT.glob(f"outputs/reference/{paper}/table_{table}.csv"))
    return [row for file in files for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())]


@pytest.mark.parametrize("paper", PAPERS)
def test_every_cell_is_measured_or_says_why_not(paper):
    every = cells(paper)
    assert every
    assert [row for row in every if row["verdict"] == "missing" or not (row["reproduced"] or row["note"])] == []


def test_cqso_runs_with_the_settings_that_its_tuning_picked():
    tuned = OmegaConf.load(ROOT / "conf/paper/cqso.yaml").tuned
    picks = [row for row in cells("cqso", "tuning") if row["metric"] == "pick"]
    assert {(DATASETS[row["dataset"]], row["setting"]): float(row["reproduced"]) for row in picks} == {
        (dataset, setting): value for dataset, settings in tuned.items() for setting, value in settings.items()
    }
