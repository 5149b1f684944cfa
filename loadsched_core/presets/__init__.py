"""Example scenarios, kept as scenario files beside this module."""

from __future__ import annotations

from functools import cache
from importlib import resources

import numpy as np

from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import WEEKDAYS
from loadsched_core.scenario.standard_profiles import STEP_S

# In menu order. The first is the dashboard's opening example.
PRESETS = (
    "home_tariff",
    "home_year",
    "business",
    "pumping_off_grid",
    "home",
    "pumping",
    "cold_store",
    "paper_soc50",
    "paper_no_energy_limits",
    "paper_soc10",
    "paper_soc100",
)

YEAR, YEAR_TITLE = "home_year", "Home on a tariff, for a year"

# Typical (on, off) transients to start from. They are illustrations, not measurements of a product.
TRANSIENT_TEMPLATES = {
    "Heater": ("instant", "instant"),
    "Motor with inrush": ({"profile": [[0, 0], [1, 4], [3, 4], [5, 1]]}, "instant"),
    "Soft-start pump": ({"profile": [[0, 0], [20, 1]]}, {"time_constant_s": 3}),
    "Compressor": ({"profile": [[0, 0], [1, 3], [2, 3], [4, 1.25], [60, 1]]}, "instant"),
}


@cache
def preset(name: str) -> Scenario:
    """The example scenario of this name."""
    if name not in PRESETS:
        raise InputError(f'There is no example "{name}". Choose one of {", ".join(PRESETS)}.')
    if name == YEAR:
        return _home_for_a_year()
    return Scenario.from_json(resources.files(__name__).joinpath(f"{name}.json").read_bytes())


def title_of(name: str) -> str:
    """For a menu, which must not wait for the year's weather."""
    return YEAR_TITLE if name == YEAR else preset(name).name


def _home_for_a_year() -> Scenario:
    """Made from the weather and the demand profile that pvlib and demandlib ship."""
    site = year_from_its_total()
    kw = np.round(site.aligned["base demand"].series.values, 6).tolist()
    demand = {"start": site.timeframe.start, "step_s": STEP_S, "interpolation": "hold", "clock": "wall"}
    source = "German household profile, 4,000 kWh a year"
    return site.with_changes({"base_demand_kw": {**demand, "kw": [*kw, kw[-1]], "source": source}})


def year_from_its_total() -> Scenario:
    """The same for a form. The preset keeps a series, whose values scripts read."""
    from loadsched_core.readers import example_year

    changes = {"generation": example_year(), "base_demand_kw": {"yearly_kwh": 4000}}
    return preset("home_tariff").with_changes({"name": YEAR_TITLE, "loads[0].days": WEEKDAYS[:5], **changes})
