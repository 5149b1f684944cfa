"""The load table: appliances, import, export, paste, and the transient preview."""

from __future__ import annotations

from typing import Any

from dash import Input, Output, State, dcc, no_update

from callbacks.wiring import on_server, patch_output, shared, upload_of, uploaded_bytes
from layouts import ids
from layouts.controls import graph, notice
from loadsched_core import InputError
from loadsched_core.drafts import LOAD_FIELDS, Draft, readable_loads, with_block
from loadsched_core.formatting import counted
from loadsched_core.presets.appliances import APPLIANCES
from loadsched_core.readers import loads_csv, read_pasted_loads
from loadsched_core.reporting.charts.pulse_preview import pulse_figure
from server.drafts import needs_longer_horizon
from server.parsing import loads_in


def register() -> None:
    message, draft = shared(ids.LOADS_MESSAGE, "children"), State(ids.DRAFT, "data")
    on_server(add_appliance, patch_output(), message, Input(ids.ADDED_APPLIANCE, "data"), draft)
    on_server(import_loads, patch_output(), message, *upload_of(ids.IMPORT_LOADS))
    on_server(paste_loads, patch_output(), message, Input(ids.PASTED_LOADS, "data"))
    on_server(export_loads, shared(ids.DOWNLOAD), Input(ids.EXPORT_LOADS, "n_clicks"), draft)
    on_server(
        preview_transients, Output(ids.TRANSIENT_PREVIEW, "children"), Input(ids.PREVIEWED_LOAD, "data")
    )


def add_appliance(wanted: dict[str, Any], draft: Draft) -> tuple[Any, ...]:
    appliance = APPLIANCES[wanted["name"]]
    row = {"name": wanted["name"], **appliance.cells}
    said = f"{wanted['name']}: it {appliance.about}. These values are typical, so type your own over them."
    if needs_longer_horizon(draft, row):
        said += " The horizon was too short for its minimum times, and is now auto."
        return {"added": row, "fields": {"controller.horizon": "auto"}}, notice(said)
    return {"added": row}, notice(said)


def import_loads(contents: str, name: str) -> tuple[Any, ...]:
    try:
        rows, notes = loads_in(uploaded_bytes(contents), name)
    except InputError as error:
        return no_update, notice(f"Nothing was imported. {error}", "bad"), None
    return (
        {"loads": rows},
        notice(" ".join([f"Imported {counted(len(rows), 'load')} from {name}.", *notes])),
        None,
    )


def paste_loads(pasted: dict[str, Any]) -> tuple[Any, ...]:
    try:
        rows, notes, has_headings = read_pasted_loads(pasted["text"], pasted["column"], pasted["columns"])
    except InputError as error:
        return no_update, notice(f"Nothing was pasted. {error}", "bad")
    loads = with_block(pasted["loads"], pasted["row"], rows, has_headings)
    return {"loads": loads, "isPasted": True}, [notice(note) for note in notes]


def export_loads(_: int, draft: Draft) -> Any:
    rows = draft["loads"] or [dict.fromkeys(LOAD_FIELDS, "")]  # the headings alone serve as a template
    return dcc.send_string(loads_csv(rows), "loads.csv")


def preview_transients(chosen: dict[str, Any]) -> Any:
    try:
        figure = pulse_figure(readable_loads([chosen["row"]])[0], chosen["number"])
    except InputError:
        return notice("The preview needs a valid power and transients.")
    return graph(figure, 150, "The load's power when switched on and off again")
