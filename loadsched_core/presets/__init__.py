"""Example scenarios, kept as scenario files beside this module."""

from __future__ import annotations

from functools import cache
from importlib import resources

from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario

# In menu order, each with what it shows. The first is the dashboard's opening example.
PRESETS = {
    "home": "A water heater, a heat pump and a pool pump on a home's PV surplus.",
    "pumping": "Solar water pumping.",
    "cold_store": "A cold store's compressors and fans.",
    "paper_soc50": "The paper's three loads, starting with a half-full battery.",
    "paper_no_energy_limits": "The same without the charge penalties: the battery overcharges.",
    "paper_soc10": "Starting at the reserve.",
    "paper_soc100": "Starting full: a load starts early to make room.",
}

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
    return Scenario.from_json(resources.files(__name__).joinpath(f"{name}.json").read_bytes())
