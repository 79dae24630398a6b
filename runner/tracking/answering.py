"""The main loop of the logging process: it reads requests from stdin, and writes their answers to stdout."""

from __future__ import annotations

import os
import pickle
import sys
from contextlib import suppress
from importlib import import_module

from tsrepro.runner.config.collector import collect_seldom
from tsrepro.runner.tracking.process import Answer, Request


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a library prints must stay out of the answers
    collect_seldom()
    with suppress(Exception):  # the answer to the first request says what is wrong
        import_module("tsrepro.runner.tracking.logbook")  # now, while the first job trains
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(_answer(pickle.load(sys.stdin.buffer)), answers)
        answers.flush()


def _answer(request: Request) -> Answer:
    notice = ""
    try:
        from tsrepro.runner.tracking.logbook import Logbook

        os.chdir(request.folder)
        os.environ.clear()
        os.environ.update(request.environment)
        logbook = Logbook(request.root, request.uri, request.import_path)
        notice = logbook.notice
        return Answer(getattr(logbook, request.method)(*request.arguments), notice=notice)
    except Exception as error:  # MLflow passes on the errors of whatever database it talks to
        return Answer(failure=str(error).strip().partition("\n")[0][:400] or repr(error), notice=notice)


if __name__ == "__main__":
    main()
