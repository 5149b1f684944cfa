"""A place that takes a series: an upload, pasted values or an example year."""

from __future__ import annotations

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import (
    attributes,
    button,
    by_pointer,
    folded,
    message_area,
    upload,
)
from layouts.ids import SlotIds
from layouts.job import job_status

FOLLOWERS = ("demand", "forecast")  # they may be another column of the generation's file
_WANTED = {
    "generation": "power or weather: CSV, Excel or JSON",
    "demand": "demand: CSV, Excel, JSON or XML",
    "forecast": "the forecast: CSV, Excel or JSON",
    "import_price": "import prices: CSV, Excel, JSON or XML",
    "export_price": "export prices: CSV, Excel, JSON or XML",
}
_WEATHER_SITES = {
    "PVGIS": "https://re.jrc.ec.europa.eu/pvg_tools/en/tools.html",
    "NSRDB": "https://nsrdb.nlr.gov/",
}


def series_slot(slot: str, when: str | None) -> Component:
    parts, shown_when = SlotIds(slot), attributes(data_when=when)
    # The generation's upload shows beside a synthetic sky too, which a file then replaces.
    wanted = f"a file of {_WANTED[slot]}"
    return html.Div(
        [
            html.P(id=parts.held, className="held", **shown_when),
            html.P(className="error", role="alert"),
            upload(
                parts.upload,
                button(by_pointer(f"Drop or choose {wanted}", f"Choose {wanted}"), look="dropzone"),
                parts.message,
            ),
            *([button("Use an example year", ids.EXAMPLE_YEAR, "quiet")] if slot == "generation" else []),
            *(
                [button("Use another column of the generation's file", parts.same_file, "quiet")]
                if slot in FOLLOWERS
                else []
            ),
            dcc.Store(id=parts.received),
            job_status(parts.job),
            message_area(parts.message),
            html.Div(id=parts.reading, className="stack reading"),
            _paste_box(parts),
        ],
        className="stack slot",
        **attributes(data_place=f"series.{slot}"),
        **({} if slot == "generation" else shown_when),
    )


def weather_sources() -> Component:
    pvgis, nsrdb = (
        html.A(name, href=url, target="_blank", rel="noreferrer") for name, url in _WEATHER_SITES.items()
    )
    advice = "For your own place, download a typical year (TMY) as CSV from "
    return html.P([advice, pvgis, " or ", nsrdb, "."], className="small")


def year_offer(advice: str, look: str = "") -> Component:
    """Ways to a year of generation. series.css shows those that suit the present one."""
    ways = {
        "own-year": "Use the whole file",
        "example-year": "Use example weather",
        "no-pv": "A year with no PV",
    }
    buttons = (button(text, look=way) for way, text in ways.items())
    return html.Div([html.P(advice), *buttons], className=f"year-offer {look}".strip())


def _paste_box(parts: SlotIds) -> Component:
    return folded(
        "Paste values, or get a template",
        html.Label("Times and values, or values alone", htmlFor=parts.pasted, className="small"),
        dcc.Textarea(id=parts.pasted, rows=4, spellCheck=False),
        html.Div(
            [button("Read these", parts.read_pasted), button("Download a template", parts.template, "quiet")],
            className="row",
        ),
        *([weather_sources()] if parts.slot == "generation" else []),
    )
