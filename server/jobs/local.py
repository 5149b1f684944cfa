"""Jobs on the web server's own machine, with their state in diskcache."""

from __future__ import annotations

import contextlib
import queue
import threading
import time
from collections.abc import Iterator
from typing import Any

from dash import DiskcacheManager
from filelock import FileLock, Timeout

from loadsched_core.errors import InputError
from server.failures import explain
from server.jobs.board import BUSY, Board
from server.jobs.manager import BoardManager
from server.jobs.pool import RunnerPool
from server.jobs.runner import Task, Work, final_message
from server.settings import Settings
from server.storage.contracts import StoreUnavailable
from server.storage.on_disk import DiskKeys, private_folder


class LocalManager(BoardManager, DiskcacheManager):
    def __init__(self, keys: DiskKeys, settings: Settings) -> None:
        self.board = Board(keys)
        self._settings = settings
        self._places = private_folder(settings.data_dir / "places")
        self._waiting: queue.SimpleQueue[tuple[str, Task]] = queue.SimpleQueue()
        self._starting = threading.Lock()
        self._pool: RunnerPool | None = None
        DiskcacheManager.__init__(self, keys.cache)

    def make_job_fn(self, fn: Work, progress: bool, key: str | None = None) -> Work:
        return fn

    def start(self) -> None:
        self._started_pool()

    def enqueue(self, job_id: str, job_fn: Work, request: Any) -> None:
        if self._waiting.qsize() >= self._settings.max_waiting_jobs:
            raise InputError(BUSY)
        self.board.announce(job_id, self._started_pool().owner)
        self._waiting.put((job_id, Task(job_fn, request)))

    def _started_pool(self) -> RunnerPool:
        with self._starting:
            if self._pool is None:
                self._pool = RunnerPool(self.board, self._settings, self.works())
                for _ in range(self._settings.max_jobs):
                    threading.Thread(target=self._dispatch, args=(self._pool,), daemon=True).start()
            return self._pool

    def _dispatch(self, pool: RunnerPool) -> None:
        while True:
            self._run(pool, *self._waiting.get())

    def _run(self, pool: RunnerPool, job_id: str, task: Task) -> None:
        try:
            with self._place():
                pool.run(job_id, task)
        except Exception as error:  # this thread must live on for the next job
            with contextlib.suppress(StoreUnavailable):
                self.board.finish(job_id, final_message(explain(error)))

    @contextlib.contextmanager
    def _place(self) -> Iterator[None]:
        """One of the places that all web processes share. The system frees a dead process's lock."""
        locks = [FileLock(self._places / f"{n}.lock", blocking=False) for n in range(self._settings.max_jobs)]
        while not (held := next(filter(_acquired, locks), None)):
            time.sleep(0.02)
        try:
            yield
        finally:
            held.release()


def _acquired(lock: FileLock) -> bool:
    try:
        lock.acquire()
    except Timeout:
        return False
    return True
