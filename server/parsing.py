"""Load tables and scenario files, read in a job: a file can take any amount of time and memory."""

from __future__ import annotations

from typing import Any

from loadsched_core import Scenario
from loadsched_core.drafts import Draft
from loadsched_core.presets import YEAR, preset, year_from_its_total
from loadsched_core.readers import read_loads
from loadsched_core.scenario import document
from loadsched_core.scenario.root import AS_TYPED
from server.backend import backend
from server.drafts import draft_of
from server.jobs.choice import job_manager
from server.jobs.runner import Progress


def offer_parsing() -> None:
    for work in (_read_loads, _read_scenario, _make_year):
        job_manager().offer(work)


def loads_in(data: bytes, name: str) -> tuple[list[dict[str, str]], list[str]]:
    """The rows, and notes on how they were read."""
    read = job_manager().answer(_read_loads, {"file": backend().temporary.put_upload(data), "name": name})
    return read["rows"], read["notes"]


def draft_in(data: bytes) -> Draft:
    return job_manager().answer(_read_scenario, {"file": backend().temporary.put_upload(data)})


def example_draft(name: str) -> Draft:
    """The year is read from a weather file, with libraries that the web process would never give back."""
    return job_manager().answer(_make_year, {}) if name == YEAR else draft_of(preset(name))


def _make_year(request: dict[str, Any], progress: Progress) -> Draft:
    return draft_of(year_from_its_total())


def _read_loads(request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    rows, notes, _ = read_loads(backend().temporary.get_upload(request["file"]), request["name"])
    return {"rows": rows, "notes": notes}


def _read_scenario(request: dict[str, Any], progress: Progress) -> Draft:
    data = document.parse(backend().temporary.get_upload(request["file"]))
    return draft_of(Scenario.from_dict(data), data.get(AS_TYPED))
