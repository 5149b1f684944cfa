"""Dash's side of a job, the same on both back ends.

The stock managers fork from threads, wait inside transactions, let a dead job look cancelled and a
job without a worker wait for ever. These methods replace theirs, so Dash is pinned to one minor version.

A background callback's function is a `Work`, and its one input a ticket `{"id", "request"}`. The browser
draws the id, so that it can withdraw a job before the server has even answered.
"""

from __future__ import annotations

import math
import threading
import time
from contextlib import suppress
from typing import Any

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from loadsched_core.errors import InputError
from server.failures import explain
from server.jobs.board import BUSY, Board, News, is_final
from server.jobs.runner import Work, final_message
from server.settings import MB, Settings
from server.storage.contracts import StoreUnavailable, is_id, new_id

WEB_THREADS = 48
_QUEUE_BYTES = 256 * MB

# A poll is held until the job ends or this time is up: results arrive at once, with few requests.
_HOLD_S = 0.3
_holders = threading.Semaphore(WEB_THREADS * 3 // 4)


class BoardManager(BaseBackgroundCallbackManager):
    board: Board
    settings: Settings

    def start(self) -> None:
        """Get ready for jobs ahead of the first. Call it in the serving process, after any fork."""

    def enqueue(self, job_id: str, job_fn: Any, request: Any) -> None:
        raise NotImplementedError

    def count_waiting(self) -> int:
        raise NotImplementedError

    def drop_unwanted(self) -> None:
        """Take superseded and abandoned jobs out of the queue."""
        raise NotImplementedError

    def works(self) -> list[Work]:
        return [work for _, work, _ in self.functions]

    def build_cache_key(self, fn: Any, args: Any, *_: Any, **__: Any) -> str:
        ticket = args[0]
        return ticket["id"] if isinstance(ticket, dict) and is_id(ticket.get("id")) else new_id()

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        self.submit(key, job_fn, args[0].get("request") if isinstance(args[0], dict) else None)
        return key

    def submit(self, job_id: str, job_fn: Any, request: Any) -> None:
        """Never raises: Dash would answer 200, and the browser would resubmit without end."""
        try:
            if request is None:
                raise ValueError("A ticket without a request.")
            self._make_room()
            self.enqueue(job_id, job_fn, request)
        except Exception as error:
            refusal = final_message(explain(error))
            with suppress(StoreUnavailable):  # then the first poll reports that, or a job without a state
                self.board.finish(job_id, refusal)

    def news(self, job_id: str, hold_s: float = _HOLD_S) -> News:
        """Asking keeps the job wanted."""
        try:
            self.board.keep_wanted(job_id)
            news = self.board.news(job_id, self._state_after_holding(job_id, hold_s))
        except StoreUnavailable as error:
            news = {"message": str(error)}
        return {**news, "id": job_id}

    def withdraw(self, job_id: str) -> None:
        with suppress(StoreUnavailable):
            self.board.withdraw(job_id)

    def get_progress(self, key: str) -> list[News] | None:
        """Dash asks for this first in every poll, so the board is read here, once."""
        flask.g.job_news = news = self.news(key)
        return None if is_final(news) else [news]

    def get_result(self, key: str, job: str | None) -> Any:
        return flask.g.job_news if is_final(flask.g.job_news) else self.UNDEFINED

    def job_running(self, job: str) -> bool:
        """Every end, a death too, is a result. Dash follows a running job's result with `terminate_job`."""
        return True

    def terminate_job(self, job: str) -> None:
        """An outcome stays until it expires, since the answer that carries it may be lost on its way."""
        if "outcome" not in flask.g.get("job_news", {}):
            self.withdraw(job)

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        return {}

    def _make_room(self) -> None:
        """The larger a request, the shorter the queue that it may join: that bounds the queue's memory."""
        longest = min(self.settings.max_waiting_jobs, _QUEUE_BYTES / (flask.request.content_length or 1))
        if self.count_waiting() >= longest:
            self.drop_unwanted()
            if self.count_waiting() >= longest:
                raise InputError(BUSY)

    def _state_after_holding(self, job_id: str, hold_s: float) -> dict[str, Any]:
        state = self.board.state(job_id)
        if not flask.request.environ.get("wsgi.multithread") or not _holders.acquire(blocking=False):
            return state
        try:
            deadline = time.monotonic() + hold_s
            while state and not is_final(state) and time.monotonic() < deadline:
                is_queued = time.time() - state.get("waiting_since", math.inf) > 0.05
                time.sleep(0.05 if is_queued else 0.01)
                state = self.board.state(job_id)
            return state
        finally:
            _holders.release()
