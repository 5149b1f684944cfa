"""The look that all charts share. Text and grid colours follow the page's theme through view.css."""

from __future__ import annotations

import html
from typing import Any

from loadsched_core.scenario.run_clock import Clock

Figure = dict[str, Any]  # Plotly's JSON form; building graph objects would take longer than the simulation

# Mid-tones that show on both themes. Neighbours, which touch when stacked, differ in lightness as well as
# hue, so that they stay apart for colour-blind readers. Amber is kept for the sun and red for faults.
LOAD_COLOURS = (
    "#2f6fb7", "#5fc2a4", "#b0548f", "#8ec6ee", "#8a6d3b", "#e6a1b4",
    "#1f7a5a", "#a79be0", "#a9b549", "#6d3d86", "#9ee7b6", "#92310c",
    "#009eb6", "#e7c2ff", "#aa926d", "#615531", "#559e55", "#31616d",
    "#6d86db", "#923d61", "#ce7992", "#24e7f3", "#796d92", "#49aaf3",
    "#0c559e", "#9e9200", "#616d00", "#9e6dc2", "#ff9e6d", "#61866d",
)  # fmt: skip
OTHER_LOADS = "#98a1ab"
BASE_DEMAND = "#bdb8ad"
FORECAST = "#c0651b"
SUN = "#e39b00"
INK = "#1c242d"
SOFT_INK = "#565f6a"
GRID = "#e9e7e1"
BATTERY = "#12808e"
IMPORT = "#8581cc"
EXPORT = "#e9c066"
CURTAILED = "#d9733f"
PRICE = "#8a5fb0"
FAULT = "#d6402f"
FAILURE_MARK = {"symbol": "x", "size": 10, "color": FAULT, "line": {"color": "#ffffff", "width": 1}}
FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif'

CONFIG = {"displayModeBar": False, "showSendToCloud": False, "responsive": True, "showTips": False}


def load_colour(index: int) -> str:
    return LOAD_COLOURS[index % len(LOAD_COLOURS)]


def translucent(colour: str, opacity: float) -> str:
    """
    >>> translucent("#ff8000", 0.5)
    'rgba(255,128,0,0.5)'
    """
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def label(text: str, longest: int = 40) -> str:
    """A user's text for a chart, where Plotly would otherwise render tags, templates and TeX."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return html.escape(short, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def base_layout(**layout: Any) -> dict[str, Any]:
    return {
        "font": {"family": FONT, "size": 12, "color": SOFT_INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 44, "r": 12, "t": 22, "b": 24},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "x unified",
        "hoverlabel": {"bgcolor": "#ffffff", "bordercolor": GRID, "font": {"color": INK}, "namelength": -1},
        **layout,
    }


def axis(**settings: Any) -> dict[str, Any]:
    return {"gridcolor": GRID, "zerolinecolor": GRID, **settings}


def time_axis(clock: Clock, with_days: bool = True, **settings: Any) -> dict[str, Any]:
    """A date axis that reads as `Clock.label` does, with seconds once zoomed in."""
    time = "%-H:%M" if clock.is_elapsed else "%H:%M"
    day = "day %-j" if clock.is_elapsed else "%-d %b"
    prefix = f"{day}, " if clock.spans_days and with_days else ""
    stops = [
        {"dtickrange": [None, 999], "value": f"{time}:%S.%L"},
        {"dtickrange": [1000, 59_999], "value": f"{time}:%S"},
        {"dtickrange": [60_000, 86_399_999], "value": prefix + time},
        {"dtickrange": [86_400_000, None], "value": day if with_days else time},
    ]
    return axis(
        type="date",
        tickformatstops=stops,
        hoverformat=f"{prefix}{time}:%S",
        tickangle=0,
        spikedash="solid",
        spikethickness=1,
        **settings,
    )


def panel_title(text: str, top: float) -> dict[str, Any]:
    return {
        "text": text,
        "xref": "paper",
        "yref": "paper",
        "x": 0,
        "y": top,
        "xanchor": "left",
        "yanchor": "bottom",
        "borderpad": 1,
        "showarrow": False,
    }


def shaded(start: Any, end: Any) -> dict[str, Any]:
    box = {"type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    return {**box, "fillcolor": translucent(BATTERY, 0.12), "line": {"width": 0}}
