"""A fixed set of runners, and the supervision of a job on one of them.

Runners never fork from a web process, whose threads may hold locks. They come from a fork server that
has the kernels loaded, or are spawned where there is none. Either way they are started ahead and reused.
"""

from __future__ import annotations

import collections
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from server.failures import explain, report
from server.jobs import runner
from server.jobs.board import INTERRUPTED, Board
from server.jobs.runner import Task, Work, final_message
from server.settings import Settings
from server.storage.contracts import StoreUnavailable

# Each runner does these before its first job, so that no user pays for lazy imports and empty caches.
rehearsals: list[Task] = []

_CHECK_EVERY_S = 0.1
_GRACE_S = 1  # for a job to stop by itself, which keeps its runner warm
_OUTAGE_S = 10
_KILLED = (
    "The run stopped unexpectedly, perhaps for lack of memory. "
    "Your inputs are kept: try again, or try a shorter run."
)


def _process_context(start_method: str, modules: list[str]) -> Any:
    # A fork server takes its import path from the environment, behind the working directory.
    os.environ["PYTHONPATH"] = os.pathsep.join(entry or os.curdir for entry in sys.path)
    os.environ["PYTHONSAFEPATH"] = "1"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # jobs run side by side already
    context = multiprocessing.get_context(start_method)
    if start_method == "forkserver":
        context.set_forkserver_preload(modules)
    return context


def _is_exiting() -> bool:
    """At exit Python ends the runners and waits for them. It would wait for ever for a replacement."""
    return not threading.main_thread().is_alive()


class _Runner:
    """The supervisor's end of a runner."""

    _starting = threading.Lock()

    def __init__(self, context: Any, modules: list[str]) -> None:
        self._context = context
        self._modules = modules
        self._process: Any = None
        self.pipe: Any = None
        self._warm = False
        self.busy = False

    def ensure_started(self) -> None:
        with self._starting:
            if self._process and self._process.is_alive():
                return
            if _is_exiting():
                raise EOFError("The server is shutting down.")
            self._warm = False
            self.pipe, far_end = self._context.Pipe()
            arguments = (far_end, self._modules, rehearsals)
            process = self._context.Process(target=runner.serve, args=arguments, daemon=True)
            with far_end:
                process.start()
            self._process = process

    def is_warm(self, within_s: float) -> bool:
        if not self._warm and self.pipe.poll(within_s):
            self.pipe.recv()
            self._warm = True
        return self._warm

    def kill(self) -> int | None:
        """End the process, and return its exit code."""
        self._process.kill()
        self._process.join()
        self.pipe.close()
        self.busy = False
        return self._process.exitcode

    def stop_job(self) -> None:
        deadline = time.monotonic() + _GRACE_S
        with suppress(EOFError, OSError):
            self.pipe.send(None)
            while self.busy and (left_s := deadline - time.monotonic()) > 0 and self.pipe.poll(left_s):
                self.busy = not isinstance(self.pipe.recv(), bytes)
        if self.busy:
            self.kill()


class RunnerPool:
    """`run` may be called from as many threads as the settings allow jobs."""

    def __init__(self, board: Board, settings: Settings, works: Iterable[Work]) -> None:
        modules = [runner.__name__, *sorted({work.__module__ for work in works}), "server.jobs.warmed"]
        context = _process_context(settings.start_method, modules)
        self._idle = collections.deque(_Runner(context, modules) for _ in range(settings.max_jobs))
        self._board = board
        self._timeout_s = settings.job_timeout_s
        self.owner = board.become_owner()
        threading.Thread(target=self._start_runners, args=(list(self._idle),), daemon=True).start()

    def run(self, job_id: str, task: Task) -> None:
        """See a job through, and leave its outcome or a message on the board."""
        chosen = self._idle.popleft()
        try:
            if self._board.is_wanted(job_id) and (news := self._attempt(chosen, job_id, task)):
                self._board.finish(job_id, news)
        except Exception as error:
            self.fail(job_id, error)
        finally:
            self._release(chosen)

    def fail(self, job_id: str, error: Exception) -> None:
        """Leave a message, outlasting an outage of the store so brief that no poll has met it."""
        news = final_message(explain(error))
        for _ in range(_OUTAGE_S):
            with suppress(StoreUnavailable):
                self._board.finish(job_id, news)
                return
            time.sleep(1)

    @staticmethod
    def _start_runners(runners: Iterable[_Runner]) -> None:
        for each in runners:
            with suppress(EOFError, OSError):  # tried again, and reported, when a job needs it
                each.ensure_started()

    def _release(self, used: _Runner) -> None:
        if used.busy:
            used.stop_job()
        if used.pipe and not used.pipe.closed:
            self._idle.appendleft(used)
        else:
            self._idle.append(used)  # last in line, as its replacement needs time to warm up
            self._start_runners([used])

    def _attempt(self, chosen: _Runner, job_id: str, task: Task) -> bytes | None:
        """The job's final news, or None once nobody wants it."""
        self._board.mark_running(job_id, self.owner, None, "Starting…")
        chosen.ensure_started()
        try:
            return self._supervise(chosen, job_id, task) if self._await_warmth(chosen, job_id) else None
        except (EOFError, OSError):
            message = INTERRUPTED if _is_exiting() else _KILLED
            return final_message(report(message, f"{task.work.__name__} ended with code {chosen.kill()}."))

    def _await_warmth(self, chosen: _Runner, job_id: str) -> bool:
        """Warming up is not the job's time, and a cancel does not undo it."""
        while not chosen.is_warm(within_s=_CHECK_EVERY_S):
            if not self._board.is_wanted(job_id):
                return False
        return True

    def _supervise(self, chosen: _Runner, job_id: str, task: Task) -> bytes | None:
        deadline = time.monotonic() + self._timeout_s
        chosen.busy = True
        chosen.pipe.send(task)
        while time.monotonic() < deadline:
            said = chosen.pipe.recv() if chosen.pipe.poll(_CHECK_EVERY_S) else None
            chosen.busy = not isinstance(said, bytes)
            if not self._board.is_wanted(job_id):
                return None
            if isinstance(said, bytes):
                return said
            if said:
                self._board.mark_running(job_id, self.owner, *said)
        too_long = (
            f"The run was stopped after {self._timeout_s:g} s, this server's limit. "
            "Try fewer loads, a shorter horizon or a shorter period."
        )
        return final_message(report(too_long, f"{task.work.__name__} passed LOADSCHED_JOB_TIMEOUT_S."))
