"""A decision's reasons in plain words. Each completes "<load> <action>: …"."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from loadsched_core.formatting import (
    beside_limit,
    counted,
    duration,
    energy,
    listed,
    percent,
    price,
    quantity,
)
from loadsched_core.result.explanation.causes import Cause, Change, Choice, Rule, Use
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.clock import HOUR_S
from loadsched_core.scenario.run_clock import Clock

_MOST_CHANGES = 3
_NEAR_S = 18 * HOUR_S  # a time on the next day that is further off would read as one just past


class Told(NamedTuple):
    name: str
    action: str
    because: str


class _Telling(NamedTuple):
    """One choice, with its figures as they are written."""

    choice: Choice
    scenario: Scenario
    now_s: float

    @property
    def load(self) -> Load:
        return self.scenario.loads[self.choice.load or 0]

    @property
    def amount(self) -> float:
        return self.choice.reason.amount or 0.0

    @property
    def against(self) -> float:
        return self.choice.reason.against or 0.0

    @property
    def time_s(self) -> float:
        return self.choice.reason.time_s or 0.0

    @property
    def when(self) -> str:
        return self.clock(self.time_s)

    @property
    def wait(self) -> str:
        return duration(self.time_s - self.now_s)

    @property
    def opposite(self) -> str:
        actions = {"on": "stopping now", "off": "starting now", "starts": "waiting", "stops": "keeping it on"}
        return actions[self.choice.action]

    def clock(self, time_s: float) -> str:
        return time_named(self.scenario, time_s, self.now_s)

    def price(self, per_kwh: float) -> str:
        return price(per_kwh, self.scenario.connection.currency if self.scenario.connection else "")

    def priced(self, opening: str) -> str:
        """The price that is its `amount`, if there is one."""
        return "" if self.choice.reason.amount is None else f"{opening} {self.price(self.amount)}"


def time_named(scenario: Scenario, time_s: float, now_s: float = -math.inf) -> str:
    """With its day unless that is plain from `now_s`, and with seconds where decisions need them."""
    clock = Clock.of(scenario)
    is_near = time_s - now_s < _NEAR_S or (now_s >= 0 and clock.day(time_s) == clock.day(now_s))
    is_plain = is_near if clock.spans_days else time_s > scenario.duration_s
    seconds = f":{clock.moment(time_s):%S}" * bool(scenario.steps.interval_s % 60)
    return (clock.time(time_s) if is_plain else clock.label(time_s)) + seconds


def told(choices: Sequence[Choice], scenario: Scenario, now_s: float) -> list[Told]:
    """Loads whose best alternative is one and the same plan share its telling."""
    rows, first_with = [], dict[tuple[Change, ...], str]()
    for choice in choices:
        telling = _Telling(choice, scenario, now_s)
        name, changes = "Battery" if choice.load is None else telling.load.name, choice.reason.changes
        if changes in first_with:
            because = f"for the same reason as {first_with[changes]}"
        elif changes:
            because, first_with[changes] = _rival(telling), name
        else:
            because = _WORDINGS[choice.reason.cause](telling)
        rows.append(Told(name, choice.action, because + _next_switch(telling)))
    return rows


def _next_switch(it: _Telling) -> str:
    switches_s = it.choice.switches_s
    if switches_s is None or (_waits(it) and switches_s == it.time_s):
        return ""
    return f"; the plan {'stops' if it.choice.is_on else 'starts'} it in {duration(switches_s - it.now_s)}"


def _waits(it: _Telling) -> bool:
    return it.choice.reason.cause in _WAITS


def _kw(power_kw: float) -> str:
    return quantity(round(max(0.0, power_kw), 3), "kW")


# Hard rules


def _minimum_time(it: _Telling) -> str:
    state, verb = ("on", "run") if it.choice.is_on else ("off", "rest")
    return f"it must {verb} {it.wait} more, for its minimum {state} time"


def _hours_closed(it: _Telling) -> str:
    kinds = [kind for kind in ("hours", "days", "months") if getattr(it.load, kind)]
    allowed = f"its allowed {kinds[0] if len(kinds) == 1 else 'times'}"
    if it.choice.switches and it.now_s:
        return f"{allowed} end now"
    until = "for the rest of this run" if it.choice.reason.time_s is None else f"until {it.when}"
    return f"outside {allowed} {until}"


def _daily_max_too_short(it: _Telling) -> str:
    left, least = duration(it.amount), duration(it.against)
    return f"its daily maximum leaves {left}, less than its minimum on time of {least}"


def _rule(it: _Telling, rule: Rule) -> str:
    load = it.load
    return {
        "min_on": f"minimum on time of {duration(load.min_on_s)}",
        "min_off": f"minimum off time of {duration(load.min_off_s)}",
        "daily_max": f"daily maximum of {duration(load.daily_max_s or 0)}",
        "max_starts": f"cap of {counted(load.max_starts_per_day or 0, 'start')} a day",
    }[rule]


def _at_stake(it: _Telling, loss: str) -> str:
    rules = listed([_rule(it, rule) for rule in it.choice.reason.rules])
    blame = (
        f"because of its {rules}"
        if rules
        else f"as {'its hours leave' if it.load.hours else 'there is'} no time to spare"
    )
    return f"{it.opposite} would {loss}, {blame}"


# The day plan


def _planned(it: _Telling, reason: str) -> str:
    if not it.choice.need_left_s:
        return f"its energy is worth {it.price(it.load.worth_per_kwh or 0)}, and {reason}"
    due = f"by {it.clock(it.choice.due_s or 0)}" if it.load.deadline else "today"
    return f"it still needs {duration(it.choice.need_left_s)} {due}, and {reason}"


def _sun_covers(it: _Telling) -> str:
    earns = f", which would earn only {it.price(it.against)}" * (it.choice.reason.against is not None)
    return f"the day plan covers it with spare sun{earns}"


def _battery_covers(it: _Telling) -> str:
    sun = f"with {_kw(it.amount)} of spare sun, and the rest " * (round(it.amount, 3) > 0)
    return f"the day plan covers it {sun}from the battery"


def _more_sun(it: _Telling) -> str:
    now = beside_limit(it.against, it.amount, "kW") if round(it.against, 3) > 0 else "none"
    return f"when {_kw(it.amount)} of sun should be spare, against {now} now"


def _above(it: _Telling, cap: str) -> str:
    needed = beside_limit(it.amount, it.against, "kW")
    return f"as running now would need {needed} from the grid, above {cap} of {_kw(it.against)}"


_RUNS: dict[Cause, Callable[[_Telling], str]] = {
    Cause.SUN_COVERS: _sun_covers,
    Cause.BATTERY_COVERS: _battery_covers,
    Cause.LOWEST_PRICE: lambda it: f"power gets no cheaper than {it.price(it.amount)} in that time",
    Cause.BUYS_PART: lambda it: (
        f"the day plan runs it now, buying only {_kw(it.amount)} at {it.price(it.against)}"
    ),
    Cause.PLANNED_RUN: lambda it: "the day plan runs it now" + it.priced(", with power at"),
    Cause.FINISHES_NEED: lambda _: "it runs on to finish that",
    Cause.NOT_PLANNED: lambda it: "the day plan has no run for it" + it.priced(", with power now at"),
    Cause.NEAREST_TO_PLAN: lambda _: "this is as near to the day plan as its rules allow",
}
_WAITS: dict[Cause, Callable[[_Telling], str]] = {
    Cause.MORE_SUN_LATER: _more_sun,
    Cause.CHEAPER_LATER: lambda it: f"when power costs {it.price(it.amount)} and not {it.price(it.against)}",
    Cause.EARNS_MORE_NOW: lambda it: (
        f"when export earns {it.price(it.amount)} and not {it.price(it.against)}"
    ),
    Cause.ABOVE_PEAK: lambda it: _above(it, "the month's planned peak"),
    Cause.ABOVE_IMPORT_LIMIT: lambda it: _above(it, "the import limit"),
    Cause.PLANNED_LATER: lambda _: "where the day plan has its next run",
}


def _follows_plan(it: _Telling) -> str:
    cause = it.choice.reason.cause
    return _planned(it, f"it waits for {it.when}, {_WAITS[cause](it)}" if _waits(it) else _RUNS[cause](it))


# Optional running and the baselines


def _no_need(it: _Telling) -> str:
    if it.choice.need_left_s is None:
        return "the run covers too little of its day for the need to count"
    if it.choice.missed_s:
        return f"its deadline of {it.load.deadline} has passed"
    return "it has no need left for today"


def _optional(it: _Telling, harm: str) -> str:
    return f"{_no_need(it)}, and " * bool(it.load.daily_min_s) + f"{it.opposite} would {harm}"


def _shortfall_ahead(it: _Telling) -> str:
    harm = "take power from the grid" if it.scenario.connection else "cause shortfall"
    soon = f" within {it.wait}" * (it.amount >= it.load.power_kw or not it.choice.switches)
    spare = beside_limit(it.amount, it.load.power_kw, "kW") if round(it.amount, 3) > 0 else "no sun"
    return _optional(it, f"{harm}{soon}, with {spare} to spare now for its {_kw(it.load.power_kw)}")


def _charge_kept(it: _Telling) -> str:
    kept = "reserve" if it.amount == it.scenario.battery.soc_min else "charge that is kept for later demand"
    return _optional(it, f"put at risk the {percent(it.amount)} {kept}")


def _starts_rationed(it: _Telling) -> str:
    return f"saving its last {'start' if it.amount == 1 else f'{it.amount:.0f} starts'} for later in the day"


def _start_would_fail(it: _Telling, beside: str) -> str:
    other = it.choice.reason.load
    when = "now" if other is None else beside.format(it.scenario.loads[other].name)
    return f"its start takes {_kw(it.amount)}, more than the supply has left {when}"


def _surplus(it: _Telling) -> str:
    spare = beside_limit(max(0.0, round(it.amount, 6)), it.load.power_kw, "kW")
    covers = "covers" if it.choice.is_on else "does not cover"
    return f"the {spare} left for it {covers} its {_kw(it.load.power_kw)}"


def _timer(it: _Telling) -> str:
    if not it.choice.need_left_s:
        return _no_need(it) if it.load.daily_min_s else "it has no need, so no timer"
    if it.choice.is_on:
        return f"its timer runs it for {duration(it.choice.need_left_s)}{' more' * (not it.choice.switches)}"
    return f"its timer is set for {it.load.timer_at}"


# The best plan that does the opposite


def _rival(it: _Telling) -> str:
    """The harm follows the change that does it, so that a stop is never said to draw power."""
    reason, harm = it.choice.reason, _HARMS[it.choice.reason.cause](it)
    own = next(each for each in reason.changes if each.load == it.choice.load)
    culprit = [each for each in reason.changes if each.load == reason.load and each is not own]
    others = [each for each in reason.changes if each is not own and each not in culprit]
    instead = it.opposite
    if it.choice.switches and own.time_s is not None:
        instead += f" {duration(own.time_s - it.now_s)}{' longer' * (not own.starts)}"
    elif it.choice.action == "starts":
        instead = "staying off"
    company = f", with {_changes(it, others)}," * bool(others)
    if culprit:
        return f"{instead}{company} would at best mean {_changes(it, culprit)}, which would {harm}"
    if reason.cause in (_FROM_LESS_DEMAND if not it.choice.is_on else _FROM_MORE_DEMAND):
        return f"{instead}{company} would move its own rise and fall in power, and so {harm}"
    return f"{instead}{company} would {harm}"


def _changes(it: _Telling, changes: list[Change]) -> str:
    """Loads that change alike are named together."""
    more, named = len(changes) - _MOST_CHANGES, changes[: _MOST_CHANGES + (len(changes) == _MOST_CHANGES + 1)]
    moves = sorted(named, key=lambda each: _move(it, each))
    parts = [
        f"{listed([it.scenario.loads[each.load].name for each in alike])} {move}"
        for move, alike in groupby(moves, lambda each: _move(it, each))
    ]
    return listed(parts + [f"{more} other changes"] * (more > 1))


def _move(it: _Telling, change: Change) -> str:
    if change.time_s is None:
        return "staying off" if change.starts else "staying on"
    verb, wait_s = "starting" if change.starts else "stopping", change.time_s - it.now_s
    if change.chosen_s is not None and wait_s:
        shift_s = change.time_s - change.chosen_s
        return f"{verb} {duration(abs(shift_s))} {'later' if shift_s > 0 else 'sooner'}"
    return f"{verb} in {duration(wait_s)}" if wait_s else f"{verb} now"


def _tracking(it: _Telling, harm: str) -> str:
    gap, chosen = beside_limit(it.amount, it.against, "kW"), beside_limit(it.against, it.amount, "kW")
    return f"{harm}, with an RMS error of {gap} against {chosen}"


def _battery_power(it: _Telling, verb: str, joint: str) -> str:
    return f"{verb} {beside_limit(it.amount, it.against, 'kW')} {joint} a {_kw(it.against)} battery"


def _charge(it: _Telling, side: str, limit: float, name: str) -> str:
    """With its time, since the controller may look at the horizon's end alone."""
    if it.amount < 0 and it.scenario.battery.model == "real":
        return f"empty the battery within {it.wait}"
    chosen_too = (it.against - limit) * (it.amount - limit) > 0
    charge = beside_limit(it.amount * 100, (it.against if chosen_too else limit) * 100, "%")
    beyond = f"{'further ' * chosen_too}{side} the {percent(limit)} {name}"
    return f"leave the charge at {charge} in {it.wait}, {beyond}"


def _spills(it: _Telling) -> str:
    full = percent(it.scenario.battery.soc_max)
    return f"leave {energy(it.amount, 2)} more sun unused within {it.wait}, as the battery stops at {full}"


_HARMS: dict[Cause, Callable[[_Telling], str]] = {
    Cause.TRACKING: lambda it: _tracking(it, "follow the sun less closely"),
    Cause.NO_SUN: lambda it: _tracking(it, "draw more while no sun is expected"),
    Cause.DRAWS_TOO_MUCH: lambda it: _battery_power(it, "draw", "from"),
    Cause.LEAVES_TOO_MUCH: lambda it: _battery_power(it, "leave", "over for"),
    Cause.EMPTIES: lambda it: f"need {energy(it.amount)} more than the battery holds",
    Cause.BELOW_RESERVE: lambda it: _charge(it, "below", it.scenario.battery.soc_min, "reserve"),
    Cause.ABOVE_LIMIT: lambda it: _charge(it, "above", it.scenario.battery.soc_max, "limit"),
    Cause.SPILLS: _spills,
    Cause.UNCOVERED: lambda it: f"leave {quantity(it.amount, 'kW')} of demand that the sun does not cover",
    Cause.START_COST: lambda _: "take a start that costs more than it gains",
    Cause.PRIORITY: lambda _: "pass over its priority while there is power for it",
    Cause.LAST_START: lambda _: "end a run for which no start can be spared again",
    Cause.TIE: lambda _: "cost just the same",
    Cause.NOT_REACHED: lambda _: "have cost a little less, but the search did not reach that plan",
}
_FROM_MORE_DEMAND = {Cause.NO_SUN, Cause.DRAWS_TOO_MUCH, Cause.EMPTIES, Cause.BELOW_RESERVE, Cause.UNCOVERED}
_FROM_LESS_DEMAND = {Cause.LEAVES_TOO_MUCH, Cause.ABOVE_LIMIT, Cause.SPILLS}


# The battery


def _for_purpose(it: _Telling, doing: str) -> str:
    purpose, battery = it.choice.reason.purpose, it.scenario.battery
    if purpose is None:
        return doing
    if isinstance(purpose, Use):
        return f"{doing}, to give {_use(it, purpose)}"
    kept_for = {
        "starting_charge": f"to end the run with the {percent(battery.soc_start)} that it began with",
        "evening_target": f"for its {percent(battery.soc_target or 0)} evening target",
        "reserve": f"while it is below its {percent(battery.soc_min)} reserve",
        "peak_margin": "while it has too little in hand against a sudden peak",
    }
    return f"{doing}, {kept_for[purpose]}"


def _use(it: _Telling, use: Use) -> str:
    to = it._replace(now_s=use.from_s).clock(min(use.to_s, it.scenario.duration_s))
    given = f"{energy(use.energy_kwh, 2)} from {it.clock(use.from_s)} to {to}"
    if use.kind == "peak":
        return f"{given} and hold import to {_kw(use.span[1])}"
    prices = " to ".join(dict.fromkeys(map(it.price, use.span)))
    trade = "export earns" if use.kind == "export" else "power costs"
    return given + f", when {trade} {prices}" * it.scenario.has_prices


def _holds_charge(it: _Telling) -> str:
    purpose, held = it.choice.reason.purpose, energy(it.amount, 2)
    is_part = (
        isinstance(purpose, Use) and purpose.energy_kwh > it.amount and energy(purpose.energy_kwh, 2) != held
    )
    return _for_purpose(it, f"holding {held}{', with more to come' * is_part}")


def _at_reserve(it: _Telling) -> str:
    reserve = it.scenario.battery.soc_min
    if percent(it.amount) != percent(reserve) and it.amount < reserve:
        return f"at {percent(it.amount)}, it is below its {percent(reserve)} reserve"
    return f"it is down to its {percent(reserve)} reserve" if reserve else "it is empty"


def _wear(it: _Telling) -> str:
    return f"power costs {it.price(it.amount)}" + f", no more than its wear of {it.price(it.against)}" * bool(
        it.against
    )


def _keeps_room(it: _Telling) -> str:
    if it.choice.reason.time_s is None:
        return "the day plan stores no more now"
    return f"leaving room for {it.when}, when power costs {it.price(it.amount)}"


_WORDINGS: dict[Cause, Callable[[_Telling], str]] = {
    Cause.MINIMUM_TIME: _minimum_time,
    Cause.HOURS_CLOSED: _hours_closed,
    Cause.HOURS_TOO_SHORT: lambda it: (
        f"its hours end at {it.when}, too soon for its minimum on time of {duration(it.against)}"
    ),
    Cause.DAILY_MAX: lambda it: (
        f"it has had its {duration(it.amount)} for the day" if it.amount else "it is allowed no run time"
    ),
    Cause.DAILY_MAX_TOO_SHORT: _daily_max_too_short,
    Cause.STARTS_USED: lambda it: (
        f"it has used its {counted(round(it.amount), 'start')} for the day"
        if it.amount
        else "it is allowed no starts"
    ),
    Cause.NEED_LOST: lambda it: _at_stake(it, f"lose {duration(it.amount)} of what it needs by {it.when}"),
    Cause.LATER_NEED_LOST: lambda it: _at_stake(it, "lose some of a later day's need"),
    Cause.NEED_OVERRUNS: lambda it: _at_stake(it, f"leave a last run that goes on past {it.when}"),
    **dict.fromkeys([*_RUNS, *_WAITS], _follows_plan),
    Cause.NOT_NEEDED: lambda it: f"{_no_need(it)}, and it runs for nothing else",
    Cause.STARTS_RATIONED: _starts_rationed,
    Cause.SHORTFALL_AHEAD: _shortfall_ahead,
    Cause.BATTERY_TAKES_SPARE: lambda it: _optional(
        it, f"add to import, as the battery takes the spare {_kw(it.amount)} and buys more"
    ),
    Cause.CHARGE_KEPT: _charge_kept,
    Cause.CHARGE_TARGET: lambda it: _optional(
        it, f"put at risk the battery's {percent(it.amount)} evening target"
    ),
    Cause.START_WOULD_FAIL: lambda it: _start_would_fail(it, "once room is kept for the start of {}"),
    Cause.AWAITS_STOP: lambda it: _start_would_fail(it, "until {} has stopped"),
    Cause.MAKES_WAY: lambda it: (
        f"it makes way for the start of {it.scenario.loads[it.choice.reason.load or 0].name}"
    ),
    Cause.SURPLUS: _surplus,
    Cause.TIMER: _timer,
    Cause.NOT_REBUILT: lambda _: "no hard rule settled this, so the day plan or the cost did",
    Cause.STORES_SUN: lambda it: _for_purpose(it, "storing surplus sun"),
    Cause.BUYS: lambda it: _for_purpose(it, "buying power" + it.priced(" at")),
    Cause.SELLS: lambda it: f"selling{it.priced(' at')}, which is more than keeping it would save",
    Cause.COVERS_DEMAND: lambda it: "covering demand that would otherwise be imported" + it.priced(" at"),
    Cause.HOLDS_PEAK: lambda it: f"holding down the month's peak, which is planned at {_kw(it.amount)}",
    Cause.HOLDS_IMPORT_LIMIT: lambda it: f"covering what is beyond the import limit of {_kw(it.amount)}",
    Cause.HOLDS_CHARGE: _holds_charge,
    Cause.FULL: lambda it: f"it is full, at {percent(it.amount)}",
    Cause.AT_RESERVE: _at_reserve,
    Cause.PEAK_MARGIN: lambda it: f"keeping its last {energy(it.amount, 2)} in hand against a sudden peak",
    Cause.WEAR: _wear,
    Cause.EXPORT_PAYS: lambda it: (
        f"exporting at {it.price(it.amount)} earns at least what storing more now would save"
    ),
    Cause.KEEPS_ROOM: _keeps_room,
    Cause.BALANCED: lambda _: "there is neither surplus nor demand left for it",
}
