"""Charts of thinned curves, in panels on one time axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from loadsched_core.reporting.charts import style
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies.curves import Means

_GAP = 0.09  # of the height, for a panel's title


def common_clock(scenarios: Sequence[Scenario]) -> Clock:
    """Runs of different dates are laid over each other by their time of day, if all have one."""
    longest = max(scenarios, key=lambda each: (not each.calendar.is_dated, each.duration_s))
    return replace(Clock.of(longest), spans_days=any(Clock.of(each).spans_days for each in scenarios))


def title(name: str, unit: str, means: Means = None) -> str:
    return f"<b>{name}</b>, {f'{means} mean in ' if means else ''}{unit}"


def line(
    scenario: Scenario, clock: Clock, values: Sequence[float], panel: int, means: Means, **trace: Any
) -> dict[str, Any]:
    """A value stands at the end of its stretch, and a mean in the middle."""
    origin = (
        clock.calendar.origin
        if clock.is_elapsed or not scenario.calendar.is_dated
        else datetime.combine(clock.calendar.origin, scenario.calendar.origin.time())
    )
    step_s = scenario.decisions * scenario.steps.interval_s / len(values)
    return {
        "x0": clock.iso((origin - clock.calendar.origin).total_seconds() + (step_s / 2 if means else step_s)),
        "dx": step_s * 1000,
        "y": list(values),
        "yaxis": f"y{panel + 1}" if panel else "y",
        "mode": "lines" if len(values) > 1 else "markers",
        "showlegend": False,
        **trace,
    }


def stacked(clock: Clock, titles: Sequence[str], traces: list[dict[str, Any]]) -> style.Figure:
    """A panel for each title, from the top down."""
    layout = style.base_layout(
        hoversubplots="axis",
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": -0.07, "yanchor": "top", "traceorder": "normal"},
        xaxis=style.time_axis(clock, anchor=f"y{len(titles)}" if len(titles) > 1 else "y"),
        annotations=[],
    )
    height = (1 + _GAP) / len(titles)
    for panel, title in enumerate(titles):
        top = 1 - panel * height
        domain = [max(0.0, top - height + _GAP), top]
        axis = style.axis(domain=domain, fixedrange=True, nticks=6, rangemode="tozero", hoverformat=",.3~r")
        layout[f"yaxis{panel + 1}" if panel else "yaxis"] = axis
        layout["annotations"].append(style.panel_title(title, top))
    return {"data": traces, "layout": layout}
