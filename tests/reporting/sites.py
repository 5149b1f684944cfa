"""Sites whose energy and bills can be worked out by hand."""

from loadsched_core import Scenario

CHEAP_NIGHT = {"price": 0.1, "hours": [["00:00", "06:00"]]}
HOURLY = {"sample_s": 3600, "interval_s": 3600}
# Each hourly sample stands for the hour that it ends, so the sun gives 3 kW from 10:00 to 14:00.
SUNNY_DAY_KW = [0] * 11 + [3] * 4 + [0] * 9


def house(days=1, start="2026-06-01", **grid):
    """A steady 1 kW: each day it imports 20 kWh and exports 8."""
    generation = {"start": start, "step_s": 3600, "kw": [*SUNNY_DAY_KW * days, 0]}
    return Scenario.from_dict(
        {"generation": generation, "base_demand_kw": 1, "grid": grid, "controller": HOURLY}
    )


def with_heater(site):
    """2 kW, which must run from 20:00 to 22:00."""
    heater = {"name": "Heater", "power_kw": 2, "hours": [["20:00", "22:00"]], "daily_min_s": 7200}
    return site.with_changes({"loads": [heater]})


def weak_pump(**changes):
    """It must start at 06:00 in the dark, draws 8 kW for 3 s and then 2 kW, and the battery gives 3 kW."""
    pump = {"name": "Pump", "power_kw": 2, "on": {"profile": [[0, 4], [3, 4], [4, 1]]}}
    site = {
        "loads": [pump | {"hours": [["06:00", "07:00"]], "daily_min_s": 3600}],
        "battery": {"capacity_kwh": 10, "power_kw": 3},
        "generation": {"start": "2026-06-01", "step_s": 3600, "kw": [*SUNNY_DAY_KW, 0]},
        "controller": {"sample_s": 60, "interval_s": 600},
        "grid": "none",
    }
    return Scenario.from_dict(site).with_changes(changes)
