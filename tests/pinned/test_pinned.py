"""Short seeded runs whose numbers may move only when a class raises its `revision`.

Each YAML file here maps a run's name to its `command`. `pytest -m pinned --repin` fills in the rest.
"""

from pathlib import Path

import numpy as np
import pytest
import yaml
from hydra.utils import get_object

from tsrepro.runner import api
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.settings import GROUPS

pytestmark = pytest.mark.pinned

FILES = {
    file: yaml.safe_load(file.read_text(encoding="utf-8")) for file in sorted(Path(__file__).parent.glob("*.yaml"))
}
PINS = [pytest.param(file, name, id=name) for file, pins in FILES.items() for name in pins]


def numbers_of(result):
    """The metrics, and a mean of each curve in which order counts. MASE adds only its scale to the forecasts."""
    numbers = {name: value for name, value in result.metrics.items() if name != "mase" and "seconds" not in name}
    for name, repeats in result.curves().items():
        if "mase" not in name and "seconds" not in name:
            weights = np.linspace(1, 2, repeats.shape[1])
            numbers[f"curve {name}"] = np.nanmean(np.abs(repeats) * weights)
    return {name: float(f"{value:.7g}") for name, value in numbers.items()}


def revisions_of(result):
    targets = [target for key, target in result.settings.items() if key.endswith("._target_")]
    return {target.rpartition(".")[2]: getattr(get_object(target), "revision", 1) for target in targets}


@pytest.mark.parametrize(("file", "name"), PINS)
def test_numbers_move_only_with_a_revision(file, name, tmp_path, request):
    pin = FILES[file][name]
    result = api.run(*pin["command"].split(), "tracking=false", "device=cpu", f"output_dir={tmp_path}")
    numbers, revisions = numbers_of(result), revisions_of(result)

    if request.config.getoption("--repin") and pin.get("revisions") != revisions:
        pin.update(revisions=revisions, numbers=numbers)
        file.write_text(yaml.safe_dump(FILES[file], sort_keys=False, width=120), encoding="utf-8")

    assert revisions == pin.get("revisions"), "The run or a revision is new: run `pytest -m pinned --repin`."
    found = {name: numbers.get(name) for name in pin["numbers"]}
    expected = pytest.approx(pin["numbers"], rel=1e-4, abs=1e-12, nan_ok=True)
    assert found == expected, "If this is meant, raise the `revision` of the class that has changed."


@pytest.mark.parametrize("group", GROUPS[1:])
def test_every_option_has_a_pinned_run(group):
    words = {word for pins in FILES.values() for pin in pins.values() for word in pin["command"].split()}
    # An option that needs an extra downloads its weights, and has tests of its own.
    options = [name for name in Composer().options(group) if "extra" not in Composer().about(group, name)]
    assert [name for name in options if f"{group}={name}" not in words] == []
