"""Small scenarios that run in a millisecond."""

from loadsched_core import Scenario

SMALL = Scenario.from_dict(
    {
        "name": "Site",
        "loads": [
            {"name": "Pump", "power_kw": 2, "on": {"time_constant_s": 90}, "min_on_s": 180},
            {"name": "Fan", "power_kw": 1},
        ],
        "battery": {"capacity_kwh": 0.2, "power_kw": 0.6},
        "controller": {"sample_s": 20},
        "generation": {"kw": [0, 1.4, 3.3, 0.6, 2.6, 2.4, 0.3, 1.7, 0], "step_s": 420},
    }
)


def base_demand_only(generation_kw, demand_kw=1, **battery):
    """Hourly values, a lossless battery and a load that may never run: energy can be added up by hand."""
    return Scenario.from_dict(
        {
            "loads": [{"power_kw": 1, "daily_max_s": 0}],
            "base_demand_kw": demand_kw,
            "battery": {"capacity_kwh": 1, "power_kw": 1, "soc_min": 0, "soc_max": 1}
            | {"charge_efficiency": 1, "discharge_efficiency": 1, **battery},
            "controller": {"sample_s": 3600, "interval_s": 3600},
            "generation": {"kw": [0, *generation_kw], "step_s": 3600},
        }
    )
