"""The main loop of the logging process: it reads requests from stdin, and writes their answers to stdout."""

from __future__ import annotations

import os
import pickle
import sys
from typing import Any

from tsrepro.runner.config.collector import collect_seldom
from tsrepro.runner.tracking.entries import TrackingError
from tsrepro.runner.tracking.process import Request


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a library prints must stay out of the answers
    collect_seldom()
    _answer(None)
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(_answer(pickle.load(sys.stdin.buffer)), answers)
        answers.flush()


def _answer(request: Request | None) -> Any:
    """Without a request, this only imports MLflow, which can then be done while the first job trains."""
    try:
        from tsrepro.runner.tracking.logbook import Logbook

        if request is None:
            return None
        os.chdir(request.folder)
        os.environ.clear()
        os.environ.update(request.environment)
        logbook = Logbook(request.root, request.uri, request.import_path)
        return getattr(logbook, request.method)(*request.arguments)
    except Exception as error:  # MLflow passes on the errors of whatever database it talks to
        return TrackingError(str(error).strip().partition("\n")[0][:400] or repr(error))


if __name__ == "__main__":
    main()
