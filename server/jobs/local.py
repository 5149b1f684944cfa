"""Jobs on the web server's own machine, with their state in diskcache."""

from __future__ import annotations

import collections
import contextlib
import threading
import time
from collections.abc import Iterator
from typing import Any

from dash import DiskcacheManager
from filelock import FileLock, Timeout

from server.jobs.board import Board
from server.jobs.manager import BoardManager
from server.jobs.pool import RunnerPool
from server.jobs.runner import Task, Work
from server.settings import Settings
from server.storage.on_disk import DiskKeys, private_folder


class LocalManager(BoardManager, DiskcacheManager):
    def __init__(self, keys: DiskKeys, settings: Settings) -> None:
        self.board = Board(keys)
        self.settings = settings
        self._places = private_folder(settings.data_dir / "places")
        self._waiting: collections.deque[tuple[str, Task]] = collections.deque()
        self._queue_changed = threading.Condition()
        self._starting = threading.Lock()
        self._pool: RunnerPool | None = None
        DiskcacheManager.__init__(self, keys.cache)

    def make_job_fn(self, fn: Work, progress: bool, key: str | None = None) -> Work:
        return fn

    def start(self) -> None:
        self._started_pool()

    def enqueue(self, job_id: str, job_fn: Work, request: Any) -> None:
        self.board.announce(job_id, self._started_pool().owner)
        with self._queue_changed:
            self._waiting.append((job_id, Task(job_fn, request)))
            self._queue_changed.notify()

    def count_waiting(self) -> int:
        return len(self._waiting)

    def drop_unwanted(self) -> None:
        with self._queue_changed:
            self._waiting = collections.deque(job for job in self._waiting if self.board.is_wanted(job[0]))

    def _started_pool(self) -> RunnerPool:
        with self._starting:
            if self._pool is None:
                self._pool = RunnerPool(self.board, self.settings, self.works())
                for _ in range(self.settings.max_jobs):
                    threading.Thread(target=self._dispatch, args=(self._pool,), daemon=True).start()
            return self._pool

    def _dispatch(self, pool: RunnerPool) -> None:
        while True:
            self._run(pool, *self._next_job())

    def _next_job(self) -> tuple[str, Task]:
        with self._queue_changed:
            self._queue_changed.wait_for(lambda: self._waiting)
            return self._waiting.popleft()

    def _run(self, pool: RunnerPool, job_id: str, task: Task) -> None:
        try:
            with self._place():
                pool.run(job_id, task)
        except Exception as error:  # this thread must live on for the next job
            pool.fail(job_id, error)

    @contextlib.contextmanager
    def _place(self) -> Iterator[None]:
        """One of the places that all web processes share. The system frees a dead process's lock."""
        locks = [FileLock(self._places / f"{n}.lock", blocking=False) for n in range(self.settings.max_jobs)]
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
