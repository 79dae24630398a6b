import pytest
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.types import RunMode
from omegaconf import OmegaConf

COMMANDS = [
    "model=lstm seed=3 model.layers=[4,2] ++dataset.about.lags=7",
    "seed=4 model=lstm",
    "model=lstm ~model.engine trainer=genetic hydra/launcher=joblib hydra.launcher.n_jobs=2",
    "model=lstm ++hydra.job.config.override_dirname.exclude_keys=[seed] seed=1 repeats=2",
    "model=lstm",
]


@pytest.mark.parametrize("mode", RunMode)
def test_composing_from_memory_gives_what_hydra_gives(composer, mode):
    ours = composer.hydra.config_loader
    stock = ConfigLoaderImpl(ours.get_search_path())
    for command in COMMANDS:
        configs = [loader.load_configuration("config", command.split(), mode) for loader in (ours, stock)]
        assert OmegaConf.to_container(configs[0]) == OmegaConf.to_container(configs[1]), command
        assert OmegaConf.is_struct(configs[0].model)
