"""The few figures that sum up a run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from loadsched_core.formatting import NBSP, money, number, percent
from loadsched_core.result import Result
from loadsched_core.result.limits import SOC_ROUNDING
from loadsched_core.scenario import Grid
from loadsched_core.scenario.run_clock import Clock

Summary = Mapping[str, Any]

_MOST_FIGURES = 6  # one line, or two on a phone; the weightiest come first
_ROUNDING_KWH = 1e-6


class KeyFigure(NamedTuple):
    key: str
    label: str
    text: str
    unit: str
    values: tuple[float, ...]  # in `unit`: one, or the two ends of a range
    help: str


def key_figures(result: Result, summary: Summary) -> list[KeyFigure]:
    scenario = result.scenario
    if scenario.connection:
        supply = _on_grid(result, scenario.connection, summary)
    else:
        supply = _off_grid(result, summary) if scenario.grid else _not_stated(result, summary)
    if summary["soc_min"] < -SOC_ROUNDING:  # an ideal battery covers it all, so none would be shown
        lacking_kwh, help = -summary["soc_min"] * scenario.battery.capacity_kwh, "What it gave past empty."
        overdrawn = _amount("overdrawn", "Battery overdrawn", help, lacking_kwh)
        supply = (overdrawn if each.key in ("shortfall", "unserved") else each for each in supply)
    starts = _amount(
        "starts", "Starts", "How often loads were switched on, in all.", sum(summary["starts"]), ""
    )
    return [*supply, *_battery(result, summary), *([starts] if scenario.loads else [])][:_MOST_FIGURES]


def _on_grid(result: Result, grid: Grid, summary: Summary) -> Iterator[KeyFigure]:
    if result.scenario.has_prices:
        text, _, unit = money(summary["bill"], grid.currency).partition(NBSP)
        help = "Import less export, with any demand and fixed charges."
        yield KeyFigure("bill", "Bill", text, unit, (summary["bill"],), help)
    yield from _self_sufficiency(summary)
    yield _amount("import", "Import", "Taken from the grid.", summary["import_kwh"])
    yield _amount("export", "Export", "Sent to the grid.", summary["export_kwh"])
    if summary["unserved_kwh"] > _ROUNDING_KWH:
        yield _amount("unserved", "Unserved", "Demand beyond the import limit.", summary["unserved_kwh"])
    if summary["curtailed_kwh"] > _ROUNDING_KWH:
        help = "Surplus beyond the export limit, or at a negative price."
        yield _amount("curtailed", "Curtailed", help, summary["curtailed_kwh"])
    if grid.demand_per_kw_month and result.scenario.has_prices:
        peak_kw = max(month.peak_demand_kw for month in result.months)
        yield _amount("demand", "Peak demand", "The highest mean import over a demand window.", peak_kw, "kW")
    else:
        yield _amount("peakimport", "Peak import", "Over every sample.", summary["peak_import_kw"], "kW")


def _off_grid(result: Result, summary: Summary) -> Iterator[KeyFigure]:
    dark_s = sum(each.duration_s for each in result.violations if each.kind == "shortfall")
    unit, unit_s = ("s", 1) if 0 < dark_s < 60 else ("min", 60) if 0 < dark_s < 3600 else ("h", 3600)
    shown = _amount(
        "blackouts", "Blackouts", "For how long some demand went unserved.", dark_s / unit_s, unit
    )
    yield shown._replace(key=f"blackouts-{unit}")  # so that a change is taken only between like units
    yield _amount("unserved", "Unserved", "Demand that neither sun nor battery met.", summary["unserved_kwh"])
    if Clock.of(result.scenario).is_long:
        yield from _self_sufficiency(summary)
    yield from _solar_used(result, summary, "The share that was not curtailed.")
    help = "Generation that neither a load nor the battery took."
    yield _amount("curtailed", "Curtailed", help, summary["curtailed_kwh"])


def _not_stated(result: Result, summary: Summary) -> Iterator[KeyFigure]:
    battery = result.scenario.battery
    if Clock.of(result.scenario).is_long and (battery.model == "real" or battery.is_absent):
        yield from _self_sufficiency(summary)
    yield from _solar_used(result, summary, "The share of generation that was not spilled.")
    help = "Generation that neither a load nor the battery took."
    yield _amount("spilled", "Spilled", help, summary["spilled_kwh"])
    help = "Demand left to the grid or a generator, or unmet."
    yield _amount("shortfall", "Shortfall", help, summary["shortfall_kwh"])


def _battery(result: Result, summary: Summary) -> Iterator[KeyFigure]:
    scenario = result.scenario
    if scenario.battery.is_absent:
        return
    # Over months a real battery touches both ends of its band, so its range says nothing.
    if Clock.of(scenario).is_long and scenario.battery.model == "real":
        cycles = sum(month.discharged_kwh for month in result.months) / scenario.battery.capacity_kwh
        yield _amount("cycles", "Battery cycles", "What it delivered, over its capacity.", cycles, "")
    else:
        help = "Lowest and highest state of charge."
        yield _shares("soc", "Charge range", help, summary["soc_min"], summary["soc_max"])
    if not scenario.connection:
        yield _amount(
            "peak", "Peak battery power", "Charging or discharging.", summary["peak_battery_kw"], "kW"
        )


def self_sufficiency(demand_kwh: float, shortfall_kwh: float) -> float | None:
    """None if there is no demand to have a share of."""
    return max(0.0, 1 - shortfall_kwh / demand_kwh) if demand_kwh > 0 else None


def _self_sufficiency(summary: Summary) -> Iterator[KeyFigure]:
    if (share := self_sufficiency(summary["load_kwh"], summary["shortfall_kwh"])) is not None:
        yield _shares(
            "sufficiency", "Self-sufficiency", "The share of demand that the site met itself.", share
        )


def _solar_used(result: Result, summary: Summary, help: str) -> Iterator[KeyFigure]:
    if result.generation_kw.max() > 0:
        yield _shares("used", "Solar used", help, summary["solar_used_share"])


def _amount(key: str, label: str, help: str, value: float, unit: str = "kWh") -> KeyFigure:
    shown = "<0.001" if 1e-9 < value < 0.001 else number(value if value >= 0.1 else round(value, 3))
    return KeyFigure(key, label, shown, unit, (value,), help)


def _shares(key: str, label: str, help: str, *shares: float) -> KeyFigure:
    text = (" to " if min(shares) < 0 else "–").join(percent(share).split()[0] for share in shares)
    return KeyFigure(key, label, text, "%", tuple(share * 100 for share in shares), help)
