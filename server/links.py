"""Making and opening shared links."""

from __future__ import annotations

from functools import lru_cache

from loadsched_core.reporting.frozen import Cover, FrozenRun, thawed
from server.backend import backend
from server.proxy import visitor_address
from server.runs import stored_run
from server.storage.links import Link


def make_link(kind: str, subject_id: str, cover: Cover) -> Link:
    """Freeze what the temporary store holds under `subject_id`."""
    frozen = FrozenRun.of(stored_run(subject_id), cover)
    return backend().links.create(frozen.to_bytes(), visitor_address())


def opened_link(link_id: str) -> FrozenRun:
    return _thawed(backend().links.get(link_id))


_thawed = lru_cache(maxsize=2)(thawed)  # a whole class opens the same link at once
