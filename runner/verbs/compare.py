"""`compare`: the papers' methods and the baselines, ranked on one series or on many."""

from __future__ import annotations

import shlex
from argparse import Namespace

from tsrepro.runner.compare.lineup import Lineup
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.verbs.arguments import group_of, label_of, one_of, settings_of, split_hydra
from tsrepro.runner.verbs.hydra_options import show_config


def main(options: Namespace) -> int:
    """Rank the methods on the user's series and print the ranking. Returns 1 if a job failed."""
    composer = Composer.of(options)
    lists = [word.removeprefix("methods=") for word in options.words if word.startswith("methods=")]
    names = [name.strip() for each in lists for name in each.strip("[]").split(",") if name] if lists else None
    settings = settings_of(
        [word for word in options.words if group_of(word) == "allow_negative"], allow_negative="false"
    )
    allow_negative = one_of(settings, "allow_negative", "true", "false") == "true"
    rest = [parsable(word) for word in options.words if group_of(word) not in ("methods", "allow_negative")]
    words, hydra_overrides = split_hydra(rest, "joblib")
    own = [word for word in words if group_of(word) in ("model", "trainer")]
    given = [word for word in words if word not in own]
    added = {label_of(own): own} if own else {}
    lineup = Lineup(composer, given, names, added, hydra_overrides, options.fail_fast, allow_negative)
    if options.cfg:
        show_config(composer.job_config([*lineup.shared("shared", lineup.given), *own, *hydra_overrides]), options)
        return 0

    # These load SciPy and Matplotlib, which `--cfg` and a mistyped command need not wait for.
    from tsrepro.runner.compare import many_series, one_series

    many = many_series.series_of(lineup.base)
    comparison = one_series.compare(lineup) if many is None else many_series.compare(lineup, many)
    if comparison.table:
        print_table(comparison.table[0], comparison.table[1:])
        for warning in comparison.warnings:
            log.print(warning, style="yellow")
        out.print("\n".join(["", *comparison.findings, f"Report: {comparison.page}"]), soft_wrap=True)
    if comparison.forecast_words:
        log.print(f"To go on: {_forecast_command(comparison.forecast_words, options)}")
    return int(comparison.failed)


def _forecast_command(words: list[str], options: Namespace) -> str:
    """The `forecast` command with these words, and with the folders that `compare` was given."""
    folders = [word for word in options.words if group_of(word) == "output_dir"]
    for flag, folder in (("--config-dir", options.config_dir), ("--config-path", options.config_path)):
        if folder:
            folders += [flag, folder]
    return shlex.join(["tsrepro", "forecast", *words, *folders])
