"""Runs kept for comparison. The browser holds each as a name and a draft; assets/kept.js lists them."""

from __future__ import annotations

from typing import Any

from dash import Input, State, no_update

from callbacks.wiring import in_browser, on_server, shared
from layouts import ids
from loadsched_core import InputError, Scenario
from server.drafts import draft_of, fingerprint, scenario_of
from server.runs import stored_run
from server.studies import telling_name, unused_name

MAX_KEPT = 20

Kept = dict[str, Any]


def register() -> None:
    on_server(keep, shared(ids.KEPT), Input(ids.RUN_TO_KEEP, "data"), State(ids.KEPT, "data"))
    in_browser("kept.show", *(Input(store, "data") for store in (ids.KEPT, ids.CHECK, ids.RUN_JOB.outcome)))


def kept_run(name: str, scenario: Scenario) -> Kept:
    return {"name": name, "key": fingerprint(scenario), "draft": draft_of(scenario), "ticked": True}


def keep(wanted: dict[str, Any], kept: list[Kept] | None) -> Any:
    """Add the run that Explore shows, or a draft."""
    kept = kept or []
    try:
        scenario = stored_run(wanted["run"]).scenario if "run" in wanted else scenario_of(wanted["draft"])
    except InputError as error:
        raise InputError(f"Nothing was kept. {error.problems[0].message}") from None
    if any(each["key"] == fingerprint(scenario) for each in kept):
        return no_update
    if len(kept) >= MAX_KEPT:
        raise InputError(f"{MAX_KEPT} runs are kept, which is the limit. Remove one on the Compare page.")
    name = unused_name(telling_name(scenario, kept), [each["name"] for each in kept])
    return [*kept, kept_run(name, scenario)]
