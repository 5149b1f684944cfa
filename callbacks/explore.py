"""Checks each submitted draft, runs it in the background, and shows the result."""

from __future__ import annotations

from typing import Any

from dash import Input, Output, State, no_update

from callbacks.jobs import Progress, register_job
from callbacks.wiring import in_browser, on_server
from layouts import ids
from loadsched_core import InputError, Result, Scenario, simulate
from loadsched_core.drafts import marks_of, names_of
from loadsched_core.effort import estimated_seconds
from loadsched_core.presets import preset
from loadsched_core.reporting.assumptions import title_of
from server.drafts import draft_of, fingerprint, scenario_of
from server.runs import published, stored_run

LIVE_LIMIT_S = 3.0
_SIMULATING = 0.95  # of the progress bar; drawing takes the rest


def register() -> None:
    job = ids.RUN_JOB
    register_job(job, run_draft, rehearsal={"draft": draft_of(preset("paper_soc50")), "reuse": None})
    check, outcome = Input(ids.CHECK, "data"), Input(job.outcome, "data")
    on_server(
        check_draft,
        Output(ids.CHECK, "data"),
        Output(job.request, "data"),
        Input(ids.SUBMISSION, "data"),
        State(job.request, "data"),
    )
    in_browser("explore.showMarks", check)
    in_browser("explore.showResult", Output(ids.RESULT_TITLE, "children"), outcome)
    in_browser(
        "explore.markStale", Output(ids.OUT_OF_DATE, "children"), check, outcome, Input(job.running, "data")
    )


def check_draft(submission: dict[str, Any], last_request: dict[str, Any] | None) -> tuple[Any, ...]:
    """What is wrong with the draft, and a request to run it if that is asked for or comes cheap."""
    draft, asked = submission["draft"], submission["run"]
    try:
        scenario = scenario_of(draft)
    except InputError as error:
        marks = marks_of(error.problems, draft)
        return {"key": None, "marks": marks, "names": names_of(marks), "run": asked}, no_update
    key = fingerprint(scenario)
    live = submission["live"] and key != (last_request or {}).get("key")
    too_slow = live and estimated_seconds(scenario) > LIVE_LIMIT_S
    request = {"draft": draft, "key": key, "reuse": submission["reuse"], "at": submission["at"]}
    return {"key": key, "marks": [], "too_slow_for_live": too_slow}, request if asked or (
        live and not too_slow
    ) else no_update


def run_draft(request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    scenario = scenario_of(request["draft"])
    result = _earlier_run(request["reuse"], scenario) or simulate(
        scenario, lambda done: progress(done * _SIMULATING, f"Scheduling: {done:.0%}".replace("%", " %"))
    )
    return {"key": fingerprint(scenario), "title": title_of(scenario), **published(result)}


def _earlier_run(run_id: str | None, scenario: Scenario) -> Result | None:
    """Spares a long run from being repeated after a reload."""
    try:
        result = stored_run(run_id) if run_id else None
    except InputError:
        return None
    return result if result and result.scenario == scenario else None
