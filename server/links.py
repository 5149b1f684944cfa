"""Making and opening shared links."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import Cover, Frozen, FrozenRun, thawed
from server.backend import backend
from server.proxy import visitor_address
from server.runs import stored_run
from server.storage.links import Link
from server.studies import stored_study

_thawed = lru_cache(maxsize=2)(thawed)  # a whole class opens the same link at once


def make_link(kind: str, subject_id: str, cover: Cover) -> Link:
    """Freeze what the temporary store holds under `subject_id`. A sweep's ends in `:<the figure on show>`."""
    frozen: Frozen
    if kind == "run":
        frozen = FrozenRun.of(stored_run(subject_id), cover)
    else:
        study_id, _, figure = subject_id.partition(":")
        frozen = replace(stored_study(study_id).showing(figure), cover=cover)
    return backend().links.create(frozen.to_bytes(), visitor_address())


def opened(link_id: str) -> Frozen:
    return _thawed(backend().links.get(link_id))


def opened_run(link_id: str) -> FrozenRun:
    """A link that must be to a run."""
    frozen = opened(link_id)
    if not isinstance(frozen, FrozenRun):
        raise InputError("This link is to a study, not to one run. Open the link itself.")
    return frozen
