"""Inside a runner: a warm process that does one job after another, and talks only through its pipe.

It sends None once it is warm. It then receives a `Task`, or None to stop the current one, and sends
`(fraction, text, interim)` for progress and at last the job's final news as JSON bytes.
"""

from __future__ import annotations

import importlib
import json
import math
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, Protocol

from plotly.io.json import to_json_plotly

from server.failures import explain, log, start_logging
from server.jobs.board import CANCELLED


class Progress(Protocol):
    def __call__(self, fraction: float, text: str, interim: Any = None, /) -> None:
        """`interim` is what the job has found so far, as plain JSON."""


Work = Callable[[dict[str, Any], Progress], dict[str, Any] | None]

_PROGRESS_EVERY_S = 0.1


class Task(NamedTuple):
    work: Work  # travels by name, so it must be a module-level function
    request: dict[str, Any]


class _Stopped(BaseException):
    """Unwinds a job that is no longer wanted, past any `except Exception`."""


def final_message(message: str) -> bytes:
    return json.dumps({"message": message}).encode()


def _throttled_progress(pipe: Connection) -> Progress:
    due = time.monotonic() + _PROGRESS_EVERY_S
    sending = threading.Lock()  # a job may report from several threads

    def progress(fraction: float, text: str = "", interim: Any = None) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        with sending:
            if pipe.poll():
                raise _Stopped
            due = time.monotonic() + _PROGRESS_EVERY_S
            pipe.send(
                (min(max(float(fraction), 0), 1) if math.isfinite(fraction) else None, str(text), interim)
            )

    return progress


def _perform(task: Task, progress: Progress) -> bytes:
    try:
        return to_json_plotly({"outcome": task.work(task.request, progress)}).encode()
    except _Stopped:
        return final_message(CANCELLED)
    except Exception as error:
        return final_message(explain(error))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _warm(modules: Sequence[str], rehearsals: Sequence[Task]) -> None:
    for name in modules:
        importlib.import_module(name)
    for task in rehearsals:
        if (news := _perform(task, lambda *_: None)).startswith(b'{"message"'):
            log.warning("The rehearsal of %s failed: %s", task.work.__name__, news.decode())


def serve(pipe: Connection, modules: Sequence[str], rehearsals: Sequence[Task]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, whose end ends us
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    start_logging()
    _warm(modules, rehearsals)
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            if task := pipe.recv():
                pipe.send(_perform(task, _throttled_progress(pipe)))
