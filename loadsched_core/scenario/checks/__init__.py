"""Checks that span several sections, each a small function that names the offender. See `problems_of`."""

from loadsched_core.errors import Problem
from loadsched_core.scenario.checks.needs import needs_are_within_reach
from loadsched_core.scenario.checks.run_size import (
    minimum_times_fit_horizon,
    plans_fit_memory,
    run_covers_a_decision,
    run_fits_memory,
)
from loadsched_core.scenario.checks.site import (
    loads_can_keep_their_rules,
    needs_fit_memory,
    series_cover_the_run,
)
from loadsched_core.scenario.inputs import Inputs


def problems_of(scenario: Inputs) -> list[Problem]:
    checks = (
        minimum_times_fit_horizon,
        run_covers_a_decision,
        run_fits_memory,
        plans_fit_memory,
        loads_can_keep_their_rules,
        needs_fit_memory,
        series_cover_the_run,
    )
    problems = [problem for check in checks for problem in check(scenario)]
    return problems or list(needs_are_within_reach(scenario))  # it takes a run that is otherwise sound
