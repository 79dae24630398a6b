"""The only module that imports Hydra's private names.

Hydra offers a public way to start only by taking over the whole process. These names let us compose configs, call
callbacks and show its help inside someone else's program. pyproject.toml bounds Hydra's version for their sake.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from hydra import version
from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_loader import ConfigLoader
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.utils import setup_globals
from omegaconf import OmegaConf

__all__ = ["VERSION_BASE", "Callbacks", "Hydra", "loader_of", "our_version_base"]

VERSION_BASE = "1.3"


def loader_of(before: str | None, after: str | None) -> ConfigLoader:
    """Hydra's config loader. It searches the user's folder `before`, the packaged configs, and the folder `after`."""
    if not OmegaConf.has_resolver("hydra"):
        setup_globals()
    search_path = create_config_search_path("pkg://tsrepro.conf")
    if before is not None:
        search_path.prepend("config-path", f"file://{before}", anchor=SearchPathQuery(provider="main"))
    if after is not None:
        search_path.prepend("command-line", f"file://{after}", anchor=SearchPathQuery(provider="schema"))
    return ConfigLoaderImpl(search_path)


@contextmanager
def our_version_base() -> Iterator[None]:
    """Set Hydra's `version_base` to the one that our configs expect, and restore the caller's after the block."""
    shared = version.VersionBase.instance()
    callers = shared.version_base
    version.setbase(VERSION_BASE)
    try:
        yield
    finally:
        shared.version_base = callers
