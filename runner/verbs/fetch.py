"""`fetch`: get the datasets' files now, for a machine that will be offline later."""

from argparse import Namespace

from tsrepro.data.download import fetch_folders
from tsrepro.data.errors import InputError, MissingDataError, counted, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    """Download the files of the datasets that `dataset=` names, or of all. Returns 1 if one could not be fetched."""
    composer = Composer.of(options)
    folders = {name: composer.about("dataset", name).get("download") for name in composer.options("dataset")}
    asked = settings_of(options.words, dataset="")["dataset"]
    names = asked.split(",") if asked else [name for name, folder in folders.items() if folder]
    for name in names:
        if name not in folders:
            raise InputError(f"There is no dataset '{name}'. {suggest(name, folders)}")

    failed = False
    for name in names:
        listed = folders[name] or []
        try:
            count, fallbacks = fetch_folders([listed] if isinstance(listed, str) else listed)
        except MissingDataError as error:
            log.print(f"{name:<18} {error}", style="red")
            failed = True
            continue
        if fallbacks:
            out.print(f"{name:<18} ready, with {', '.join(fallbacks)} in place of missing files", soft_wrap=True)
        else:
            out.print(f"{name:<18} ready, {counted(count, 'file') if count else 'with no download'}")
    return int(failed)
