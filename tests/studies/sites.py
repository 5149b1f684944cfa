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


def house(generation_kw, grid, **battery):
    """The same with no loads at all, and with its connection stated."""
    return base_demand_only(generation_kw, **battery).with_changes({"loads": [], "grid": grid})


TARIFF_HOME = Scenario.from_dict(
    {
        "name": "Home",
        "loads": [{"name": "Heater", "power_kw": 2, "daily_min_s": 7200, "daily_max_s": 7200}],
        "battery": {"capacity_kwh": 4, "power_kw": 2, "soc_start": 0.1, "wear_per_kwh": 0.01},
        "controller": {"sample_s": 1800, "interval_s": 1800},
        "grid": {
            "currency": "€",
            "import_price": {"otherwise": 0.3, "periods": [{"price": 0.5, "hours": [["17:00", "21:00"]]}]},
            "export_price": 0.05,
        },
        "costs": {"battery_fixed": 500, "battery_per_kwh": 300, "battery_per_kw": 100, "pv_per_kw": 1200},
        "base_demand_kw": 0.6,
        "generation": {"kw": [0, 0, 0, 1, 4, 3, 0, 0, 0], "step_s": 10_800},
    }
)

PUMPS = Scenario.from_dict(
    {
        "name": "Farm",
        "loads": [
            {
                "name": "Bore pump",
                "power_kw": 7.5,
                "on": {"profile": [[0, 0], [1, 4], [3, 4], [5, 1]]},
                "daily_min_s": 10_800,
            }
        ],
        "battery": {"capacity_kwh": 5, "power_kw": 5},
        "controller": {"sample_s": 1800, "interval_s": 1800},
        "grid": "none",
        "generation": {"kw": [0, 0, 0, 9, 9, 9, 0, 0, 0], "step_s": 10_800},
    }
)


def plain(text):
    return " ".join(text.split())


def said(account):
    return [plain(text) for text in (account.verdict, *account.grounds)]
