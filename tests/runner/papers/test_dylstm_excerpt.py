from dataclasses import replace

import numpy as np
import pytest

from tsrepro.metrics.errors import owa
from tsrepro.runner import api
from tsrepro.runner.papers.dylstm import PAPER
from tsrepro.runner.papers.dylstm.design import DRAWN, MODELS, twice_over_vanilla
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import as_stored, from_stored

JOB = (
    "dataset=airline model=lstm model.lags=2 model.layers=[2,2] scenario=phases tracking=false "
    "trainer=grow_prune trainer.epochs=1 trainer.short_epochs=1 trainer.tuning_epochs=1 trainer.most_rounds=1 "
    "trainer.controls=[twice] repeats=2"
)


def test_a_record_fills_the_tables_as_its_result_does_and_keeps_no_row_of_the_series(tmp_path):
    result = replace(api.run(*JOB.split(), f"output_dir={tmp_path}"), budget="paper")
    record = from_stored(as_stored(result, PAPER.excerpt("reconstructed", DRAWN, result)))
    assert list(record.table("forecasts")) == ["row", "forecast"]

    def numbered_tables(each):
        tables = [table for table in PAPER.tables(Results({DRAWN: each})) if table.name in (6, 7, 11, 12)]
        return [cell.reproduced for table in tables for cell in table.cells if cell.reproduced is not None]

    assert len(numbered_tables(result)) > 50
    assert numbered_tables(record) == pytest.approx(numbered_tables(result), rel=1e-6)
    curves = result.curves()
    twice, vanilla = (
        np.transpose([curves[f"{twin}_mse"].mean(axis=1), curves[f"{twin}_smape"].mean(axis=1)])
        for twin in ("twice", "vanilla")
    )
    assert twice_over_vanilla(record) == pytest.approx(np.mean(list(map(owa, twice, vanilla))), rel=1e-6)
    assert all(plot.draw(Results(dict.fromkeys(MODELS, record))).axes for plot in PAPER.plots[-2:])
