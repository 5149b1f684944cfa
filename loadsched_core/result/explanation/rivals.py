"""Why a load that was free to choose did not do the opposite: what the best such plan would have done.

That rival plan may switch other loads differently too, and the harm is often theirs. So a reason lists every
change, and names the load whose change adds most to the harm at the moment of it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.result.explanation.causes import Cause, Change, Reason
from loadsched_core.result.explanation.options import Option, Weighing

_TIE = 1e-9


class _Contest(NamedTuple):
    weighing: Weighing
    chosen: Option
    rival: Option

    def more_demand(self) -> Floats:
        """Loads x samples: the rival's power less the chosen plan's."""
        curves = self.weighing.decision.problem.curves
        return curves[list(self.rival.plans)] - curves[list(self.chosen.plans)]

    def at_sample(self, cause: Cause, sample: int) -> Reason:
        surplus_kw = float(self.rival.surplus_kw[sample])
        load = int((-np.sign(surplus_kw) * self.more_demand()[:, sample]).argmax())
        time_s = self.weighing.time_s + (sample + 1) * self.weighing.scenario.steps.sample_s
        return Reason(cause, load, time_s, abs(surplus_kw))

    def at_check(self, cause: Cause, level: float, side: int) -> Reason:
        """Where the rival's charge is furthest to this `side` of a level, and clearly worse."""
        beyond, chosen_beyond = ((side * (each.soc - level)).clip(0) for each in (self.rival, self.chosen))
        worse = beyond - chosen_beyond
        check = int(np.where(worse > worse.max() / 2, beyond, -1).argmax())
        intervals = self.weighing.scenario.horizon - len(beyond) + check + 1
        samples = intervals * self.weighing.scenario.steps.samples_per_interval
        load = int((-side * self.more_demand()[:, :samples].sum(axis=1)).argmax())
        socs = float(self.rival.soc[check]), float(self.chosen.soc[check])
        return Reason(cause, load, self.weighing.time_in(intervals), *socs)


def why_rival_lost(weighing: Weighing, load: int) -> Reason:
    contest = _Contest(weighing, weighing.chosen, weighing.opposite[load])
    return _drawback(contest)._replace(changes=_changes(contest))


def _changes(contest: _Contest) -> tuple[Change, ...]:
    weighing, chosen, rival = contest

    def switches_s(option: Option, load: int) -> float | None:
        return weighing.time_in(at) if (at := weighing.switch_at(option, load)) >= 0 else None

    return tuple(
        Change(load, not weighing.was_on(load), switches_s(rival, load), switches_s(chosen, load))
        for load, plan in enumerate(chosen.plans)
        if rival.plans[load] != plan
    )


def _drawback(contest: _Contest) -> Reason:
    """By the part of the cost that rises most. A start's cost counts only where it tips the balance."""
    weighing, chosen, rival = contest
    if math.isclose(rival.cost, chosen.cost, rel_tol=_TIE, abs_tol=_TIE**2):
        return Reason(Cause.TIE)
    if rival.cost < chosen.cost:
        return Reason(Cause.NOT_REACHED)
    by_load = {
        cost: each[list(rival.plans)] - each[list(chosen.plans)]
        for cost, each in weighing.decision.plan_costs.items()
    }
    rises = {term: getattr(rival.terms, term) - getattr(chosen.terms, term) for term in _TERMS}
    rises |= {cost: float(each.sum()) for cost, each in by_load.items()}
    if rival.cost - chosen.cost > rises["start"] + _TIE * rival.cost:
        del rises["start"]
    most = max(rises, key=rises.__getitem__)
    return _TERMS[most](contest) if most in _TERMS else Reason(_PLAN_COSTS[most], int(by_load[most].argmax()))


def _tracking(contest: _Contest) -> Reason:
    rival_kw, chosen_kw = (
        math.sqrt(np.square(each.surplus_kw).mean()) for each in (contest.rival, contest.chosen)
    )
    if contest.weighing.decision.forecast_kw.max() > 0:
        return Reason(Cause.TRACKING, amount=rival_kw, against=chosen_kw)
    load = int(contest.more_demand().sum(axis=1).argmax())
    return Reason(Cause.NO_SUN, load, amount=rival_kw, against=chosen_kw)


def _power(contest: _Contest) -> Reason:
    sample = int(np.abs(contest.rival.surplus_kw).argmax())
    cause = Cause.DRAWS_TOO_MUCH if contest.rival.surplus_kw[sample] < 0 else Cause.LEAVES_TOO_MUCH
    return contest.at_sample(cause, sample)._replace(against=contest.weighing.scenario.battery.power_kw)


def _shortfall(contest: _Contest) -> Reason:
    lacks_kw, chosen_kw = ((-each.surplus_kw).clip(0) for each in (contest.rival, contest.chosen))
    return contest.at_sample(Cause.UNCOVERED, int((lacks_kw - chosen_kw).argmax()))


def _empty(contest: _Contest) -> Reason:
    reason = contest.at_check(Cause.EMPTIES, 0.0, -1)
    lacks_kwh = -(reason.amount or 0) * contest.weighing.scenario.battery.capacity_kwh
    return reason._replace(amount=lacks_kwh, against=None)


def _low(contest: _Contest) -> Reason:
    return contest.at_check(Cause.BELOW_RESERVE, contest.weighing.scenario.battery.soc_min, -1)


def _high(contest: _Contest) -> Reason:
    battery = contest.weighing.scenario.battery
    if battery.model == "ideal":
        return contest.at_check(Cause.ABOVE_LIMIT, battery.soc_max, 1)
    full = max(battery.soc_max, contest.weighing.decision.moment.soc)
    reason = contest.at_check(Cause.SPILLS, full, 1)
    more = (reason.amount or 0) - max(full, reason.against or 0)
    return reason._replace(amount=more * battery.capacity_kwh, against=None)


_TERMS: dict[str, Callable[[_Contest], Reason]] = {
    "tracking": _tracking,
    "power": _power,
    "empty": _empty,
    "low": _low,
    "high": _high,
    "shortfall": _shortfall,
}
_PLAN_COSTS = {"start": Cause.START_COST, "priority": Cause.PRIORITY, "ration": Cause.LAST_START}
