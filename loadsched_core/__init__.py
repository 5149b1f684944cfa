"""Schedule on/off loads against solar power and a small battery."""

from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario

__all__ = ["InputError", "Scenario"]
