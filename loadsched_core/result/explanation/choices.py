"""What each load and the battery do at a decision, each with its reason."""

from __future__ import annotations

from loadsched_core.result.explanation.battery import battery_choice
from loadsched_core.result.explanation.causes import Action, Cause, Choice, Reason
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.result.explanation.restraints import restraint_on
from loadsched_core.result.explanation.rivals import why_rival_lost

_ACTIONS: dict[tuple[bool, bool], Action] = {
    (False, False): "off",
    (False, True): "starts",
    (True, True): "on",
    (True, False): "stops",
}


def choices_of(weighing: Weighing) -> list[Choice]:
    """One for each load, and then one for a battery that has a grid to choose against."""
    loads = [_load_choice(weighing, load) for load in range(len(weighing.scenario.loads))]
    return [*loads, battery_choice(weighing)] if weighing.scenario.has_inverter_settings else loads


def _load_choice(weighing: Weighing, load: int) -> Choice:
    decision, switch_at = weighing.decision, weighing.switch_at(weighing.chosen, load)
    if decision.settled_by(load):
        reason = restraint_on(weighing, load)
    else:
        reason = why_rival_lost(weighing, load) if decision.is_complete else Reason(Cause.NOT_REBUILT)
    need_left, plans_ahead = decision.need_left(load), weighing.scenario.controller.kind == "mpc"
    return Choice(
        load=load,
        action=_ACTIONS[weighing.was_on(load), weighing.is_on(weighing.chosen, load)],
        reason=reason,
        need_left_s=None if need_left is None else need_left * weighing.interval_s,
        switches_s=weighing.time_in(switch_at) if switch_at > 0 and plans_ahead else None,
        due_s=None if need_left is None else decision.due(load) * weighing.interval_s,
        missed_s=0.0 if need_left else (decision.need_unmet(load) or 0) * weighing.interval_s,
    )
