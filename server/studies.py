"""Studies as the browser asks for them, and finished ones, kept on the server under an id."""

from __future__ import annotations

from contextlib import suppress
from typing import Any
from zipfile import BadZipFile

from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import FrozenStudy, thawed
from loadsched_core.reporting.studies.sizing.goals import interim_account
from loadsched_core.reporting.studies.view import view_of
from loadsched_core.studies import Comparison, Sizing, Study
from loadsched_core.studies.forms import Form, Posed
from server.backend import backend
from server.drafts import scenario_of
from server.jobs.runner import Progress
from server.settings import settings

_ESTIMATE_MARGIN = 2  # a study may take this much longer than estimated before its job is stopped
QUESTIONS = {
    "controllers": Form.controllers,
    "spread": Form.spread,
    "sweep": Form.sweep,
    "sizing": Form.sizing,
    "split": Form.split,
}


def question_of(study: Study) -> str:
    if isinstance(study, Comparison):
        return "controllers" if study.of_controllers else "kept"
    return study.kind


def time_limit_s() -> float:
    return settings().job_timeout_s / _ESTIMATE_MARGIN


def form_of(request: dict[str, Any]) -> Form:
    try:
        return Form(scenario_of(request["draft"]), request["settings"])
    except InputError as error:
        raise InputError(f"First correct the inputs. {error.problems[0].message}") from None


def reporters(posed: Posed, progress: Progress) -> dict[str, Any]:
    """The keywords by which a study tells its job how far it is, and what it has found so far."""
    cost, latest = posed.cost, None

    def advance(done: float) -> None:
        # A job passes on only some of these calls, so each brings the latest findings.
        progress(done, f"{int(done * cost.runs):,} of {cost.runs_text}", latest)

    def keep(study: Sizing) -> None:
        nonlocal latest
        latest = {"key": len(study.sizes), "view": view_of(interim_account(study))}

    return {"progress": advance} | ({"interim": keep} if posed.has_interims else {})


def published(frozen: FrozenStudy) -> dict[str, Any]:
    """What a page needs to show a study, with the id under which the `studies` routes find it."""
    study_id = backend().temporary.put(frozen.to_bytes())
    return {"study": study_id, "title": frozen.cover.title, "view": view_of(frozen.account())}


def stored_study(study_id: str) -> FrozenStudy:
    data = backend().temporary.get(study_id)
    with suppress(KeyError, BadZipFile):  # the id of a run or an upload
        if isinstance(frozen := thawed(data), FrozenStudy):
            return frozen
    raise InputError("This is not a study. Start the study again.")
