"""Finished runs, kept on the server so that the browser holds only their ids."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from loadsched_core import Result
from loadsched_core.reporting.pages.view import view_of
from server.backend import backend


def published(result: Result) -> dict[str, Any]:
    """What a page needs to show a run: its `view`, and the id under which the `runs` routes find it."""
    return {"run": backend().temporary.put(result.to_bytes()), "view": view_of(result)}


def stored_run(run_id: str) -> Result:
    return _opened(backend().temporary.get(run_id))


@lru_cache(maxsize=2)  # zooming and stepping ask for the same run many times; long runs are large
def _opened(data: bytes) -> Result:
    return Result.from_bytes(data)
