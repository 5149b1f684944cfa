"""Dash's side of a job, the same on both back ends.

The stock managers fork from threads, wait inside transactions, let a dead job look cancelled and a
job without a worker wait for ever. These methods replace theirs, so Dash is pinned to one minor version.

A background callback's function is a `Work`, and its one input a ticket `{"id", "request"}`. The browser
draws the id, so that it can withdraw a job before the server has even answered.
"""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from loadsched_core.errors import InputError
from loadsched_core.machine import MB
from server.backend import Backend
from server.failures import explain
from server.jobs.board import BUSY, PREPARING, Board, News, is_final
from server.jobs.dispatcher import Dispatcher
from server.jobs.line import Line
from server.jobs.places import Lock, Places
from server.jobs.runner import Work, final_message
from server.jobs.waiting import WaitingRoom
from server.settings import Settings
from server.storage.contracts import StoreUnavailable, is_id, new_id
from server.visitors import visitor

WEB_THREADS = 288  # nearly all of them for requests that wait
_SEATS = 256
_QUEUE_BYTES = 256 * MB

# A poll is held until the job ends or this time is up: results arrive at once, with few requests.
_HOLD_S = 0.3
_LONGEST_HOLD_S = 5  # in the line, where holds grow. Each takes one of a browser's six connections.
_ANSWER_WITHIN_S = 25  # hosts end a request after 30
_NOT_YET = "The solver is still being prepared, which takes about a minute, once. Then try this again."


class Unanswered(StoreUnavailable):
    """The server could not do a short job in time."""


def name_of(work: Work) -> str:
    return f"{work.__module__}.{work.__qualname__}"


class BoardManager(BaseBackgroundCallbackManager):
    def __init__(self, stores: Backend, settings: Settings) -> None:
        self.board = Board(stores.keys)
        self.settings = settings
        self._line = Line(stores.waiting_jobs, stores.keys)
        self._waiting = WaitingRoom(self.board, self._line, _SEATS)
        self._works: dict[str, Work] = {}
        super().__init__(cache_by=None)

    def start(self) -> None:
        """Get ready for jobs. Call it in the serving process, after any fork and before any thread."""

    def ring(self) -> None:
        """Have some dispatcher look at the line."""
        raise NotImplementedError

    def new_dispatcher(self, settings: Settings, new_lock: Callable[[str], Lock]) -> Dispatcher:
        places = Places(settings.max_jobs, new_lock, self.board)
        return Dispatcher(self.board, self._line, places, settings, self._works)

    def offer(self, work: Work) -> None:
        """Only what is offered can be run. Workers import the app too, so they know the same."""
        if "<" in work.__qualname__:
            raise TypeError(f"{work.__qualname__} must be a module-level function, for runners to import.")
        self._works[name_of(work)] = work

    def make_job_fn(self, fn: Work, progress: bool, key: str | None = None) -> Work:
        self.offer(fn)
        return fn

    def build_cache_key(self, fn: Any, args: Any, *_: Any, **__: Any) -> str:
        ticket = args[0]
        return ticket["id"] if isinstance(ticket, dict) and is_id(ticket.get("id")) else new_id()

    def call_job_fn(self, key: str, job_fn: Work, args: Any, context: Any) -> str:
        self.submit(key, job_fn, args[0].get("request") if isinstance(args[0], dict) else None)
        return key

    def submit(self, job_id: str, work: Work, request: Any) -> None:
        """Never raises: Dash would answer 200, and the browser would resubmit without end."""
        try:
            if request is None:
                raise ValueError("A ticket without a request.")
            task = f"{name_of(work)}\n{json.dumps(request)}".encode()
            self._make_room(len(task))
            self.board.announce(job_id)
            self._line.join(self._line.turn_of(job_id, visitor().name, is_long=False), task)
            self.ring()
        except Exception as error:
            refusal = final_message(explain(error))
            with suppress(StoreUnavailable):  # then the first poll finds the store as it is
                self.board.finish(job_id, refusal)

    def news(self, job_id: str, hold_s: float | None = None) -> News:
        """Asking keeps the job wanted."""
        try:
            self.board.keep_wanted(job_id)
            news = self.board.news(job_id, self._state_after_holding(job_id, hold_s))
        except StoreUnavailable as error:
            news = {"message": str(error)}
        return {**news, "id": job_id}

    def answer(self, work: Work, request: dict[str, Any], within_s: float = _ANSWER_WITHIN_S) -> Any:
        """What a short job returns, within this request: files and the solver stay out of this process."""
        self.submit(job_id := new_id(), work, request)
        deadline = time.monotonic() + within_s
        while not is_final(news := self.news(job_id, min(within_s, 2))):
            if time.monotonic() > deadline:
                self.withdraw(job_id)
                raise Unanswered(_NOT_YET if news["text"] == PREPARING else BUSY)
            time.sleep(0.02)
        if "message" in news:
            raise (InputError if news.get("is_refusal") else Unanswered)(news["message"])
        return news["outcome"]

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

    def _make_room(self, task_bytes: int) -> None:
        """The larger a request, the shorter the line that it may join: that bounds the line's size."""
        longest = min(self.settings.max_waiting_jobs, _QUEUE_BYTES / task_bytes)
        if len(entries := self._line.entries()) >= longest:
            unwanted = [entry for entry in entries if not self.board.is_wanted(entry.job_id)]
            for entry in unwanted:
                self._line.take(entry)
            if len(entries) - len(unwanted) >= longest:
                raise InputError(BUSY)

    def _state_after_holding(self, job_id: str, hold_s: float | None) -> dict[str, Any]:
        state = self.board.state(job_id)
        if not state or is_final(state) or not flask.request.environ.get("wsgi.multithread"):
            return state
        waited_s = time.time() - state.get("waiting_since", time.time())
        in_line_s = min(max(_HOLD_S, 2 * waited_s), _LONGEST_HOLD_S)
        self._waiting.wait(job_id, hold_s or in_line_s, running_s=hold_s or _HOLD_S)
        return self.board.state(job_id)
