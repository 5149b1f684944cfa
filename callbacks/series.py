"""Uploads of a series: storing the file, reading it in the background, and taking corrections."""

from __future__ import annotations

from typing import Any

from dash import ALL, Input, State, dcc

from callbacks.jobs import Progress, register_job
from callbacks.wiring import in_browser, on_server, shared, upload_of, uploaded_bytes
from layouts import ids
from layouts.controls import notice
from layouts.ids import SlotIds
from layouts.reading_panel import reading_panel
from layouts.series_slot import FOLLOWERS
from loadsched_core.drafts import SLOTS
from loadsched_core.readers import price_template, series_template
from server.storage.temporary import Expired
from server.uploads import (
    PURPOSES,
    Site,
    example_file,
    held_of,
    kept_in_step,
    read_at_site,
    series_from,
    shares_days,
    stored_file,
)

_FILE_EXPIRED = "The server no longer has this file. Upload it again to pick other days or columns."


def register() -> None:
    for name in SLOTS:
        _register_slot(SlotIds(name))
    on_server(take_example, shared(SlotIds("generation").received), Input(ids.EXAMPLE_YEAR, "n_clicks"))


def _register_slot(slot: SlotIds) -> None:
    received, name = shared(slot.received), State(slot.held, "id")
    register_job(slot.job, read_file)
    on_server(take_upload, received, *upload_of(slot.upload))
    on_server(
        take_text,
        received,
        Input(slot.read_pasted, "n_clicks"),
        State(slot.pasted, "value"),
    )
    send = send_price_template if PURPOSES.get(slot.slot) == "price" else send_template
    on_server(send, shared(ids.DOWNLOAD), Input(slot.template, "n_clicks"))
    in_browser("series.readNew", Input(slot.received, "data"), name)
    in_browser("series.correct", Input(slot.option(ALL), "value"), name)
    in_browser("series.pickDay", Input(slot.preview(ALL), "clickData"), name)
    if slot.slot in FOLLOWERS:
        in_browser("series.useSameFile", Input(slot.same_file, "n_clicks"), name)


def take_upload(contents: str, name: str) -> tuple[Any, ...]:
    return stored_file(uploaded_bytes(contents), name), None


def take_text(_: int, text: str | None) -> dict[str, Any]:
    return stored_file((text or "").encode(), "Pasted values")


def send_template(_: int) -> Any:
    return dcc.send_string(series_template(), "power-template.csv")


def send_price_template(_: int) -> Any:
    return dcc.send_string(price_template(), "price-template.csv")


def take_example(_: int) -> dict[str, Any]:
    return example_file()


def read_file(request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """A `panel` on how the file was understood and, with nothing left to ask, a `patch` that uses it."""
    slot, file, site = request["slot"], request["file"], Site.of(request)
    progress(0.1, f"Reading {file['name']}…")
    try:
        file, reading, site = read_at_site(slot, file, site)
    except Expired:
        return {"file": file, "panel": notice(_FILE_EXPIRED), "patch": None}
    panel = reading_panel(slot, reading, file, shares_days(reading, site.sun))
    outcome: dict[str, Any] = {"file": file, "panel": panel, "patch": None}
    if request["adopt"] and not reading.questions:
        series = series_from(reading, file)
        held = held_of(series, file, reading)
        # In one patch, so that neither a run nor Undo ever sees them on different days.
        moved = kept_in_step(request["others"], request["before"], site._replace(sun=held))
        outcome["patch"] = {"fields": dict(filter(None, [SLOTS[slot].when])), "series": {slot: held, **moved}}
        outcome["zone"] = site.zone.key if site.zone else ""
    return outcome
