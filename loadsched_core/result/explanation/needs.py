"""Why a need left a load no choice: what the opposite would lose, and which of its rules are to blame.

A rule is to blame if, with it lifted, the opposite would lose nothing. The controller's own test says so.
"""

from __future__ import annotations

from itertools import combinations, compress

import numpy as np

from loadsched_core.control.constraints.admissible import Constraint
from loadsched_core.control.constraints.feasibility import Kept
from loadsched_core.control.constraints.feasibility_tables import feasibility_of
from loadsched_core.control.formulation import ControlModel, empty_formulation, formulate
from loadsched_core.control.plans import KEEP
from loadsched_core.result.explanation.causes import Cause, Reason, Rule
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.scenario.timetable import UNLIMITED


def need_at_stake(weighing: Weighing, load: int) -> Reason:
    chosen, opposite = _kept(weighing, load, ())
    due_s = weighing.decision.due(load) * weighing.interval_s
    rules = _rules_to_blame(weighing, load)
    if lost := chosen.today - opposite.today:
        return Reason(Cause.NEED_LOST, time_s=due_s, amount=lost * weighing.interval_s, rules=rules)
    if opposite.later < chosen.later:
        return Reason(Cause.LATER_NEED_LOST, rules=rules)
    return Reason(Cause.NEED_OVERRUNS, time_s=due_s, rules=rules)


def _rules_to_blame(weighing: Weighing, load: int) -> tuple[Rule, ...]:
    """Those in any smallest set that frees the load when it is lifted."""

    def frees(lifted: tuple[Rule, ...]) -> bool:
        chosen, opposite = _kept(weighing, load, lifted)
        return opposite >= chosen

    rules = _rules_of(weighing.decision.model, load)
    for count in range(1, len(rules) + 1) if frees(rules) else ():
        if blamed := {rule for lifted in combinations(rules, count) if frees(lifted) for rule in lifted}:
            return tuple(rule for rule in rules if rule in blamed)
    return ()


def _rules_of(model: ControlModel, load: int) -> tuple[Rule, ...]:
    (min_off, min_on), rules = model.fleet.min_intervals[load], model.policy.rules
    applies: dict[Rule, bool] = {
        "min_on": min_on > 1,
        "min_off": min_off > 1,
        "daily_max": rules.allowance[load] < UNLIMITED,
        "max_starts": rules.max_starts[load] < UNLIMITED,
    }
    return tuple(rule for rule in applies if applies[rule])


def _kept(weighing: Weighing, load: int, lifted: tuple[Rule, ...]) -> tuple[Kept, Kept]:
    """The most that stays within reach after what the load does now, and after the opposite."""
    model = _alone(weighing.decision.model, load, lifted, weighing.scenario.decisions)
    formulation = empty_formulation(weighing.scenario, model)
    formulate(model, weighing.decision.moment, np.full(len(formulation.chosen), KEEP, np.int16), formulation)
    is_scored = np.isin(formulation.plans.barred[load], (Constraint.NONE, Constraint.NEED))
    kept = [Kept(*each) for each in formulation.plans.kept.tolist()]
    switching, staying = kept[0], max(compress(kept[1:], is_scored[1:]))
    return (staying, switching) if weighing.switch_at(weighing.chosen, load) else (switching, staying)


def _alone(model: ControlModel, load: int, lifted: tuple[Rule, ...], decisions: int) -> ControlModel:
    """With no policy, and no hard rules but this load's others. Its scores are then the last written."""
    policy, minimum = model.policy, model.planned_fleet.min_intervals.copy()
    is_it = np.arange(len(minimum)) == load
    minimum[load, ["min_off" in lifted, "min_on" in lifted]] = 1
    rules = policy.rules._replace(
        need=policy.rules.need * is_it[:, None],
        allowance=np.where("daily_max" in lifted, UNLIMITED, policy.rules.allowance),
        max_starts=np.where("max_starts" in lifted, UNLIMITED, policy.rules.max_starts),
    )
    policy = policy._replace(
        rules=rules,
        feasibility=feasibility_of(rules, minimum, decisions),
        limited=is_it,
        steered=False,
        by_rule=False,
        by_timer=False,
    )
    return model._replace(policy=policy, planned_fleet=model.planned_fleet._replace(min_intervals=minimum))
