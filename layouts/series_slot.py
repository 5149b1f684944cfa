"""A place that takes a series: upload or paste, then how the file was understood, open to correction."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from layouts.controls import (
    attributes,
    button,
    dropdown,
    folded,
    graph,
    labelled,
    message_area,
    text_input,
    upload,
)
from layouts.ids import SlotIds
from layouts.job import job_status
from loadsched_core.formatting import short_date
from loadsched_core.readers import Reading, ReadOptions
from loadsched_core.reporting.charts.series_preview import preview_figure
from loadsched_core.scenario.declaration import About, declarations
from loadsched_core.scenario.typed import to_text

_WANTED = {
    "generation": "solar power or irradiance",
    "demand": "the base demand",
    "forecast": "the forecast",
    "import_price": "import prices",
    "export_price": "export prices",
}
_USUAL_OPTIONS = ("column", "unit", "plant_kw", "first_day", "last_day", "peak_kw")


def series_slot(slot: str, when: str | None) -> Component:
    ids = SlotIds(slot)
    shown_when = attributes(data_when=when)
    prompt = f"Drop or choose a file of {_WANTED[slot]}: CSV, Excel or JSON"
    # The generation's upload shows beside a synthetic sky too, which a file then replaces.
    return html.Div(
        [
            html.P(id=ids.held, className="held", **shown_when),
            html.P(className="error", role="alert"),
            upload(ids.upload, button(prompt, look="dropzone"), ids.message),
            *(
                [button("Use another column of the generation's file", ids.same_file, "quiet")]
                if slot != "generation"
                else []
            ),
            dcc.Store(id=ids.received),
            job_status(ids.job),
            message_area(ids.message),
            html.Div(id=ids.reading, className="stack reading"),
            _paste_box(ids),
        ],
        className="stack slot",
        **attributes(data_place=f"series.{slot}"),
        **({} if slot == "generation" else shown_when),
    )


def _paste_box(ids: SlotIds) -> Component:
    return folded(
        "Paste values, or get a template",
        html.Label("Times and values, or values alone", htmlFor=ids.pasted, className="small"),
        dcc.Textarea(id=ids.pasted, rows=4, spellCheck=False),
        html.Div(
            [button("Read these", ids.read_pasted), button("Download a template", ids.template, "quiet")],
            className="row",
        ),
    )


def reading_panel(slot: str, reading: Reading, chosen: Mapping[str, str]) -> list[Component]:
    """`chosen` holds the options that the user set. The others show what was worked out, as placeholders."""
    ids, asked = SlotIds(slot), {question.option: question for question in reading.questions}
    understood, choices = reading.understood.to_dict(), _choices(reading)
    fields = {}
    for name, about in declarations(ReadOptions).items():
        if name in asked:
            about, picks = replace(about, help=_without_flags(asked[name].text)), asked[name].choices
            fields[name] = _option(ids.option(name), about, picks, chosen.get(name), None, "question")
        elif name in chosen or _matters(name, reading):
            fields[name] = _option(
                ids.option(name), about, choices.get(name), chosen.get(name), understood.get(name)
            )
    facts = [part for label, text in reading.facts().items() for part in (html.Dt(label), html.Dd(text))]
    return [
        html.Div([fields.pop(name) for name in asked], className="fields"),
        graph(preview_figure(reading.preview()), 140, "The values of the whole file against time"),
        *_offers(slot, reading),
        html.Dl(facts, className="facts"),
        html.Ul([html.Li(_without_flags(note)) for note in reading.notes], className="repairs"),
        html.Div(
            [fields.pop(name) for name in _in_sight(reading, chosen) if name in fields], className="fields"
        ),
        folded("Correct the times or numbers", html.Div(list(fields.values()), className="fields")),
    ]


def _in_sight(reading: Reading, chosen: Mapping[str, str]) -> tuple[str, ...]:
    """The rest are folded away."""
    return (*_USUAL_OPTIONS, "shift_h") if "shift_h" in chosen or reading.may_be_utc else _USUAL_OPTIONS


def _offers(slot: str, reading: Reading) -> Iterator[Component]:
    """Likely next steps, which assets/series.js takes."""
    if reading.may_be_utc:
        data = attributes(data_slot=slot, data_day=str(reading.understood.first_day))
        yield button("Shift from UTC to this device's time zone", look="offer zone", **data)
    if slot == "generation" and (column := reading.demand_column):
        yield button(f"Use “{column}” as base demand", look="offer demand", **attributes(data_column=column))


def _without_flags(text: str) -> str:
    """The readers name each option for the command line too."""
    return re.sub(r" \(--[a-z-]+\)", "", text)


def _choices(reading: Reading) -> dict[str, Mapping[str, str]]:
    days = {day.isoformat(): short_date(day, with_year=True) for day in reading.days}
    return {"first_day": days, "last_day": days, **reading.choices}


def _matters(option: str, reading: Reading) -> bool:
    if option in ("first_day", "last_day"):
        return len(reading.days) > 1
    if option in ("plant_kw", "sheet", "step_s", "energy"):
        return getattr(reading.understood, option) is not None
    return True


def _option(
    id: dict[str, Any],
    about: About,
    choices: Mapping[str, str] | None,
    chosen: str | None,
    understood: Any,
    look: str = "",
) -> Component:
    worked_out = to_text(understood, about)
    if choices:
        picks = {**choices, chosen: choices.get(chosen, chosen)} if chosen else choices
        control = dropdown(
            id, picks, chosen, clearable=True, placeholder=choices.get(worked_out, worked_out) or "Choose…"
        )
    else:
        control = text_input(id, chosen or "", worked_out, on_leaving=True)
    return labelled(id, about, control, look)
