"""Where a site of each kind begins: what it needs to run, in round figures, and nothing of an example."""

from __future__ import annotations

from typing import Any, NamedTuple

from loadsched_core.scenario import Scenario
from loadsched_core.scenario.declaration import AUTO


class SiteKind(NamedTuple):
    title: str
    about: str
    keys: dict[str, Any]

    def scenario(self) -> Scenario:
        return Scenario.from_dict({"controller": {"sample_s": AUTO, "interval_s": AUTO}, **self.keys})


SITE_KINDS = {
    "home": SiteKind(
        "A home",
        "On the grid, with a yearly total and a price",
        {
            "name": "My home",
            "grid": {"import_price": 0.3, "export_price": 0.08},
            "generation": {"sky": {"peak_kw": 4}},
            "base_demand_kw": {"yearly_kwh": 3500},
            "battery": {"capacity_kwh": 5, "power_kw": 3},
        },
    ),
    "business": SiteKind(
        "A business",
        "On the grid, with a charge on its peak demand",
        {
            "name": "My business",
            "grid": {"import_price": 0.2, "export_price": 0.05, "demand_per_kw_month": 10},
            "generation": {"sky": {"peak_kw": 30}},
            "base_demand_kw": {"yearly_kwh": 100_000, "profile": "business"},
            "battery": {"capacity_kwh": 40, "power_kw": 20, "grid_charging": True},
        },
    ),
    "off_grid": SiteKind(
        "Off the grid",
        "Sun and a battery alone, so a shortfall is a blackout",
        {
            "name": "My off-grid site",
            "grid": "none",
            "generation": {"sky": {"peak_kw": 5}},
            "base_demand_kw": 0.2,
            "battery": {"capacity_kwh": 10, "power_kw": 5},
        },
    ),
    "paper": SiteKind(
        "As in the paper",
        "Loads follow the sun, beside a small ideal battery",
        {
            "name": "My case",
            "generation": {"sky": {"peak_kw": 6}},
            "loads": [{"name": "Load 1", "power_kw": 4}, {"name": "Load 2", "power_kw": 2}],
            "battery": {"model": "ideal", "capacity_kwh": 5, "power_kw": 2},
            "controller": {
                "sample_s": AUTO,
                "interval_s": 60,
                "horizon": AUTO,
                "soc_check": "end",
                "weights": {},
            },
        },
    ),
}
