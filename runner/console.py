"""Results go to stdout; progress and messages go to stderr. Neither reads text as markup."""

from rich.console import Console

out = Console(markup=False, highlight=False, emoji=False)
log = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
