"""`report`: rebuild the report from stored results."""

from argparse import Namespace

from tsrepro.data.errors import InputError
from tsrepro.runner.composer import Composer
from tsrepro.runner.console import out
from tsrepro.runner.store import Store
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    store = Store(settings_of(options.words, output_dir="outputs")["output_dir"])
    if not store.ids():
        raise InputError(f"There are no results in {store.root}. Run a job or `tsrepro reproduce`, or set output_dir.")

    from tsrepro.runner.report.build import build_report

    out.print(f"Report: {build_report(store, Composer(options.config_dir).options('paper'))}", soft_wrap=True)
    return 0
