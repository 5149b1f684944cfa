"""A result's charts: power, state of charge, battery power and the on/off timeline, on one time axis."""

from __future__ import annotations

from typing import Any, NamedTuple

from loadsched_core.reporting.charts import style
from loadsched_core.reporting.charts.curves import (
    BALANCE,
    CHARGE,
    POWER,
    TIMELINE,
    Ranges,
    curves_of,
    ranges_of,
)
from loadsched_core.reporting.charts.traces import BUCKETS, Window, traces_in
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock

_TITLE_PX = 26
_TICKS_PX = 18
_MOST_TICKS = {POWER: 6, CHARGE: 5, BALANCE: 6}


class Panel(NamedTuple):
    axis: str
    title: str
    height_px: int  # nominal: the page stretches all panels alike


def whole_run(result: Result, buckets: int = BUCKETS) -> dict[str, Any]:
    """The `layout`, with all that `traces_in` gives."""
    curves = curves_of(result)
    ranges = ranges_of(result.scenario, curves)
    window = Window(0, float(result.time_s[-1]), buckets)
    return {"layout": _layout(result.scenario, ranges, window), **traces_in(window, result, curves, ranges)}


def zoomed(result: Result, start_s: float, end_s: float) -> dict[str, Any]:
    """The same traces for a part of the run, in finer detail."""
    curves = curves_of(result)
    return traces_in(Window(start_s, end_s), result, curves, ranges_of(result.scenario, curves))


def timeline_height_px(scenario: Scenario) -> int:
    loads = len(scenario.loads)
    return loads * (17 if loads <= 8 else 13)


def _panels(scenario: Scenario) -> list[Panel]:
    power = Panel(POWER, "<b>Generation and demand</b>, kW", 190)
    timeline = Panel(TIMELINE, "<b>What runs when</b>", timeline_height_px(scenario))
    if scenario.battery.is_absent:
        balance = Panel(BALANCE, "<b>No battery</b>: spilled above zero, shortfall below, kW", 130)
        return [power._replace(height_px=260), balance, timeline]
    charge = Panel(CHARGE, "<b>State of charge</b>, % (band shaded)", 88)
    return [power, charge, Panel(BALANCE, "<b>Battery power</b>, kW (positive is charging)", 88), timeline]


def _layout(scenario: Scenario, ranges: Ranges, window: Window) -> dict[str, Any]:
    clock = Clock.of(scenario)
    span = [clock.iso(window.start_s), clock.iso(window.end_s)]
    layout = style.base_layout(
        margin={"l": 44, "r": 18, "t": 22, "b": 4},
        hoversubplots="axis",
        annotations=[],
        # Anchored above the timeline, so that the times stay in sight however many loads there are.
        xaxis=style.time_axis(clock, anchor=BALANCE, range=span, minallowed=span[0], maxallowed=span[1]),
    )
    for panel, domain in _stacked(_panels(scenario)):
        settings = _timeline_axis(scenario) if panel.axis == TIMELINE else {"nticks": _MOST_TICKS[panel.axis]}
        layout[panel.axis.replace("y", "yaxis")] = style.axis(
            domain=domain, range=ranges[panel.axis], fixedrange=True, **settings
        )
        layout["annotations"].append(style.panel_title(panel.title, domain[1]))
    return layout


def _stacked(panels: list[Panel]) -> list[tuple[Panel, tuple[float, float]]]:
    """Each panel with its share of the height, from the top down."""
    gaps = [0, *(_TITLE_PX + _TICKS_PX * (panel.axis == TIMELINE) for panel in panels[1:])]
    total = left = sum(gaps) + sum(panel.height_px for panel in panels)
    placed = []
    for panel, gap in zip(panels, gaps, strict=True):
        left -= gap + panel.height_px
        placed.append((panel, (left / total, (left + panel.height_px) / total)))
    return placed


def _timeline_axis(scenario: Scenario) -> dict[str, Any]:
    return {
        "tickvals": list(range(len(scenario.loads))),
        "ticktext": [style.label(load.name, 24) for load in scenario.loads],
        "ticklabelposition": "inside",
        "ticklabeloverflow": "allow",
        "tickfont": {"size": 11 if len(scenario.loads) <= 8 else 10},
        "zeroline": False,
    }
