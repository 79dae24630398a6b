import os

import hydra
import pytest
from hydra import version
from hydra.core.global_hydra import GlobalHydra

from tsrepro.runner import api
from tsrepro.runner.config.settings import Settings

COMMANDS = [
    "model=lstm seed=3 model.layers=[4,2] dataset.about.lags=7",
    "seed=4 model=lstm experiment=1.5 model.lags=${seed}",
    "model=lstm model.lags=2 ++model.lags=3 ~model.engine",
    "model=toreesnn model.base={hidden:3} repeats=2 repeats=3",
    "++model.lags=2 model=lstm model.lags=3 ++dataset.about.new.key=7",
    "model=lstm",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_setting_values_on_merged_files_gives_what_hydra_gives(composer, command):
    config = composer.job_config(command.split())
    assert composer.settings(command.split()) == Settings.of(config, config.hydra.runtime.choices)


def test_a_job_run_from_python_leaves_the_callers_hydra_and_environment_alone(tmp_path, write, no_plots):
    write("theirs/config.yaml", "theirs: true")
    write("mine/model/last.yaml", "_target_: tsrepro.models.networks.baselines.Naive")
    environment = dict(os.environ)
    words = ["model=last", "tracking=false", f"output_dir={tmp_path}"]
    with hydra.initialize_config_dir(str(tmp_path / "theirs"), job_name="theirs", version_base="1.2"):
        api.run(*words, config_dir=tmp_path / "mine")
        config = hydra.compose("config", return_hydra_config=True)
        assert (config.theirs, config.hydra.job.name, str(version.getbase())) == (True, "theirs", "1.2")
    api.run(*words, config_dir=tmp_path / "mine")
    assert not GlobalHydra.instance().is_initialized()
    assert dict(os.environ) == environment
