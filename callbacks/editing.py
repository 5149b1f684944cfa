"""The draft, which assets/draft/editor.js owns: loading an example, and opening and saving scenario files."""

from __future__ import annotations

from typing import Any

from dash import Input, Output, State, dcc, no_update

from callbacks.wiring import in_browser, on_server, patch_output, shared, upload_of, uploaded_bytes
from layouts import ids
from layouts.controls import notice
from loadsched_core import InputError, Scenario
from loadsched_core.drafts import Draft
from loadsched_core.presets.new_sites import SITE_KINDS
from loadsched_core.reporting.exports import file_stem
from server.drafts import draft_of, saved_file
from server.parsing import draft_in, example_draft


def register() -> None:
    in_browser("editor.open", Input(ids.OPENING_DRAFT, "data"), on_load=True)
    in_browser("editor.takePatch", Input(ids.PATCH, "data"))
    in_browser("editor.switchLive", Input(ids.LIVE, "value"))
    message = shared(ids.FILE_MESSAGE, "children")
    on_server(
        load_example,
        patch_output(),
        Output(ids.EXAMPLE, "value"),
        message,
        Input(ids.EXAMPLE, "value"),
        running=[(Output(ids.EXAMPLE, "className"), "loading", "")],  # a year takes seconds to make
    )
    on_server(new_scenario, patch_output(), message, Input(ids.NEW_KIND, "data"))
    on_server(open_scenario, patch_output(), message, *upload_of(ids.OPEN_SCENARIO))
    on_server(
        save_scenario,
        shared(ids.DOWNLOAD),
        message,
        Input(ids.SAVE_SCENARIO, "n_clicks"),
        State(ids.DRAFT, "data"),
    )


def replacement(scenario: Scenario, typed: Any = None) -> dict[str, Any]:
    """The patch that puts a scenario in the form and runs it."""
    return {"draft": draft_of(scenario, typed), "run": True}


def load_example(name: str) -> tuple[Any, ...]:
    return {"draft": example_draft(name), "run": True}, None, None


def new_scenario(wanted: dict[str, Any]) -> tuple[Any, ...]:
    return replacement(SITE_KINDS[wanted["kind"]].scenario()), None


def open_scenario(contents: str, name: str) -> tuple[Any, ...]:
    try:
        return {"draft": draft_in(uploaded_bytes(contents)), "run": True}, None, None
    except InputError as error:
        return no_update, notice(f"{name} was not opened. {error}", "bad"), None


def save_scenario(_: int, draft: Draft) -> tuple[Any, ...]:
    try:
        scenario, text = saved_file(draft)
    except InputError as error:
        return no_update, notice(f"Nothing was saved. {error.problems[0].message}", "bad")
    return dcc.send_string(text, f"{file_stem(scenario.name)}.json"), None
