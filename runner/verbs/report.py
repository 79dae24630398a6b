"""`report`: rebuild the report from stored results."""

from argparse import Namespace
from pathlib import Path

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import out
from tsrepro.runner.storage.store import Store
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    settings = settings_of(options.words, output_dir="outputs", copy_to="")
    store, target = Store(settings["output_dir"]), Path(settings["copy_to"]).expanduser()
    if not store.ids():
        raise InputError(f"There are no results in {store.root}. Run a job or `tsrepro reproduce`, or set output_dir.")
    if settings["copy_to"] and target.resolve() == (store.root / "report").resolve():
        raise InputError("copy_to names the report's own folder.")
    if settings["copy_to"] and (target / "README.md").exists() and not any(target.glob("*/score.json")):
        raise InputError(f"copy_to would overwrite {target / 'README.md'}. Name an empty folder or an earlier copy.")

    from tsrepro.runner.report.build import build_report, copy_report

    papers = Composer(options.config_dir).options("paper")
    out.print(f"Report: {build_report(store, papers)}", soft_wrap=True)
    if settings["copy_to"]:
        copy_report(store, papers, target)
    return 0
