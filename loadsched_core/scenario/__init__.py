"""The validated, immutable input of a simulation.

Start with `inputs`, which lists the `sections/`. `root` adds the file format and the `checks/` across
sections. Each key has one `declaration`, which drives validation, the form, its help and the reference page.
Clocks are decided in `zones`; `site_time`, `timeframe` and `alignment` then put each series on the run's.
"""

from loadsched_core.scenario.root import Scenario
from loadsched_core.scenario.sections.battery import Battery
from loadsched_core.scenario.sections.controller import Controller, Weights
from loadsched_core.scenario.sections.costs import Costs
from loadsched_core.scenario.sections.forecast import Forecast
from loadsched_core.scenario.sections.grid import Grid
from loadsched_core.scenario.sections.load import Load
from loadsched_core.scenario.sections.period import RunPeriod
from loadsched_core.scenario.sections.price import Period, PriceSeries, TimeOfUse
from loadsched_core.scenario.sections.series import Generation, Series, Sky
from loadsched_core.scenario.sections.transient import Transient
from loadsched_core.scenario.sections.yearly_demand import YearlyDemand

__all__ = [
    "Battery",
    "Controller",
    "Costs",
    "Forecast",
    "Generation",
    "Grid",
    "Load",
    "Period",
    "PriceSeries",
    "RunPeriod",
    "Scenario",
    "Series",
    "Sky",
    "TimeOfUse",
    "Transient",
    "Weights",
    "YearlyDemand",
]
