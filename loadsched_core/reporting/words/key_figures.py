"""The few figures that sum up a run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from loadsched_core.formatting import number, percent
from loadsched_core.scenario import Scenario


class KeyFigure(NamedTuple):
    key: str
    label: str
    text: str
    unit: str
    values: tuple[float, ...]  # in `unit`: one, or the two ends of a range
    help: str


def key_figures(scenario: Scenario, summary: Mapping[str, Any]) -> list[KeyFigure]:
    battery = [
        _shares(
            "soc",
            "Charge range",
            "Lowest and highest state of charge.",
            summary["soc_min"],
            summary["soc_max"],
        ),
        _amount("peak", "Peak battery power", "Charging or discharging.", summary["peak_battery_kw"], "kW"),
    ]
    return [
        _shares(
            "used", "Solar used", "The share of generation that was not spilled.", summary["solar_used_share"]
        ),
        _amount(
            "spilled",
            "Spilled",
            "Generation that neither a load nor the battery took.",
            summary["spilled_kwh"],
        ),
        _amount(
            "shortfall",
            "Shortfall",
            "Demand left to the grid or a generator, or unmet.",
            summary["shortfall_kwh"],
        ),
        *([] if scenario.battery.is_absent else battery),
        _amount("starts", "Starts", "How often loads were switched on, in all.", sum(summary["starts"]), ""),
    ]


def _amount(key: str, label: str, help: str, value: float, unit: str = "kWh") -> KeyFigure:
    shown = "<0.001" if 1e-9 < value < 0.001 else number(value if value >= 0.1 else round(value, 3))
    return KeyFigure(key, label, shown, unit, (value,), help)


def _shares(key: str, label: str, help: str, *shares: float) -> KeyFigure:
    text = (" to " if min(shares) < 0 else "–").join(percent(share).split()[0] for share in shares)
    return KeyFigure(key, label, text, "%", tuple(share * 100 for share in shares), help)
