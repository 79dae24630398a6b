"""Picks the trainer that a command implies: `model=elman trainer.rate=0.1` can only mean backpropagation."""

from __future__ import annotations

from collections.abc import Sequence

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word
from tsrepro.runner.display.console import log


def with_implied_trainer(words: Sequence[str], composer: Composer) -> list[str]:
    """The overrides `words`, plus `trainer=NAME` if they name no trainer but set keys that only that trainer has.

    A model's usual trainer is replaced only where the command would otherwise be refused.
    """
    keys = {word.partition("=")[0].removeprefix("trainer.") for word in words if word.startswith("trainer.")}
    if not keys or "trainer" in map(key_of_word, words):
        return list(words)
    of_files = composer.first_of([word for word in words if composer.picks_a_file(composer.parsed(word))])
    content, choices = composer.merged_files(of_files)
    lacking = sorted(key for key in keys if key.partition(".")[0] not in content["trainer"])
    kind = content["model"].get("about", {}).get("kind")
    fitting = [name for name in composer.options("trainer") if kind in composer.about("trainer", name).get("fits", [])]
    having = [name for name in fitting if keys <= composer.file(f"trainer/{name}").keys()]
    if not lacking or not having:
        return list(words)
    problem = f"trainer={choices['trainer']}, which model={choices['model']} usually has, lacks trainer.{lacking[0]}."
    if len(having) > 1:
        raise InputError(f"{problem} Add one of trainer={', trainer='.join(having)}.")
    log.print(f"{problem} Only trainer={having[0]} has it, so that is used.")
    return [*words, f"trainer={having[0]}"]
