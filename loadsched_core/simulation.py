"""Run a scenario. The compiled parts are imported on first use, so that importing this is instant."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from loadsched_core.errors import InputError
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario


def simulate(scenario: Scenario, progress: Callable[[float], object] | None = None) -> Result:
    """Schedule the loads over the scenario's whole period.

    `progress` is called many times a second with the share that is done, last with 1. An exception
    that it raises ends the run.
    """
    from loadsched_core.control import closed_loop

    if scenario.is_replayed:  # a new run goes by today's rules
        scenario = scenario.with_changes({})
    record = closed_loop.run(scenario, progress or (lambda _: None))
    if not np.isfinite(record.cost).all():
        raise InputError(
            "The cost is too large to compute. Check the transients, the battery's size and the weights."
        )
    return Result(scenario, **record._asdict())


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, so that no later call waits for that."""
    from loadsched_core.compiler import mark_compiled
    from loadsched_core.result.explanation.decision import decision_at

    load, battery = {"power_kw": 1, "daily_min_s": 60}, {"capacity_kwh": 1, "power_kw": 1}
    result = simulate(Scenario.from_dict({"loads": [load], "battery": battery, "generation": {"kw": [0, 1]}}))
    result.summary()
    decision = decision_at(result, 0)
    decision.cost_terms(decision.chosen)
    decision.solve()
    mark_compiled()
