"""`list`: the options of each group."""

from argparse import Namespace

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.settings import GROUPS
from tsrepro.runner.display.console import out

_LISTED = (*GROUPS, "paper", "budget")


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    for group in options.words:
        if group not in _LISTED:
            raise InputError(f"There is no group '{group}'. {suggest(group, _LISTED)}")
    for group in options.words or _LISTED:
        out.print(group, style="bold")
        for name in composer.options(group):
            out.print(f"  {name:<18} {composer.about(group, name).get('summary', '')}", soft_wrap=True)
    return 0
