"""Which of a result's series are drawn, in which panel and how."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from loadsched_core.arrays import Floats
from loadsched_core.reporting.charts import style
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario

POWER, CHARGE, BALANCE, TIMELINE = "y", "y2", "y3", "y4"  # each panel's y axis
Ranges = dict[str, tuple[float, float]]  # by panel


class Curve(NamedTuple):
    uid: str  # how the page's script and style sheet find it
    name: str
    panel: str
    values: Floats
    look: dict[str, Any]
    unit: str = "kW"


def curves_of(result: Result) -> list[Curve]:
    return [*_power_curves(result), *_battery_curves(result), *_unbalanced_curves(result)]


def ranges_of(scenario: Scenario, curves: list[Curve]) -> Ranges:
    """Taken over the whole run, so that playing and zooming do not rescale a panel."""
    limit_kw = 0 if scenario.battery.is_absent else scenario.battery.power_kw
    extents = {POWER: [0.0], CHARGE: [0.0, 100.0], BALANCE: [-limit_kw, limit_kw]}
    for curve in curves:
        extents[curve.panel] += [float(curve.values.min()), float(curve.values.max())]
    ranges: Ranges = {TIMELINE: (len(scenario.loads) - 0.5, -0.5)}
    for panel, values in extents.items():
        margin = (max(values) - min(values) or 1) * 0.05
        ranges[panel] = (min(values) - (0 if panel == POWER else margin), max(values) + margin)
    return ranges


def _power_curves(result: Result) -> Iterator[Curve]:
    # The sun's shading goes behind the loads, and its line before them.
    backdrop = {
        **_area(style.SUN, 0.14, width=0),
        "hoverinfo": "skip",
        "hovertemplate": "",
        "showlegend": False,
    }
    yield Curve("sunshade", "", POWER, result.generation_kw, backdrop)
    if result.base_demand_kw.any():
        yield Curve("base", "Base demand", POWER, result.base_demand_kw, _layer(style.BASE_DEMAND))
    names = [load.name for load in result.scenario.loads]
    coloured = len(style.LOAD_COLOURS)
    for index, name in enumerate(names[:coloured]):
        yield Curve(
            f"load{index}", name, POWER, result.load_power_kw[index], _layer(style.load_colour(index))
        )
    if others := names[coloured:]:
        name = f"{len(others)} other loads" if others[1:] else others[0]
        yield Curve(
            "others", name, POWER, result.load_power_kw[coloured:].sum(axis=0), _layer(style.OTHER_LOADS)
        )
    yield Curve("demand", "Total demand", POWER, result.load_kw, {"line": {"color": style.INK, "width": 1.1}})
    if result.forecast_kw is not None:
        dashed = {"line": {"color": style.FORECAST, "width": 1.4, "dash": "5px,3px"}}
        yield Curve("forecast", "Forecast", POWER, result.forecast_kw, dashed)
    yield Curve(
        "sun", "Generation", POWER, result.generation_kw, {"line": {"color": style.SUN, "width": 1.6}}
    )


def _battery_curves(result: Result) -> Iterator[Curve]:
    if not result.scenario.battery.is_absent:
        look = {"line": {"color": style.BATTERY, "width": 2}}
        yield Curve("soc", "State of charge", CHARGE, result.soc * 100, look, "%")
        yield Curve("battery", "Battery power", BALANCE, result.battery_kw, _area(style.BATTERY, 0.2))


def _unbalanced_curves(result: Result) -> Iterator[Curve]:
    """What the battery did not take or give. These would dwarf its own power, so only hover tells."""
    drawn = result.scenario.battery.is_absent
    for uid, name, values, colour in (
        ("spilled", "Spilled", result.spilled_kw, style.SUN),
        ("shortfall", "Shortfall", -result.shortfall_kw if drawn else result.shortfall_kw, style.FAULT),
    ):
        if drawn:
            yield Curve(uid, name, BALANCE, values, _area(colour, 0.25))
        elif values.any():
            yield Curve(
                uid, name, POWER, values, {"line": {"color": colour, "width": 0}, "showlegend": False}
            )


def _area(colour: str, opacity: float, width: float = 1.2) -> dict[str, Any]:
    return {
        "line": {"color": colour, "width": width},
        "fill": "tozeroy",
        "fillcolor": style.translucent(colour, opacity),
    }


def _layer(colour: str) -> dict[str, Any]:
    return {
        "stackgroup": "loads",
        "line": {"color": colour, "width": 0},
        "fillcolor": style.translucent(colour, 0.8),
    }
