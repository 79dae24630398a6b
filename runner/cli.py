"""The command line: an optional verb, then Hydra's syntax."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module, metadata
from typing import NoReturn

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.collector import collect_seldom

VERBS = {
    "demo": "retrain a small piece of each paper, then build the whole report and dashboard from our records",
    "reproduce": "run a paper's sweep, then the report: paper=NAME|all reading=NAME|all budget=smoke|quick|paper",
    "report": "rebuild the report from stored results, and with reference=true from ours; trains nothing",
    "check": "rerun a part of a paper from scratch, and fail if its results have moved: paper=NAME|all",
    "compare": "rank the papers' methods and the baselines on one series or many: dataset=... methods=NAME,...",
    "forecast": "continue a series from a stored model, as CSV: job=ID horizon=N [level=80,95] [dataset.path=NEWER]",
    "list": "show the options of every group, or of those named",
    "fetch": "download and verify the data of every dataset, or of dataset=NAME,...",
    "ui": "open the MLflow dashboard on loopback: port=5000",
    "sync": "log the stored results that MLflow lacks, and with reference=true ours too",
}
_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
_INFO_HELP = f"show what Hydra has found: {', '.join(_INFO)}"
_EXAMPLES = """\
examples:
  tsrepro dataset=airline model=elman trainer=cqso scenario=sliding_1 repeats=30 seed=0
  tsrepro -m model=elman,jordan trainer=pso,cqso hydra/launcher=joblib
  tsrepro model=elman --cfg job
  tsrepro reproduce paper=cqso budget=quick table=11
  tsrepro compare dataset=csv dataset.path=sales.csv

output_dir=DIR moves everything a command writes. dry_run=true lists the jobs and runs none."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See tsrepro --help.")


def _parser() -> argparse.ArgumentParser:
    verbs = "\n".join(f"  {name:<10} {summary}" for name, summary in VERBS.items())
    parser = _Parser(
        prog="tsrepro",
        usage="tsrepro [verb] [options] [key=value ...]",
        description=f"Runs forecasting jobs and reproduces papers. With no verb, runs one job.\n\nverbs:\n{verbs}",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over comma-separated values")
    parser.add_argument("-c", "--cfg", choices=["job", "hydra", "all"], help="show the config instead of running")
    parser.add_argument("--resolve", action="store_true", help="with --cfg, resolve interpolations")
    parser.add_argument("-p", "--package", metavar="KEY", help="with --cfg, show only this part")
    parser.add_argument("--fail-fast", action="store_true", help="start no further job once one has failed")
    parser.add_argument("-cn", "--config-name", metavar="NAME", help="the config that every job starts from")
    parser.add_argument("-cp", "--config-path", metavar="DIR", help="a folder of configs that go before ours")
    parser.add_argument("-cd", "--config-dir", metavar="DIR", help="a folder with further configs")
    parser.add_argument("-i", "--info", nargs="?", const="all", choices=_INFO, metavar="WHAT", help=_INFO_HELP)
    parser.add_argument("-sc", "--shell-completion", action="store_true", help='eval "$(tsrepro -sc install=bash)"')
    parser.add_argument("--hydra-help", action="store_true", help="show Hydra's own help")
    parser.add_argument("--version", action="version", version=f"tsrepro {metadata.version('tsrepro')}")
    return parser


def _dispatch(parser: argparse.ArgumentParser, options: argparse.Namespace) -> int:
    verb = "run"
    if options.words and "=" not in options.words[0] and not options.words[0].startswith("~"):
        verb = options.words.pop(0)
        if verb not in VERBS:
            raise InputError(f"There is no verb '{verb}'. {suggest(verb, VERBS)}")
    if (options.cfg or options.fail_fast) and verb not in ("run", "reproduce", "compare"):
        raise InputError(f"--cfg and --fail-fast go with a job, reproduce and compare, and not with {verb}.")
    if not (options.hydra_help or options.info or options.shell_completion):
        return import_module(f"tsrepro.runner.verbs.{verb}").main(options)

    from tsrepro.runner.verbs import hydra_options

    if options.hydra_help:
        hydra_options.show_help(parser, options)
    elif options.info:
        hydra_options.show_info(options)
    else:
        hydra_options.complete(options, VERBS)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 1 if a job failed, or 2 for a mistake in the command or its files."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    # Jobs compute on one thread each; libraries that load later, and workers, read this.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # Arrow's own allocator reserves a gigabyte, which a process with capped memory cannot spare.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    collect_seldom()
    try:
        parser = _parser()
        return _dispatch(parser, parser.parse_intermixed_args(arguments or ["--help"]))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped. Finished jobs are stored, and the same command carries on from them.", file=sys.stderr)
        return 130
