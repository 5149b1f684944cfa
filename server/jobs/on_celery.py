"""Jobs on Celery workers, with their state in Redis.

A worker's threads only supervise: each task is computed by a runner, as on the web server's own
machine. Cancel, the time limit and a killed job therefore behave alike on both back ends.
"""

from __future__ import annotations

import json
from contextlib import AbstractContextManager, suppress
from typing import Any

import celery
import kombu.exceptions
import redis
from celery import signals
from dash import CeleryManager

from server.jobs.board import Board
from server.jobs.manager import BoardManager
from server.jobs.pool import RunnerPool
from server.jobs.runner import Task, Work
from server.settings import Settings
from server.storage.contracts import Keys, StoreUnavailable, unavailable_on
from server.storage.in_redis import PREFIX, TIMEOUT_S, connect

_QUEUE = f"{PREFIX}jobs"


def _guarded() -> AbstractContextManager[None]:
    return unavailable_on(redis.RedisError, kombu.exceptions.OperationalError)


def _celery_app(url: str, settings: Settings) -> celery.Celery:
    if url.startswith("rediss:") and "ssl_cert_reqs=" not in url:
        url += f"{'&' if '?' in url else '?'}ssl_cert_reqs=required"  # Celery has no default for it
    app = celery.Celery("loadsched", broker=url, backend=url)
    app.conf.update(
        accept_content=["json"],
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={"socket_connect_timeout": TIMEOUT_S, "max_retries": 1},
        task_default_queue=_QUEUE,
        task_ignore_result=True,
        task_publish_retry_policy={"max_retries": 1},
        worker_concurrency=settings.max_jobs,
        worker_enable_remote_control=False,
        worker_pool="threads",
        worker_prefetch_multiplier=1,
    )
    return app


class WorkerManager(BoardManager, CeleryManager):
    def __init__(self, url: str, keys: Keys, settings: Settings) -> None:
        self.board = Board(keys)
        self.settings = settings
        self._redis = connect(url)
        CeleryManager.__init__(self, _celery_app(url, settings))

    def make_job_fn(self, fn: Work, progress: bool, key: str | None = None) -> Any:
        @self.handle.task(name=f"{fn.__module__}.{fn.__name__}", shared=False, lazy=False)
        def run(job_id: str, request: Any) -> None:
            self._pool.run(job_id, Task(fn, request))

        return run

    def enqueue(self, job_id: str, job_fn: Any, request: Any) -> None:
        self.board.announce(job_id, owner=None)
        with _guarded():
            job_fn.apply_async((job_id, request), task_id=job_id, argsrepr="…")  # no user's data in the log

    def count_waiting(self) -> int:
        with _guarded():
            return self._redis.llen(_QUEUE)

    def drop_unwanted(self) -> None:
        with _guarded():
            for message in self._redis.lrange(_QUEUE, 0, -1):
                if not self.board.is_wanted(json.loads(message)["headers"]["id"]):
                    self._redis.lrem(_QUEUE, 1, message)

    def as_worker(self) -> celery.Celery:
        """The Celery application, set up for `celery worker` to run in this process."""
        signals.worker_init.connect(self._start_runners)
        signals.worker_ready.connect(self._keep_loop_awake)
        signals.task_received.connect(self._claim)
        return self.handle

    def _start_runners(self, sender: Any, **_: Any) -> None:
        threads = self.settings.model_copy(update={"max_jobs": sender.concurrency})
        self._pool = RunnerPool(self.board, threads, self.works())

    def _keep_loop_awake(self, sender: Any, **_: Any) -> None:
        """A thread's acknowledgement waits for the event loop, which would sleep a second between tasks."""
        sender.timer.call_repeatedly(0.05, lambda: None)

    def _claim(self, request: Any, **_: Any) -> None:
        """A task that this worker has fetched but not begun would die with it too."""
        with suppress(StoreUnavailable):
            if self.board.is_wanted(request.id):
                self.board.mark_waiting(request.id, self._pool.owner)
