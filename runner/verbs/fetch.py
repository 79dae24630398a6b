"""`fetch`: get the datasets' files now, for a machine that will be offline later."""

from argparse import Namespace

from tsrepro.data.errors import MissingDataError
from tsrepro.runner.composer import Composer
from tsrepro.runner.console import log, out
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    composer = Composer(options.config_dir)
    asked = settings_of(options.words, dataset="")["dataset"]
    every = [name for name in composer.options("dataset") if composer.about("dataset", name).get("download")]
    specs = [composer.spec([f"dataset={name}"]) for name in (asked.split(",") if asked else every)]

    import numpy as np

    from tsrepro.runner.plugins import build

    failed = False
    for spec in specs:
        name = spec.choices["dataset"]
        try:
            series = build("dataset", spec.arguments("dataset")).load(np.random.default_rng(0))
            out.print(f"{name:<18} ready, {len(series)} rows")
        except MissingDataError as error:
            log.print(f"{name:<18} {error}", style="red")
            failed = True
    return int(failed)
