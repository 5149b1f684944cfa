"""The scenarios that are measured."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from loadsched_core import Scenario
from loadsched_core.presets import PRESETS, preset


def reference_case(name: str) -> Scenario:
    """Four hours of the same sun, with the paper's loads or a larger fleet."""
    if name in PRESETS:
        return preset(name)
    return Scenario.from_json((Path(__file__).parent / "scenarios" / f"{name}.json").read_bytes())


def cloudy_days(name: str, days: int, sample_s: float = 1) -> Scenario:
    """A reference case's loads under synthetic broken cloud, with a real battery."""
    return reference_case(name).with_changes(
        {
            "generation": {"sky": {"kind": "broken_cloud", "peak_kw": 100, "days": days}},
            "battery.model": "real",
            "controller.sample_s": sample_s,
            "controller.horizon": "auto",
        }
    )


def long_minimum_times() -> Scenario:
    scenario = cloudy_days("fleet_12", days=1)
    return scenario.with_changes({"loads": _loads(scenario, min_on_s=1800, min_off_s=1800)[:8]})


def hundred_loads() -> Scenario:
    scenario = reference_case("fleet_50")
    parts = [
        load | {"power_kw": load["power_kw"] * share} for share in (0.55, 0.45) for load in _loads(scenario)
    ]
    return scenario.with_changes({"loads": [load | {"name": ""} for load in parts]})


def uneven_bank() -> Scenario:
    """Equal loads that stop faster than they start, so that a start and a stop do not cancel."""
    scenario = reference_case("identical_24")
    return scenario.with_changes({"loads": _loads(scenario, off={"time_constant_s": 8})})


def _loads(scenario: Scenario, **changes: Any) -> list[dict[str, Any]]:
    return [load | changes for load in scenario.to_dict()["loads"]]
