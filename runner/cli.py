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
from tsrepro.runner.verbs.help_texts import VERBS, description_of

_RUN_JOBS = ("run", "reproduce", "compare")
_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
_INFO_HELP = f"show what Hydra has found: {', '.join(_INFO)}"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See tsrepro --help.")


def _parser(verb: str | None) -> argparse.ArgumentParser:
    """The parser whose `--help` describes `verb`, or else the whole program."""
    parser = _Parser(
        prog="tsrepro",
        usage=f"tsrepro {verb or '[verb]'} [options] [key=value ...]",
        description=description_of(verb),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )

    def of_jobs(text: str) -> str:
        return text if verb in (None, *_RUN_JOBS) else argparse.SUPPRESS

    def of_program(text: str) -> str:
        return argparse.SUPPRESS if verb else text

    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("-m", "--multirun", action="store_true", help=of_program("sweep over comma-separated values"))
    parser.add_argument(
        "-c", "--cfg", choices=["job", "hydra", "all"], help=of_jobs("show the config instead of running")
    )
    parser.add_argument("--resolve", action="store_true", help=of_jobs("with --cfg, resolve interpolations"))
    parser.add_argument("-p", "--package", metavar="KEY", help=of_jobs("with --cfg, show only this part"))
    parser.add_argument("--fail-fast", action="store_true", help=of_jobs("start no further job once one has failed"))
    parser.add_argument("-cn", "--config-name", metavar="NAME", help=of_jobs("the config that every job starts from"))
    parser.add_argument("-cp", "--config-path", metavar="DIR", help="a folder of configs that go before ours")
    parser.add_argument("-cd", "--config-dir", metavar="DIR", help="a folder with further configs")
    parser.add_argument(
        "-i", "--info", nargs="?", const="all", choices=_INFO, metavar="WHAT", help=of_program(_INFO_HELP)
    )
    parser.add_argument(
        "-sc", "--shell-completion", action="store_true", help=of_program('eval "$(tsrepro -sc install=bash)"')
    )
    parser.add_argument("--hydra-help", action="store_true", help=of_program("show Hydra's own help"))
    parser.add_argument("--version", action="version", version=f"tsrepro {metadata.version('tsrepro')}")
    return parser


def _verb_in(arguments: Sequence[str]) -> str | None:
    """The verb whose help `--help` shows, or None for the program's. `paper=` without a verb means `reproduce`."""
    named = [word for word in arguments if word in VERBS]
    return next(iter(named), "reproduce" if any(word.startswith("paper=") for word in arguments) else None)


def _dispatch(parser: argparse.ArgumentParser, options: argparse.Namespace) -> int:
    """Run the command's verb (`run` if it has none), or Hydra's help, info or completion. Returns the exit code."""
    verb = "run"
    if options.words and "=" not in options.words[0] and not options.words[0].startswith("~"):
        verb = options.words.pop(0)
        if verb not in VERBS:
            raise InputError(f"There is no verb '{verb}'. {suggest(verb, VERBS)}")
    if (options.cfg or options.fail_fast) and verb not in _RUN_JOBS:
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
    """Run a command line. Returns 0, or 1 if a job failed, or 2 for a mistake in the command or its files."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    # Jobs compute on one thread each; libraries that load later, and workers, read this.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # Arrow's own allocator reserves a gigabyte, which a process with capped memory cannot spare.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    collect_seldom()
    try:
        parser = _parser(_verb_in(arguments))
        options = parser.parse_intermixed_args(arguments or ["--help"])
        options.arguments = arguments
        return _dispatch(parser, options)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped. Finished jobs are stored, and the same command carries on from them.", file=sys.stderr)
        return 130
