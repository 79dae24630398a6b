"""`fetch`: get the datasets' files now, for a machine that will be offline later."""

from argparse import Namespace

from tsrepro.data.download import registry
from tsrepro.data.errors import InputError, MissingDataError, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.verbs.arguments import settings_of


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    folders = {name: composer.about("dataset", name).get("download") for name in composer.options("dataset")}
    asked = settings_of(options.words, dataset="")["dataset"]
    names = asked.split(",") if asked else [name for name, folder in folders.items() if folder]
    for name in names:
        if name not in folders:
            raise InputError(f"There is no dataset '{name}'. {suggest(name, folders)}")

    failed = False
    for name in names:
        try:
            files = [source.fetch() for path, source in registry().items() if _lies_in(path, folders[name])]
            out.print(f"{name:<18} ready, {f'{len(files)} file(s)' if files else 'with no download'}")
        except MissingDataError as error:
            log.print(f"{name:<18} {error}", style="red")
            failed = True
    return int(failed)


def _lies_in(path: str, folders: str | list[str] | None) -> bool:
    listed = folders if isinstance(folders, list) else [folders]
    return any(path.startswith(f"{folder}/") for folder in listed)
