from pathlib import Path

import pytest
import yaml

from tsrepro.data.files.dataset import OwnFile

CONFIG = yaml.safe_load((Path(__file__).parents[3] / "conf/dataset/csv.yaml").read_text())
DEFAULTS = {key: value for key, value in CONFIG.items() if key not in ("about", "_target_")}


@pytest.fixture(scope="session")
def read():
    """The series in some text or bytes."""

    def read(content, **settings):
        return OwnFile(**DEFAULTS | settings).read(content if isinstance(content, bytes) else content.encode())

    return read
