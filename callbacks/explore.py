"""Checks each submitted draft, and runs it in the background. assets/explore.js shows the result."""

from __future__ import annotations

from typing import Any

from dash import Input, Output

from callbacks.jobs import Progress, register_job
from callbacks.wiring import in_browser, on_server
from layouts import ids
from loadsched_core import InputError, Result, Scenario, simulate
from loadsched_core.control.effort import estimated_seconds
from loadsched_core.drafts import marks_of, names_of
from loadsched_core.presets import preset
from loadsched_core.reporting.words.assumptions import title_of
from server.drafts import draft_of, fingerprint, scenario_of
from server.runs import published, stored_run

LIVE_LIMIT_S = 3.0
_SIMULATING = 0.95  # of the progress bar; drawing takes the rest


def register() -> None:
    register_job(ids.RUN_JOB, run_draft, rehearsal={"draft": draft_of(preset("paper_soc50")), "reuse": None})
    on_server(check_draft, Output(ids.CHECK, "data"), Input(ids.SUBMISSION, "data"))
    in_browser("editor.takeCheck", Input(ids.CHECK, "data"))


def check_draft(submission: dict[str, Any]) -> dict[str, Any]:
    """What is wrong with the draft, or else the key by which a result is known to match it."""
    try:
        scenario = scenario_of(submission["draft"])
    except InputError as error:
        marks = marks_of(error.problems, submission["draft"])
        return {"key": None, "marks": marks, "names": names_of(marks), "run": submission["run"]}
    too_slow = submission["live"] and _is_too_slow_for_live(scenario)
    return {"key": fingerprint(scenario), "marks": [], "too_slow_for_live": too_slow}


def run_draft(request: dict[str, Any], progress: Progress) -> dict[str, Any] | None:
    """Starts beside `check_draft`, not after it, so it leaves to that to say why nothing was run."""
    try:
        scenario = scenario_of(request["draft"])
    except InputError:
        return None
    if request.get("only_if_quick") and _is_too_slow_for_live(scenario):
        return None
    result = _earlier_run(request["reuse"], scenario) or simulate(
        scenario, lambda done: progress(done * _SIMULATING, f"Scheduling: {done:.0%}".replace("%", " %"))
    )
    return {"key": fingerprint(scenario), "title": title_of(scenario), **published(result)}


def _is_too_slow_for_live(scenario: Scenario) -> bool:
    return estimated_seconds(scenario) > LIVE_LIMIT_S


def _earlier_run(run_id: str | None, scenario: Scenario) -> Result | None:
    """Spares a long run from being repeated after a reload."""
    try:
        result = stored_run(run_id) if run_id else None
    except InputError:
        return None
    return result if result and result.scenario == scenario else None
