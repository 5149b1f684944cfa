"""The state of every job, where the web processes and whoever runs the job can all see it.

Nothing here needs cleaning up after a crash. A job is wanted only while its browser keeps asking,
and its owner (the process that has queued or runs it) counts as alive only while it says so.
"""

from __future__ import annotations

import json
import threading
import time
from contextlib import suppress
from typing import Any

from server.failures import report
from server.storage.contracts import Keys, StoreUnavailable, new_id

# What the browser is told: "fraction", "text" and any "interim" under way, then "outcome" or "message".
News = dict[str, Any]

ABANDONED_AFTER_S = 60
OWNER_LEASE_S = 8
_LONGEST_WAIT_S = 900
_STATE_LEASE_S = 86_400
_ANY_OWNER = "any"
_YES, _NO = b"yes", b"no"

CANCELLED = "The run was cancelled."
INTERRUPTED = "The run was interrupted on the server. Your inputs are kept: please run it again."
NO_WORKER = "No worker is running on the server, so nothing can be computed. Try again in a minute."
BUSY = "The server is too busy to take this run. Your inputs are kept: try again in a minute."
_WAITING = "Waiting for a free place on the server…"


def is_final(news: News) -> bool:
    return "outcome" in news or "message" in news


class Board:
    def __init__(self, keys: Keys) -> None:
        self._keys = keys

    def announce(self, job_id: str, owner: str | None) -> None:
        """Enter a job. If its cancellation has overtaken it, that stands."""
        self._keys.add(f"wanted:{job_id}", _YES, ABANDONED_AFTER_S)
        self.mark_waiting(job_id, owner)

    def mark_waiting(self, job_id: str, owner: str | None) -> None:
        self._write(job_id, {"owner": owner, "waiting_since": time.time()})

    def mark_running(
        self, job_id: str, owner: str, fraction: float | None, text: str, interim: Any = None
    ) -> None:
        found = {} if interim is None else {"interim": interim}
        self._write(job_id, {"owner": owner, "fraction": fraction, "text": text, **found})

    def finish(self, job_id: str, final_news: bytes) -> None:
        self._keys.set(f"state:{job_id}", final_news, ABANDONED_AFTER_S)

    def withdraw(self, job_id: str) -> None:
        """Nobody waits for this job any more. Its owner notices and stops it."""
        self._keys.set(f"wanted:{job_id}", _NO, ABANDONED_AFTER_S)
        self._keys.delete(f"state:{job_id}")

    def keep_wanted(self, job_id: str) -> None:
        self._keys.renew(f"wanted:{job_id}", ABANDONED_AFTER_S)

    def is_wanted(self, job_id: str) -> bool:
        return self._keys.get(f"wanted:{job_id}") == _YES

    def knows(self, job_id: str) -> bool:
        return any(self._keys.get(f"{part}:{job_id}") is not None for part in ("wanted", "state"))

    def state(self, job_id: str) -> dict[str, Any]:
        return json.loads(self._keys.get(f"state:{job_id}") or "{}")

    def news(self, job_id: str, state: dict[str, Any]) -> News:
        """What `state` means for the user. A job that cannot finish any more gets a final message."""
        if is_final(state):
            return state
        if self._keys.get(f"wanted:{job_id}") == _NO:
            return {"message": CANCELLED}
        if not state or not self.is_wanted(job_id):
            return {"message": report(INTERRUPTED, "Its state expired or was lost.")}
        if state["owner"] and not self._is_alive(state["owner"]):
            return {"message": report(INTERRUPTED, "The process that had the job is gone.")}
        if "waiting_since" in state:
            return self._news_of_waiting(time.time() - state["waiting_since"])
        return {key: value for key, value in state.items() if key != "owner"}

    def become_owner(self) -> str:
        """Vouch for this process until it ends, and return its name on the board."""
        owner = new_id()
        self._beat(owner)
        threading.Thread(target=self._keep_beating, args=(owner,), name="heartbeat", daemon=True).start()
        return owner

    def _news_of_waiting(self, waited_s: float) -> News:
        if waited_s > OWNER_LEASE_S / 2 and not self._is_alive(_ANY_OWNER):
            return {"message": report(NO_WORKER, "Start the Procfile's worker.")}
        if waited_s > _LONGEST_WAIT_S:
            return {"message": report(BUSY, f"A job waited {waited_s:.0f} s.")}
        return {"fraction": None, "text": _WAITING}

    def _write(self, job_id: str, state: dict[str, Any]) -> None:
        self._keys.set(f"state:{job_id}", json.dumps(state).encode(), _STATE_LEASE_S)

    def _is_alive(self, owner: str) -> bool:
        return self._keys.get(f"alive:{owner}") is not None

    def _beat(self, owner: str) -> None:
        with suppress(StoreUnavailable):
            for name in (owner, _ANY_OWNER):
                self._keys.set(f"alive:{name}", _YES, OWNER_LEASE_S)

    def _keep_beating(self, owner: str) -> None:
        while True:
            time.sleep(1)
            self._beat(owner)
