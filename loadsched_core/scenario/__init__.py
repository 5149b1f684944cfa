"""The validated, immutable input of a simulation."""

from loadsched_core.scenario.battery import Battery
from loadsched_core.scenario.controller import Controller, Weights
from loadsched_core.scenario.forecast import Forecast
from loadsched_core.scenario.load import Load
from loadsched_core.scenario.root import Scenario
from loadsched_core.scenario.series import Generation, Series, Sky
from loadsched_core.scenario.transient import Transient

__all__ = [
    "Battery",
    "Controller",
    "Forecast",
    "Generation",
    "Load",
    "Scenario",
    "Series",
    "Sky",
    "Transient",
    "Weights",
]
