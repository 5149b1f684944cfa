"""Which of a result's series are drawn, in which panel and how."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from loadsched_core.arrays import Floats
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.words.terms import terms_of
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock

POWER, CHARGE, BALANCE, TIMELINE, PRICE = "y", "y2", "y3", "y4", "y5"  # each panel's y axis
Ranges = dict[str, tuple[float, float]]  # by panel

_COARSE_SAMPLE_S = 300
_ROUNDING_KW = 1e-6


class Curve(NamedTuple):
    uid: str  # how the page's script and style sheet find it
    name: str
    panel: str
    values: Floats
    look: dict[str, Any]


def curves_of(result: Result) -> list[Curve]:
    scenario = result.scenario
    if scenario.connection:
        rest = [*_grid_curves(result), *_battery_curves(result), *_price_curves(result)]
    else:
        rest = [*_battery_curves(result)]
    curves = [*_power_curves(result), *rest, *_unbalanced_curves(result)]
    # A line from sample to sample would show a load as ramping up before it starts.
    if scenario.steps.sample_s >= _COARSE_SAMPLE_S and (scenario.grid or Clock.of(scenario).is_long):
        return [curve if curve.panel == CHARGE else _in_steps(curve) for curve in curves]
    return curves


def ranges_of(scenario: Scenario, curves: list[Curve]) -> Ranges:
    """Taken over the whole run, so that playing and zooming do not rescale a panel."""
    limit_kw = 0 if scenario.battery.is_absent else scenario.battery.power_kw
    extents = {POWER: [0.0], CHARGE: [0.0, 100.0], BALANCE: [-limit_kw, limit_kw], PRICE: [0.0]}
    for curve in curves:
        extents[curve.panel] += [float(curve.values.min()), float(curve.values.max())]
    ranges: Ranges = {TIMELINE: (len(scenario.loads) - 0.5, -0.5)}
    for panel, values in extents.items():
        margin = (max(values) - min(values) or 1) * (0.1 if panel == PRICE else 0.05)
        ranges[panel] = (min(values) - (0 if panel == POWER else margin), max(values) + margin)
    return ranges


def demands_of(result: Result) -> Iterator[tuple[str, str, Floats, str]]:
    """The uid, name, power and colour of each part of the demand. Loads past the last colour are one."""
    if result.base_demand_kw.any():
        yield "base", "Base demand", result.base_demand_kw, style.BASE_DEMAND
    names, coloured = [load.name for load in result.scenario.loads], len(style.LOAD_COLOURS)
    for index, name in enumerate(names[:coloured]):
        yield f"load{index}", name, result.load_power_kw[index], style.load_colour(index)
    if others := names[coloured:]:
        name = f"{len(others)} other loads" if others[1:] else others[0]
        yield "others", name, result.load_power_kw[coloured:].sum(axis=0), style.OTHER_LOADS


def _power_curves(result: Result) -> Iterator[Curve]:
    # The sun's shading goes behind the loads, and its line before them.
    backdrop = {
        **_area(style.SUN, 0.14, width=0),
        "hoverinfo": "skip",
        "hovertemplate": "",
        "showlegend": False,
    }
    yield Curve("sunshade", "", POWER, result.generation_kw, backdrop)
    for uid, name, power_kw, colour in demands_of(result):
        yield Curve(uid, name, POWER, power_kw, _layer(colour))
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
        yield Curve("soc", "State of charge", CHARGE, result.soc * 100, look)
        # Over the grid's areas, a third would muddy them.
        area = _area(style.BATTERY, 0, width=1.6) if result.scenario.connection else _area(style.BATTERY, 0.2)
        yield Curve("battery", "Battery power", BALANCE, result.battery_kw, area)


def _grid_curves(result: Result) -> Iterator[Curve]:
    yield Curve("import", "Import", BALANCE, result.import_kw, _area(style.IMPORT, 0.55, width=0))
    yield Curve("export", "Export", BALANCE, -result.export_kw, _area(style.EXPORT, 0.75, width=0))


def _price_curves(result: Result) -> Iterator[Curve]:
    if result.scenario.has_prices:
        line = {"color": style.PRICE, "width": 1.6}
        yield _in_steps(Curve("price", "Import price", PRICE, result.import_price, {"line": line}))
        if result.export_price.any():
            look = {"line": line | {"width": 1.2, "dash": "2px,2px"}}
            yield _in_steps(Curve("exportprice", "Export price", PRICE, result.export_price, look))


def _unbalanced_curves(result: Result) -> Iterator[Curve]:
    """What neither battery nor grid took or gave. These would dwarf their power, so only hover tells."""
    scenario, terms = result.scenario, terms_of(result.scenario)
    drawn = scenario.battery.is_absent and not scenario.connection
    for uid, name, values, colour in (
        ("spilled", terms.curtailed, result.curtailed_kw, style.SUN),
        ("shortfall", terms.unserved, -result.unserved_kw if drawn else result.unserved_kw, style.FAULT),
    ):
        if drawn:
            yield Curve(uid, name, BALANCE, values, _area(colour, 0.25))
        elif values.max() > _ROUNDING_KW:
            yield Curve(
                uid, name, POWER, values, {"line": {"color": colour, "width": 0}, "showlegend": False}
            )


def _in_steps(curve: Curve) -> Curve:
    """Each sample is drawn over the span that it ends."""
    return curve._replace(look=curve.look | {"line": curve.look["line"] | {"shape": "vh"}})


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
