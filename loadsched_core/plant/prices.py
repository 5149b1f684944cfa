"""A tariff's prices over a run."""

from __future__ import annotations

from typing import Literal

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import Levels
from loadsched_core.scenario import Grid, Scenario, TimeOfUse


def prices_between(
    role: Literal["import price", "export price"], scenario: Scenario, edges_s: Floats
) -> Floats:
    """The mean price of each span between these rising times of the run. It is 0 if there is none."""
    grid = scenario.connection or Grid()
    price = grid.import_price if role == "import price" else grid.export_price
    if isinstance(price, TimeOfUse):
        return _by_timetable(price, scenario, edges_s).means(edges_s[:-1], edges_s[1:])
    if series := scenario.aligned.get(role):
        return series.means(edges_s[:-1], edges_s[1:])
    return np.full(len(edges_s) - 1, price or 0.0)


def _by_timetable(price: TimeOfUse, scenario: Scenario, edges_s: Floats) -> Levels:
    calendar = scenario.timeframe.standard_calendar if price.clock == "standard" else scenario.calendar
    minutes = sorted(each // 60 for each in price.edges_s)
    table = np.full((12, 7, len(minutes)), price.otherwise)
    for period in reversed(price.periods):
        table[period.matches(minutes)] = period.price
    # From the run's start, so that a mean is rounded alike whichever part of the run is asked for.
    pieces = calendar.pieces(price.edges_s, min(0.0, edges_s[0]), edges_s[-1])
    column = np.searchsorted(minutes, pieces.minute, "right") - 1
    return Levels(pieces.edges_s, table[calendar.month(pieces.day) - 1, calendar.weekday(pieces.day), column])
