"""How an uploaded file was understood, open to correction."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from layouts.controls import (
    YES_OR_NO,
    attributes,
    button,
    dropdown,
    folded,
    graph,
    labelled,
    notice,
    segmented,
    text_input,
)
from layouts.ids import SlotIds
from layouts.series_slot import weather_sources, year_offer
from loadsched_core.formatting import short_date
from loadsched_core.readers import Reading, ReadOptions
from loadsched_core.readers.cells.units import is_solar
from loadsched_core.readers.options import ARRAY_OPTIONS
from loadsched_core.readers.prices.reading import PriceReading
from loadsched_core.readers.series.days import YEAR_DAYS
from loadsched_core.reporting.charts.series_preview import preview_figure
from loadsched_core.scenario.declaration import About, declarations
from loadsched_core.scenario.typed import to_text

_IN_SIGHT = ("plant_kw", "tilt", "azimuth", "first_day", "last_day", "column", "unit", "peak_kw", "behind_pv")
_ONLY_IF_IN_EFFECT = ("plant_kw", "sheet", "step_s", "energy", "gaps", "zone")
_NO_TILT = "How steep are the panels? A usual roof has 30. Until you say, no losses are counted."
_WHOLESALE = (
    "These look like a market's prices. Above, give the tax on them as a factor, and the rest of your "
    "price, with its tax, as the surcharge."
)
_IMPORT_ALONE = "This meter also exports, so its import leaves out the demand that your PV covered."
_LOADS_ON_TOP = "The table's loads come on top of this. Remove those that the meter already counts."
_NO_SEASONS = "A synthetic sky has no seasons. For this year, give a year's file under Sun, or:"


def reading_panel(slot: str, reading: Reading, file: Mapping[str, Any], has_sun: bool) -> list[Component]:
    """`has_sun` is for a generation of the same days."""
    chosen = file["options"]
    fields = _fields(SlotIds(slot), reading, chosen)

    def taken(*names: str) -> Component:
        return html.Div([fields.pop(name) for name in names if name in fields], className="fields")

    facts = [part for label, text in reading.facts().items() for part in (html.Dt(label), html.Dd(text))]
    clock = [name for name in ("zone", "shift_h") if name in chosen and not file.get("is_example")]
    return [
        taken(*(question.option for question in reading.questions), *["tilt"] * _wants_tilt(reading)),
        *([notice(_WHOLESALE)] if slot == "import_price" and _is_wholesale(reading) else []),
        *_preview(SlotIds(slot), reading, chosen),
        *_offers(slot, reading, has_sun),
        *([notice(_LOADS_ON_TOP, "with-loads")] if slot == "demand" else []),
        taken(*_IN_SIGHT, *["zone"] * reading.may_be_utc, *clock),
        html.Dl(facts, className="facts"),
        html.Ul([html.Li(_without_flags(note)) for note in reading.notes], className="repairs"),
        *([weather_sources()] if file.get("is_example") else []),
        *([folded("Place, losses and inverter", taken(*ARRAY_OPTIONS))] if reading.understood.tilt else []),
        folded("Correct the times or numbers", taken(*fields)),
    ]


def _fields(ids: SlotIds, reading: Reading, chosen: Mapping[str, str]) -> dict[str, Component]:
    """Those that the user did not set show what was worked out, as placeholders."""
    asked = {question.option: question for question in reading.questions}
    understood, choices = reading.understood.to_dict(), _choices(reading)
    fields = {}
    for name, about in declarations(ReadOptions).items():
        if name in asked:
            about, picks = replace(about, help=_without_flags(asked[name].text)), asked[name].choices
            fields[name] = _option(ids.option(name), about, picks, chosen.get(name), None, "question")
        elif name == "tilt" and _wants_tilt(reading):
            fields[name] = _option(
                ids.option(name), replace(about, help=_NO_TILT), None, None, None, "question"
            )
        elif name != "whole" and (name in chosen or _matters(name, reading)):
            picks = choices.get(name, {})
            fields[name] = _option(ids.option(name), about, picks, chosen.get(name), understood.get(name))
    return fields


def _wants_tilt(reading: Reading) -> bool:
    """A year of weather is there to decide on, which the rough rule without a tilt is not fit for."""
    understood = reading.understood
    return is_solar(understood.unit) and not understood.tilt and reading.days_spanned >= YEAR_DAYS


def _is_wholesale(reading: Reading) -> bool:
    return isinstance(reading, PriceReading) and not reading.questions and reading.is_wholesale


def _preview(ids: SlotIds, reading: Reading, chosen: Mapping[str, str]) -> Iterator[Component]:
    """A long file offers all of it or one day, which a click on the chart picks."""
    is_long = len(reading.days) > 2 and not isinstance(reading, PriceReading)
    if is_long or "whole" in chosen:
        part = "One day" if reading.understood.first_day == reading.understood.last_day else "Some days"
        extents = {"no": part, "yes": f"Whole file, {reading.days_spanned:,} days"}
        extent = segmented(
            ids.option("whole"), extents, "How much of the file to use", chosen.get("whole", "no")
        )
        yield html.Div(extent, className="has-a-year") if reading.days_spanned >= YEAR_DAYS else extent
    figure = preview_figure(reading.preview(), reading.days if is_long else ())
    yield graph(figure, 140, "The values of the whole file against time", ids.preview("file"))


def _offers(slot: str, reading: Reading, has_sun: bool) -> Iterator[Component]:
    """Likely next steps, which assets/form/series.js takes."""
    if reading.may_be_utc:
        yield button("Read its times as UTC", look="offer zone", **attributes(data_slot=slot))
    if slot == "generation" and (column := reading.demand_column):
        if column == reading.understood.column:
            yield button("This looks like consumption: move it to base demand", look="offer misplaced")
        else:
            data = attributes(data_column=column)
            yield button(f"Use “{column}” as base demand", look="offer demand", **data)
    if slot == "demand" and reading.days_spanned >= YEAR_DAYS:
        yield year_offer(_NO_SEASONS, "beside-a-sky")
    if has_sun and reading.understood.behind_pv is False:
        yield notice(_IMPORT_ALONE, "warn")
        yield button("Use import − export + generation as the demand", look="offer behind-pv")


def _without_flags(text: str) -> str:
    """The readers name each option for the command line too."""
    return re.sub(r" \(--[a-z-]+\)", "", text)


def _choices(reading: Reading) -> dict[str, Mapping[str, str]]:
    days = {day.isoformat(): short_date(day, with_year=True) for day in reading.days}
    return {"first_day": days, "last_day": days, "behind_pv": YES_OR_NO, **reading.choices}


def _matters(option: str, reading: Reading) -> bool:
    understood = reading.understood
    if option in ("first_day", "last_day"):
        return len(reading.days) > 1 and not understood.whole
    if option in ARRAY_OPTIONS:
        return is_solar(understood.unit) and (option == "tilt" or bool(understood.tilt))
    if option in (*_ONLY_IF_IN_EFFECT, "behind_pv"):
        return getattr(understood, option) is not None
    return option != "peak_kw" or not isinstance(reading, PriceReading)


def _option(
    id: dict[str, Any],
    about: About,
    choices: Mapping[str, str] | None,
    chosen: str | None,
    understood: Any,
    look: str = "",
) -> Component:
    worked_out = to_text(float(f"{understood:.5g}") if isinstance(understood, float) else understood, about)
    if choices:
        picks = {**choices, chosen: choices.get(chosen, chosen)} if chosen else choices
        control = dropdown(
            id, picks, chosen, clearable=True, placeholder=choices.get(worked_out, worked_out) or "Choose…"
        )
    else:
        control = text_input(id, chosen or "", worked_out, on_leaving=True)
    return labelled(id, about, control, look)
