"""Why a load had no choice."""

from __future__ import annotations

from loadsched_core.explanation.options import Weighing
from loadsched_core.reporting.formatting import duration


def restraint_of(weighing: Weighing, load: int) -> str:
    controller, spec = weighing.scenario.controller, weighing.scenario.loads[load]
    on = weighing.was_on(load)
    minimum_s = controller.intervals_in(spec.min_on_s if on else spec.min_off_s) * controller.interval_s
    left_s = minimum_s - int(weighing.decision.states.age[load]) * controller.sample_s
    return f"must {'run' if on else 'rest'} {duration(left_s)} more"
