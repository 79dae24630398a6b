"""`sweeps`: list the stored sweeps, or show one again."""

from __future__ import annotations

from argparse import Namespace

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, print_table
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import find_sweep, sweeps_in
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    """List the stored sweeps or, given a name, rewrite that sweep's page and print its summary."""
    names = [word for word in options.words if "=" not in word]
    store = Store(
        settings_of([word for word in options.words if word not in names], output_dir="outputs")["output_dir"]
    )
    if len(names) > 1:
        raise InputError(f"Name one sweep, and not {len(names)}.")
    sweep = find_sweep(store, *names)
    if not names:
        _list(store)
        return 0
    composer = Composer.of(options)
    if sweep.paper and sweep.paper not in composer.options("paper"):
        raise InputError(f"This sweep is of the paper '{sweep.paper}'. Give the --config-dir that has it.")

    # These load Matplotlib, which a mere list need not wait for.
    from tsrepro.runner.sweeps.views import SweepViews
    from tsrepro.runner.verbs.sweep_output import show_sweep

    views = SweepViews(sweep, store, composer)
    views.write()
    show_sweep(views)
    for cause, labels in views.failures.items():
        log.print(f"No result for {'; '.join(labels)}: {cause}", style="red")
    if not sweep.finished:
        log.print(f"This sweep was cut off. To resume it: {sweep.listing()['command']}", style="yellow")
    return 0


def _list(store: Store) -> None:
    rows = []
    for each in (sweep.listing() for sweep in sweeps_in(store)):
        state = f"{each['failed']} failed" if each["failed"] else "done" if each["finished"] else "unfinished"
        rows.append([each["name"], each["kind"], each["started"], str(each["jobs"]), state])
    print_table(["name", "kind", "started (UTC)", "jobs", "state"], rows)
    log.print("`tsrepro sweeps NAME` shows one again. A part of its name is enough.")
