"""Schedule on/off loads against solar power and a small battery."""

from loadsched_core.errors import InputError
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.simulation import simulate

__all__ = ["InputError", "Result", "Scenario", "simulate"]
