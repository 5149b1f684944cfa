"""Why a need was missed: the rules are applied one by one, and those that cost run time are named."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from loadsched_core.control.constraints.feasibility import DayTally, Feasibility, rate_handovers
from loadsched_core.control.constraints.feasibility_tables import feasibility_of
from loadsched_core.control.constraints.rules import Rules, rules_of
from loadsched_core.formatting import exact_duration
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING
from loadsched_core.scenario.timetable import UNLIMITED, timetable_of


class Causes:
    """Of one load's misses."""

    def __init__(self, scenario: Scenario, load: Load) -> None:
        self._scenario, self._load, self._table = scenario, load, timetable_of(scenario, load)
        self._rules = rules_of(scenario, [load])
        self._minimum = [scenario.steps.intervals_in(each) for each in (load.min_off_s, load.min_on_s)]

    def on_day(self, index: int) -> str:
        table, cap = self._table, self._table.max_starts
        open_count = int(np.count_nonzero(self._rules.open_for[0, table.edges[index] : table.due[index]]))
        most = [min(open_count, table.need[index]), *(self._most(*each, index) for each in self._stages)]
        causes = (
            self._too_little_time(index, open_count),
            "its minimum on and off times leave no more room in its hours",
            f"its hours call for more starts than the {cap} that it may make in a day",
            "another run of its minimum on time would pass its daily maximum",
        )
        costly = np.diff(np.array(most), prepend=table.need[index]) < 0
        named = [cause for cause, is_costly in zip(causes, costly, strict=True) if is_costly]
        return (
            ", and ".join(named) or "the run or rest that the day before called for takes up too much of it"
        )

    def _too_little_time(self, index: int, open_count: int) -> str:
        if not self._table.covered_share[index]:
            return "the run covers none of the time in which it may run that day"
        time = exact_duration(open_count * self._scenario.steps.interval_s)
        if self._table.covered_share[index] < 1 - RATIO_ROUNDING:
            return f"the run covers only {time} in which it may run that day"
        return f"whole decision intervals fill only {time} of the time in which it may run"

    @cached_property
    def _stages(self) -> list[tuple[Rules, Feasibility]]:
        """With the minimum times alone, with the cap too, and with the maximum too."""
        capped = self._rules._replace(allowance=np.array([UNLIMITED]))
        stages = capped._replace(max_starts=np.array([UNLIMITED])), capped, self._rules
        minimum, decisions = np.array([self._minimum]), self._scenario.decisions
        return [(rules, feasibility_of(rules, minimum, decisions)) for rules in stages]

    def _most(self, rules: Rules, feasibility: Feasibility, index: int) -> int:
        """The most of a day's need that a load can meet if it is free to switch when the day begins."""
        min_off, min_on = self._minimum
        worth, on = np.zeros(1, np.int64), int(self._load.starts_on and index == 0)
        rate_handovers(rules, feasibility, DayTally(0, min_off, min_on, index, 0, 0), on, worth)
        return int(worth[0]) // 2
