"""Tells whether a result with one repeat could have come out otherwise."""

from __future__ import annotations

import json
from functools import lru_cache

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.plugins import build
from tsrepro.runner.storage.result import Result


def is_one_random_draw(result: Result, composer: Composer) -> bool:
    """Whether the result has one repeat, and its model or its data may depend on the seed.

    A model is taken to be random unless its file has `about.deterministic: true`.
    """
    if result.repeats > 1:
        return False
    model = result.choices["model"]
    is_fixed = model in composer.options("model") and composer.about("model", model).get("deterministic")
    return not is_fixed or _is_drawn(json.dumps(result.config["dataset"]))


@lru_cache(maxsize=256)
def _is_drawn(dataset: str) -> bool:
    """Whether the dataset with these settings gives another series under another seed."""
    try:
        plugin = build("dataset", json.loads(dataset))
        return len({plugin.load(np.random.default_rng(seed)).checksum for seed in (0, 1)}) > 1
    except InputError:  # the dataset's file is missing, and data from a file does not depend on the seed
        return False
