"""Takes jobs out of the line when there is a place for them, and sees each one through."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from typing import NamedTuple

from server.failures import explain, report
from server.jobs.board import INTERRUPTED, Board
from server.jobs.line import Entry, Line
from server.jobs.places import Places
from server.jobs.pool import START_FAILURES, Runner, RunnerPool
from server.jobs.runner import LONG, Task, Work, final_message
from server.settings import Settings
from server.storage.contracts import StoreUnavailable, Visitor, new_id

LONG_AFTER_S = 20  # for a job that did not expect it; the largest file is read well within this
_CHECK_EVERY_S = 0.1
_LOOK_EVERY_S = 0.25
_BEAT_EVERY_S = 1
_OUTAGE_S = 10
_KILLED = (
    "The run stopped unexpectedly, perhaps for lack of memory. "
    "Your inputs are kept: try again, or try a shorter run."
)


class _Job(NamedTuple):
    entry: Entry
    task: bytes  # the work's name, a line feed and the request
    held: ExitStack  # its places


class Dispatcher:
    """Make it before the process has any thread."""

    def __init__(
        self, board: Board, line: Line, places: Places, settings: Settings, works: Mapping[str, Work]
    ) -> None:
        self._board, self._line, self._places, self._works = board, line, places, works
        self._timeout_s = settings.job_timeout_s
        self._pool = RunnerPool(settings, sorted({work.__module__ for work in works.values()}))
        self._owner = new_id()
        self._choosing = threading.Lock()
        self.is_stopping = False

    def watch(self, ring: Callable[[], None]) -> None:
        """Vouch for this process, and `ring` for a call of `serve` whenever a job could start here."""
        threading.Thread(target=self._keep_watch, args=(ring,), name="heartbeat", daemon=True).start()

    def serve(self) -> None:
        """Run jobs until none may start here."""
        with suppress(StoreUnavailable):
            while job := self._next_job():
                with job.held:
                    self._run(job)

    def _keep_watch(self, ring: Callable[[], None]) -> None:
        beaten: tuple[float, bool] | None = None
        while threading.main_thread().is_alive():
            try:
                if beaten != (beat := (time.monotonic() // _BEAT_EVERY_S, self._pool.is_ready)):
                    self._board.beat(self._owner, self._pool.is_ready)
                    beaten = beat
                if self._could_start_one():
                    ring()
            except StoreUnavailable:
                time.sleep(_BEAT_EVERY_S)
            time.sleep(_LOOK_EVERY_S)

    def _could_start_one(self) -> bool:
        with self._choosing, ExitStack() as held:
            return self._first_with_a_place(held) is not None

    def _next_job(self) -> _Job | None:
        with self._choosing:
            while True:
                with ExitStack() as held:
                    if not (entry := self._first_with_a_place(held)):
                        return None
                    if (task := self._line.take(entry)) and self._board.is_wanted(entry.job_id):
                        return _Job(entry, task, held.pop_all())

    def _first_with_a_place(self, held: ExitStack) -> Entry | None:
        entries = self._line.entries() if self._pool.is_ready and not self.is_stopping else []
        if not (entries and self._places.take(held)):
            return None
        return next(
            (it for it in entries if not it.is_long or self._places.take_long(it.visitor, held)), None
        )

    def _run(self, job: _Job) -> None:
        """Leave its outcome or a message on the board."""
        job_id = job.entry.job_id
        try:
            self._board.mark_running(job_id, self._owner, None, "Starting…")
            with self._pool.lent() as runner:
                if news := self._supervise(job, runner):
                    self._board.finish(job_id, news)
        except START_FAILURES as error:
            message = _KILLED if threading.main_thread().is_alive() else INTERRUPTED
            self._fail(job_id, report(message, f"Its process ended: {error!r}"))
        except Exception as error:
            self._fail(job_id, explain(error))

    def _fail(self, job_id: str, message: str) -> None:
        """Outlasts an outage of the store so brief that no poll has met it."""
        for _ in range(_OUTAGE_S):
            with suppress(StoreUnavailable):
                self._board.finish(job_id, final_message(message))
                return
            time.sleep(1)

    def _supervise(self, job: _Job, runner: Runner) -> bytes | None:
        """The job's final news, or None if nobody wants it or it is back in the line."""
        (name, _, request), job_id = job.task.partition(b"\n"), job.entry.job_id
        if is_long := job.entry.is_long:
            runner.give_way()
        runner.pipe.send(Task(self._works[name.decode()], request, Visitor.named(job.entry.visitor)))
        runner.is_busy, began = True, time.monotonic()
        while (elapsed_s := time.monotonic() - began) < self._timeout_s:
            said = runner.pipe.recv() if runner.pipe.poll(_CHECK_EVERY_S) else None
            runner.is_busy = not isinstance(said, bytes)
            if not self._board.is_wanted(job_id):
                return None
            if isinstance(said, bytes):
                return said
            if not is_long and (said == LONG or elapsed_s > LONG_AFTER_S):
                if not (is_long := self._goes_on_as_long(job)):
                    return None
                runner.give_way()
            if said == LONG:
                runner.pipe.send(LONG)
            elif said:
                self._board.mark_running(job_id, self._owner, *said)
        too_long = (
            f"The run was stopped after {self._timeout_s:g} s, this server's limit. "
            "Try fewer loads, a shorter horizon or a shorter period."
        )
        return final_message(report(too_long, f"{name.decode()} passed LOADSCHED_JOB_TIMEOUT_S."))

    def _goes_on_as_long(self, job: _Job) -> bool:
        """If there is no place for that, it goes back in the line."""
        entry = self._line.turn_of(job.entry.job_id, job.entry.visitor, is_long=True)
        with self._choosing:
            if self._places.take_long(entry.visitor, job.held):
                return True
        self._board.mark_waiting(entry.job_id, is_long=True)
        self._line.join(entry, job.task)
        return False
