"""Results go to stdout; progress and messages go to stderr. Neither reads text as markup."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table

out = Console(markup=False, highlight=False, emoji=False)
log = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(*header, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    Console(width=10_000, markup=False, highlight=False, emoji=False).print(table)  # never cut a number short
