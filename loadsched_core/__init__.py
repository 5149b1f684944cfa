"""Schedule on/off loads against solar power and a small battery.

The names here are the public API, described in docs/python.md. All other modules are private.
"""

from loadsched_core.errors import InputError
from loadsched_core.presets import preset
from loadsched_core.readers.scripted import read_power
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.simulation import simulate
from loadsched_core.studies import (
    Comparison,
    Sizing,
    Spread,
    Sweep,
    compare,
    compare_controllers,
    forecast_spread,
    size_battery,
    sweep,
)

__all__ = [
    "Comparison",
    "InputError",
    "Result",
    "Scenario",
    "Sizing",
    "Spread",
    "Sweep",
    "compare",
    "compare_controllers",
    "forecast_spread",
    "preset",
    "read_power",
    "simulate",
    "size_battery",
    "sweep",
]
