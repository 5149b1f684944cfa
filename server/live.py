"""What the form asks of the server after each edit: a check of the draft and, if that is quick, its run."""

from __future__ import annotations

import functools
from typing import Any

import flask

from loadsched_core import InputError, Result, Scenario, simulate
from loadsched_core.control.cost import weights_of
from loadsched_core.control.effort import estimated_seconds
from loadsched_core.drafts import Draft, marks_of, names_of
from loadsched_core.presets import PRESETS, preset
from loadsched_core.reporting.pages.view import view_of
from loadsched_core.reporting.words.assumptions import title_of
from server.backend import backend
from server.drafts import fingerprint, scenario_of
from server.jobs.board import is_final
from server.jobs.choice import job_manager
from server.jobs.runner import Progress
from server.runs import published
from server.storage.contracts import new_id

OPENING = PRESETS[0]
LIVE_LIMIT_S = 3.0
_HOLD_S = 1.0  # then the browser gets the check alone, and follows the job
_SIMULATING = 0.95  # of the progress bar; drawing takes the rest

Answer = dict[str, Any]


def live_routes() -> flask.Blueprint:
    routes = flask.Blueprint("live", __name__)
    job_fn = job_manager().make_job_fn(check_and_run, progress=True)
    routes.add_url_rule("/opening", "opening", _opening)
    routes.add_url_rule("/check", "check", lambda: {"check": _checked(_posted())[1]}, methods=["POST"])
    routes.add_url_rule("/live", "live", lambda: _live(job_fn, _posted()), methods=["POST"])
    return routes


def scheduled(scenario: Scenario, progress: Progress) -> Result:
    return simulate(
        scenario, lambda done: progress(done * _SIMULATING, f"Scheduling: {done:.0%}".replace("%", " %"))
    )


def outcome_of(result: Result) -> Answer:
    return {**_named(result.scenario), **published(result)}


def check_and_run(request: dict[str, Any], progress: Progress) -> Answer:
    scenario, check = _checked(request["draft"])
    if scenario is None or check["too_slow_for_live"]:
        return {"check": check}
    return {"check": check, **outcome_of(scheduled(scenario, progress))}


def _posted() -> Draft:
    draft = flask.request.get_json()
    parts = {"fields": dict, "loads": list, "series": dict}
    if not isinstance(draft, dict) or not all(isinstance(draft.get(key), parts[key]) for key in parts):
        flask.abort(400)
    return draft


def _live(job_fn: Any, draft: Draft) -> Answer:
    """It is a job like any other, so the cap on jobs and the time limit hold on both back ends."""
    manager, job_id = job_manager(), new_id()
    manager.submit(job_id, job_fn, {"draft": draft})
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
        "auto_weights": dict(weights_of(scenario.model_copy(update={"controller": automatic}))),
    }


def _named(scenario: Scenario) -> Answer:
    return {"key": fingerprint(scenario), "title": title_of(scenario)}


def _opening() -> Answer:
    """The run is stored at each visit, since the store forgets."""
    answer, run = _solved_opening()
    return {**answer, "run": backend().temporary.put(run)}


@functools.cache
def _solved_opening() -> tuple[Answer, bytes]:
    result = simulate(scenario := preset(OPENING))
    return {"check": _passed(scenario), **_named(scenario), "view": view_of(result)}, result.to_bytes()
