import json
from importlib.resources import files

from tsrepro.models.networks.lstm import topology
from tsrepro.runner import api

# The check's own jobs take a minute, and only their mean has a limit on pruning. This short one stands in.
JOB = (
    "dataset=m4_daily dataset.length=1000 scenario=phases model=lstm model.layers=[9,5] tracking=false "
    "trainer=grow_prune trainer.epochs=1 trainer.short_epochs=1 trainer.tuning_epochs=1 trainer.most_rounds=2"
)


def test_pruning_that_masks_nothing_is_outside_the_limit(load, monkeypatch, tmp_path):
    def zeros(folder):
        return api.run(*JOB.split(), f"output_dir={tmp_path / folder}").curves()["phase_zeros"].mean()

    load("m4_daily")
    baseline = json.loads((files("tsrepro.runner.papers.dylstm") / "baseline.json").read_text())
    reference, factor = baseline["numbers"]["phase_zeros of dynamic: all jobs"]
    assert zeros("sound") > 0
    monkeypatch.setattr(topology, "prune", lambda *arguments: None)
    assert zeros("weakened") == 0 < reference / factor
