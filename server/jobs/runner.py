"""Inside a runner: a warm process that does one job after another, and talks only through its pipe.

It sends None once it is warm. It then receives a `Task`, or None to stop the current one. It sends `LONG` if
the job expects to be, `(fraction, text, interim)` for progress, and at last the final news as JSON bytes.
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

from loadsched_core.errors import InputError
from server.failures import explain, start_logging
from server.jobs.board import CANCELLED
from server.storage.contracts import StoreUnavailable, Visitor
from server.visitors import serving


class Progress(Protocol):
    def __call__(self, fraction: float, text: str, interim: Any = None, /) -> None:
        """`interim` is what the job has found so far, as plain JSON."""


Work = Callable[[dict[str, Any], Progress], dict[str, Any] | None]

LONG = "long"
_LONG_S = 3
_PROGRESS_EVERY_S = 0.1
_pipe: Connection | None = None  # in a runner


class Task(NamedTuple):
    work: Work  # travels by name, so it must be a module-level function
    request: bytes  # JSON
    visitor: Visitor  # who owns what it stores


class _Stopped(BaseException):
    """Unwinds a job that is no longer wanted, past any `except Exception`."""


def final_message(message: str) -> bytes:
    return json.dumps({"message": message}).encode()


def expect(seconds: float) -> None:
    """A job says how long it will take, before it begins. A long one may have to wait, and start again."""
    if _pipe and seconds > _LONG_S:
        _pipe.send(LONG)
        if _pipe.recv() is None:
            raise _Stopped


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
        with serving(task.visitor):
            return to_json_plotly({"outcome": task.work(json.loads(task.request), progress)}).encode()
    except _Stopped:
        return final_message(CANCELLED)
    except Exception as error:
        is_refusal = isinstance(error, InputError) and not isinstance(error, StoreUnavailable)
        return json.dumps({"message": explain(error), "is_refusal": is_refusal}).encode()


def exit_with_server() -> None:
    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


def warm(modules: Sequence[str]) -> None:
    for name in (*modules, "server.jobs.warmed"):
        importlib.import_module(name)


def serve(pipe: Connection, modules: Sequence[str]) -> None:
    global _pipe
    _pipe = pipe
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, whose end ends us
    exit_with_server()
    start_logging()
    warm(modules)
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            if isinstance(task := pipe.recv(), Task):
                pipe.send(_perform(task, _throttled_progress(pipe)))
