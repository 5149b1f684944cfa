"""What the form asks of the server after each edit: a check of the draft and, if that is quick, its run."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import flask

from loadsched_core import InputError, Result, Scenario, simulate
from loadsched_core.control.cost import weights_of
from loadsched_core.control.effort import estimated_seconds
from loadsched_core.drafts import Draft, marks_of, names_of
from loadsched_core.drafts.hints import period_hints, why_weights_are_idle
from loadsched_core.presets import PRESETS, preset
from loadsched_core.reporting.words.assumptions import title_of
from server.backend import backend
from server.drafts import draft_of, fingerprint, scenario_of
from server.jobs.board import is_final
from server.jobs.choice import job_manager
from server.jobs.runner import Progress, expect
from server.runs import published
from server.shapes import WholeDraft, posted
from server.steering import steering_of
from server.storage.contracts import new_id

OPENING = PRESETS[0]
LIVE_LIMIT_S = 3.0
_HOLD_S = 1.0  # then the browser gets the check alone, and follows the job
_SIMULATING = 0.95  # of the progress bar; drawing takes the rest

Answer = dict[str, Any]

_opening_answer: Answer = {}


def live_routes() -> flask.Blueprint:
    routes = flask.Blueprint("live", __name__)
    job_manager().offer(check_and_run)
    routes.add_url_rule("/opening", "opening", _opening)
    routes.add_url_rule(
        "/check", "check", lambda: {"check": _checked(posted(WholeDraft))[1]}, methods=["POST"]
    )
    routes.add_url_rule("/live", "live", lambda: _live(posted(WholeDraft)), methods=["POST"])
    return routes


def scheduled(scenario: Scenario, progress: Progress) -> Result:
    expect(estimated_seconds(scenario))
    return simulate(
        scenario, lambda done: progress(done * _SIMULATING, f"Scheduling: {done:.0%}".replace("%", " %"))
    )


def outcome_of(result: Result) -> Answer:
    known = {"key": fingerprint(result.scenario), "title": title_of(result.scenario)}
    return {**known, "steering": steering_of(result), **published(result)}


def check_and_run(request: dict[str, Any], progress: Progress) -> Answer:
    scenario, check = _checked(request["draft"])
    if scenario is None or check["too_slow_for_live"]:
        return {"check": check}
    return {"check": check, **outcome_of(scheduled(scenario, progress))}


def _live(draft: Draft) -> Answer:
    """It is a job like any other, so the cap on jobs and the time limit hold on both back ends."""
    manager, job_id = job_manager(), new_id()
    manager.submit(job_id, check_and_run, {"draft": draft})
    news = manager.news(job_id, _HOLD_S)
    if "outcome" in news:
        answer = news["outcome"]
    else:
        answer = {"check": (check := _checked(draft)[1])}
        if check["key"] and not check["too_slow_for_live"]:
            if not is_final(news):
                return {**answer, "job": job_id}
            answer["message"] = news["message"]
    manager.withdraw(job_id)
    return answer


def _checked(draft: Draft) -> tuple[Scenario | None, Answer]:
    """With what is wrong with the draft, or else the key by which a result is known to match it."""
    try:
        scenario = scenario_of(draft)
    except InputError as error:
        marks = marks_of(error.problems, draft)
        return None, {"key": None, "marks": marks, "names": names_of(marks)}
    return scenario, _passed(scenario)


def _passed(scenario: Scenario) -> Answer:
    automatic = scenario.controller.model_copy(update={"weights": "auto"})
    return {
        "key": fingerprint(scenario),
        "marks": [],
        "too_slow_for_live": estimated_seconds(scenario) > LIVE_LIMIT_S,
        "hints": period_hints(scenario),
        "idle_weights": why_weights_are_idle(scenario),
        "auto_weights": dict(weights_of(scenario.model_copy(update={"controller": automatic}))),
    }


def _opening() -> Answer:
    """Ready-made for as long as the store has its run. Without one, the browser asks as for any edit."""
    with suppress(InputError):
        backend().temporary.get(_opening_answer.get("run"))
        return _opening_answer
    with suppress(InputError):
        request = {"draft": draft_of(preset(OPENING))}
        _opening_answer.update(job_manager().answer(check_and_run, request, _HOLD_S))
        return _opening_answer
    return {}
