"""Checks that span several sections of a scenario, each a small function that names the offender."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from loadsched_core.errors import Problem
from loadsched_core.scenario.controller import MAX_HORIZON

if TYPE_CHECKING:
    from loadsched_core.scenario.root import Scenario


def problems_of(scenario: Scenario) -> list[Problem]:
    checks = (_minimum_times_fit_horizon, _generation_covers_a_decision)
    return [problem for check in checks for problem in check(scenario)]


def _minimum_times_fit_horizon(scenario: Scenario) -> Iterator[Problem]:
    controller = scenario.controller
    for index, load in enumerate(scenario.loads):
        for state, minimum_s in (("on", load.min_on_s), ("off", load.min_off_s)):
            needed = controller.intervals_in(minimum_s) + 1
            if needed > MAX_HORIZON:
                fault = (
                    f"which needs a horizon of {needed} intervals, and the limit is {MAX_HORIZON}. "
                    "Decide less often, or shorten the minimum time."
                )
            elif needed > scenario.horizon:
                fault = (
                    f"but the horizon is {scenario.horizon * controller.interval_s:g} s. "
                    f"Set the horizon to {needed} or more, or to auto."
                )
            else:
                continue
            yield Problem(
                f"Minimum {state} time is {minimum_s:g} s, {fault}", ("loads", index, f"min_{state}_s")
            )


def _generation_covers_a_decision(scenario: Scenario) -> Iterator[Problem]:
    if scenario.decisions < 1:
        yield Problem(
            f"The generation lasts {scenario.generation.duration_s:g} s, less than one decision interval of "
            f"{scenario.controller.interval_s:g} s. Give a longer series, or decide more often.",
            ("controller", "interval_s"),
        )
