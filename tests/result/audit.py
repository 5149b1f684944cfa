"""Holds each reason against the run, the rule book and the plans, with no code from the explanation."""

import copy
import itertools
import math
from functools import cached_property
from types import SimpleNamespace

import numpy as np
from pytest import approx

from loadsched_core.result.explanation.causes import Cause, Use
from loadsched_core.result.explanation.choices import choices_of
from loadsched_core.result.explanation.options import weighings
from tests.rule_book import RuleBook

IDLE_KW = 1e-3
LEVEL = 2e-3 + 1e-9  # two charges this close count as one
CHECKS = {}


def audited(result, indices=None):
    """Yields each decision's weighing and choices, once they have passed."""
    scenario = result.scenario
    books = books_of(scenario)
    for weighing in weighings(result, indices or range(scenario.decisions)):
        choices = choices_of(weighing)
        loads = [*range(len(books)), *[None] * (len(result.settings) > 0)]
        assert [choice.load for choice in choices] == loads
        for choice in choices:
            audit(weighing, choice, books)
        yield weighing, choices


def books_of(scenario):
    """The rule book goes by whole minutes, and a site with finer steps has only minimum times."""
    step_s, count = scenario.steps.interval_s, scenario.decisions
    return [
        SimpleNamespace(
            day=[0] * count,
            in_time=[True] * count,
            need=[0],
            minimum=[max(1, math.ceil(time_s / step_s)) for time_s in (load.min_off_s, load.min_on_s)],
        )
        if step_s % 60
        else RuleBook(scenario, load)
        for load in scenario.loads
    ]


def audit(weighing, choice, books):
    case = (BatteryCase if choice.load is None else LoadCase)(weighing, choice, books)
    try:
        case.check_action()
        CHECKS[choice.reason.cause](case)
    except AssertionError as error:
        raise AssertionError(f"decision {weighing.index}: {choice}") from error


def checks(*causes):
    return lambda check: CHECKS.update(dict.fromkeys(causes, check))


class Case:
    def __init__(self, weighing, choice, books):
        self.weighing, self.choice, self.books = weighing, choice, books
        self.result, self.scenario, self.k = weighing.result, weighing.scenario, weighing.index
        self.cause, self.other, self.time_s, self.amount, self.against, *_ = self.reason = choice.reason
        self.battery, self.ahead = self.scenario.battery, weighing.decision.ahead
        self.dt, self.step_s = self.scenario.steps.sample_s, self.scenario.steps.interval_s
        self.width = round(self.step_s / self.dt)
        self.soc = self.result.soc[self.k * self.width - 1] if self.k else self.battery.soc_start

    @property
    def then(self):
        """The decision at the reason's time."""
        assert self.time_s / self.step_s == approx(round(self.time_s / self.step_s))
        return round(self.time_s / self.step_s)

    def slot(self, time_s):
        (slot,) = np.flatnonzero(np.isclose(self.ahead.begins_s, time_s, rtol=0))
        return slot


class LoadCase(Case):
    def __init__(self, weighing, choice, books):
        super().__init__(weighing, choice, books)
        self.load, self.book = self.scenario.loads[choice.load], books[choice.load]
        self.power_kw, on, book, k = self.load.power_kw, self.result.on[:, choice.load], self.book, self.k
        self.day = book.day[k]
        self.on, self.was_on = bool(on[k]), bool(on[k - 1] if k else self.load.starts_on)
        today = slice(book.day.index(self.day, max(0, k - 2000)), k)
        states = np.append(on[today.start - 1] if today.start else self.load.starts_on, on[today])
        self.run, self.starts = int(states[1:].sum()), int((states[1:] > states[:-1]).sum())
        self.need_left = max(0, book.need[self.day] - self.run) * book.in_time[k]

    def check_action(self):
        assert self.choice.action == [["off", "starts"], ["stops", "on"]][self.was_on][self.on]
        assert self.choice.need_left_s == (self.need_left * self.step_s if self.book.need[self.day] else None)
        unmet = max(0, self.book.need[self.day] - self.run)
        assert self.choice.missed_s == (unmet - self.need_left) * self.step_s
        assert not self.need_left or self.choice.due_s == self.due * self.step_s
        later = int(self.result.switch_at[self.k, self.choice.load])
        is_told = later > 0 and self.scenario.controller.kind == "mpc"
        assert self.choice.switches_s == ((self.k + later) * self.step_s if is_told else None)

    @cached_property
    def due(self):
        """The first decision that no longer counts for today's need."""
        book = self.book
        later = range(self.k, len(book.day))
        return next((k for k in later if book.day[k] != self.day or not book.in_time[k]), len(book.day))

    @cached_property
    def surplus_kw(self):
        """What the controller expected of the sun beyond the base demand, at each sample of the horizon."""
        return self.weighing.decision.forecast_kw - self.weighing.decision.base_demand_kw

    @cached_property
    def spare_kw(self):
        """In the day plan, for this load."""
        return self.ahead.spare_kw + self.power_kw * self.ahead.runs[self.choice.load]


# Hard rules


@checks(Cause.MINIMUM_TIME)
def _(it):
    switched, on = it.then - it.book.minimum[it.on], it.result.on[:, it.choice.load]
    assert it.on == it.was_on and switched < it.k < it.then
    assert (on[switched : it.then] == it.on).all()
    assert (on[switched - 1] if switched else it.load.starts_on) != it.on


@checks(Cause.HOURS_CLOSED)
def _(it):
    opens = next((k for k in range(it.k, len(it.book.open)) if it.book.open[k]), None)
    assert not it.on and opens != it.k and opens == (it.time_s and it.then)


@checks(Cause.HOURS_TOO_SHORT)
def _(it):
    minutes = range(it.book.times[it.k], it.book.times[it.k] + round((it.then - it.k + 1) * it.step_s / 60))
    is_open = np.reshape([it.book.is_open(minute) for minute in minutes], (it.then - it.k + 1, -1)).all(1)
    assert not it.on and is_open[:-1].all() and not is_open[-1]
    assert 0 < it.time_s - it.k * it.step_s < it.against == it.book.minimum[1] * it.step_s


@checks(Cause.DAILY_MAX)
def _(it):
    assert not it.on and it.run == it.book.most and it.amount == it.run * it.step_s


@checks(Cause.DAILY_MAX_TOO_SHORT)
def _(it):
    assert not it.on and it.amount == (it.book.most - it.run) * it.step_s
    assert 0 < it.amount < it.against == it.book.minimum[1] * it.step_s


@checks(Cause.STARTS_USED)
def _(it):
    assert not it.on and it.amount == it.starts == it.book.cap


def lifted(book, rules):
    book = copy.copy(book)
    book.minimum = [
        1 if rule in rules else least for rule, least in zip(("min_off", "min_on"), book.minimum, strict=True)
    ]
    book.may_start = book.open if "min_on" in rules else book.may_start
    book.most = math.inf if "daily_max" in rules else book.most
    book.cap = math.inf if "max_starts" in rules else book.cap
    return book


def most_met(it, book, on):
    """Of today's need, over every schedule that has the load `on` now."""
    done = min(it.run, book.need[it.day])
    states = {
        each for each in book.moves(it.k, it.day, it.was_on, 0, it.run, done, it.starts) if each[0] == on
    }
    for k in range(it.k + 1, it.due):
        states = {after for state in states for after in book.moves(k, it.day, *state)}
        if any(state[3] == book.need[it.day] for state in states):
            return book.need[it.day]
    return max(state[3] for state in states)


def lost(it, rules=()):
    book = lifted(it.book, rules)
    return most_met(it, book, it.on) - most_met(it, book, not it.on)


@checks(Cause.NEED_LOST)
def _(it):
    assert it.then == it.due and it.amount == lost(it) * it.step_s > 0
    blamed = it.reason.rules
    assert lost(it, blamed) <= 0 if blamed else lost(it, ("min_on", "min_off", "daily_max", "max_starts")) > 0


@checks(Cause.LATER_NEED_LOST)
def _(it):
    assert lost(it) == 0 and any(need for day, need in it.book.need.items() if day > it.day)


@checks(Cause.NEED_OVERRUNS)
def _(it):
    assert lost(it) == 0 and it.then == it.due and it.need_left and it.book.minimum[1] > 1


# The day plan


def follows_plan(it, on, planned):
    assert it.need_left or it.load.worth_per_kwh is not None
    assert it.ahead.begins_s[0] <= it.k * it.step_s < it.ahead.begins_s[0] + it.ahead.slot_s
    assert (it.on, it.ahead.runs[it.choice.load, 0]) == (on, planned)


def before_due(it):
    return it.ahead.begins_s < (it.due * it.step_s if it.need_left else math.inf)


@checks(Cause.SUN_COVERS)
def _(it):
    follows_plan(it, True, True)
    assert it.amount == approx(it.spare_kw[0]) and it.amount >= it.power_kw - 1e-9
    assert it.ahead.import_kw[0] <= IDLE_KW
    if it.against is not None:
        assert it.against == it.ahead.export_price[0] < it.ahead.import_price[0] and it.ahead.import_kw[0] < 0


@checks(Cause.BATTERY_COVERS)
def _(it):
    follows_plan(it, True, True)
    assert it.amount == approx(it.spare_kw[0]) and it.amount < it.power_kw
    assert it.amount - it.ahead.battery_kw[0] >= it.power_kw - IDLE_KW and it.ahead.battery_kw[0] < 0


@checks(Cause.LOWEST_PRICE)
def _(it):
    follows_plan(it, True, True)
    prices = it.ahead.import_price[before_due(it)]
    assert it.need_left and it.amount == prices[0] == approx(prices.min()) and prices.max() > it.amount + 1e-9


@checks(Cause.BUYS_PART)
def _(it):
    follows_plan(it, True, True)
    assert 0 < it.amount == it.ahead.import_kw[0] < it.power_kw and it.against == it.ahead.import_price[0]


@checks(Cause.PLANNED_RUN, Cause.NOT_PLANNED)
def _(it):
    runs = it.cause is Cause.PLANNED_RUN
    follows_plan(it, runs, runs)
    assert it.amount == (it.ahead.import_price[0] if it.scenario.has_prices else None)
    assert runs or not it.ahead.runs[it.choice.load, before_due(it)].any()


@checks(Cause.FINISHES_NEED)
def _(it):
    follows_plan(it, True, False)
    assert it.was_on and it.need_left


@checks(Cause.NEAREST_TO_PLAN)
def _(it):
    follows_plan(it, it.on, not it.on)


@checks(
    Cause.MORE_SUN_LATER,
    Cause.CHEAPER_LATER,
    Cause.EARNS_MORE_NOW,
    Cause.ABOVE_PEAK,
    Cause.ABOVE_IMPORT_LIMIT,
    Cause.PLANNED_LATER,
)
def _(it):
    follows_plan(it, False, False)
    slot, runs, prices = it.slot(it.time_s), it.ahead.runs[it.choice.load], it.ahead.import_price
    assert runs[slot] and not runs[:slot].any() and before_due(it)[slot]
    if it.cause is Cause.MORE_SUN_LATER:
        assert (it.amount, it.against) == approx((it.spare_kw[slot], it.spare_kw[0]))
        assert it.amount > max(0, it.against) and it.against < it.power_kw
    elif it.cause is Cause.CHEAPER_LATER:
        assert it.scenario.has_prices and it.amount == prices[slot] < prices[0] == it.against
        assert it.ahead.import_kw[slot] > 0 and (it.need_left or it.amount <= it.load.worth_per_kwh)
    elif it.cause is Cause.EARNS_MORE_NOW:
        assert it.amount == max(0, it.ahead.export_price[slot]) < it.ahead.export_price[0] == it.against
        assert it.ahead.import_kw[0] < 0 and it.spare_kw[slot] >= it.power_kw - 1e-9
    elif it.cause is not Cause.PLANNED_LATER:
        is_peak = it.cause is Cause.ABOVE_PEAK
        assert it.against == (it.ahead.import_cap_kw if is_peak else it.scenario.grid.import_limit_kw)
        given_kw = it.power_kw - it.spare_kw[0] - it.amount
        left = (
            it.ahead.soc[0]
            - given_kw
            * it.ahead.slot_s
            / 3600
            / (it.battery.capacity_kwh or 1)
            / it.battery.discharge_efficiency
        )
        assert (
            given_kw == approx(it.battery.power_kw * (not it.battery.is_absent))
            or left <= it.battery.soc_min * is_peak + 1e-9
        )
        assert given_kw > -1e-9 and it.amount > it.against >= it.ahead.import_kw[slot] - IDLE_KW


# Optional running and the baselines


def is_optional(it):
    assert not it.on and not it.need_left and it.book.open[it.k] and it.run < it.book.most


def others_kw(it):
    return sum(load.power_kw for load in it.scenario.loads) - it.power_kw


@checks(Cause.NOT_NEEDED)
def _(it):
    is_optional(it)
    assert not it.book.need[it.day] and 0 < it.load.daily_min_s == it.load.daily_max_s


@checks(Cause.STARTS_RATIONED)
def _(it):
    is_optional(it)
    assert it.amount == it.book.cap - it.starts and 0 < it.amount < it.book.cap


@checks(Cause.SHORTFALL_AHEAD)
def _(it):
    is_optional(it)
    by_interval_kw = it.surplus_kw.reshape(-1, it.width).mean(axis=1)
    assert by_interval_kw[0] - others_kw(it) - 1e-9 <= it.amount <= by_interval_kw[0] + 1e-9
    if it.then - it.k <= len(by_interval_kw) and not it.battery.grid_charging:
        assert by_interval_kw[: it.then - it.k].min() - others_kw(it) < it.power_kw


@checks(Cause.BATTERY_TAKES_SPARE)
def _(it):
    is_optional(it)
    now = slice(it.k * it.width, (it.k + 1) * it.width)
    assert it.power_kw <= it.amount <= it.surplus_kw[: it.width].mean() + 1e-9
    assert it.battery.grid_charging and (it.result.battery_kw[now] * it.result.import_kw[now] > 0).all()


@checks(Cause.CHARGE_KEPT, Cause.CHARGE_TARGET)
def _(it):
    is_optional(it)
    assert not it.battery.is_absent
    floors = it.weighing.decision.moment.day_plan.floors[0]
    assert (
        it.amount == it.battery.soc_target
        if it.cause is Cause.CHARGE_TARGET
        else np.isclose(floors, it.amount).any()
    )


def peak_kw(load):
    return load.power_kw * max([1, *(share for _, share in load.on.profile or ())])


@checks(Cause.START_WOULD_FAIL, Cause.AWAITS_STOP)
def _(it):
    if it.other is not None:
        was_on = it.result.on[it.k - 1, it.other] if it.k else it.scenario.loads[it.other].starts_on
        assert it.other != it.choice.load and was_on == (it.cause is Cause.AWAITS_STOP)
        assert not it.result.on[it.k, it.other] if was_on else it.books[it.other].may_start[it.k]
    assert not it.on and not it.was_on and it.amount == approx(peak_kw(it.load), rel=1e-2)
    sun_kw = min(it.surplus_kw[0], it.result.generation_kw[max(0, it.k * it.width - 1)])
    all_kw = sum(map(peak_kw, it.scenario.loads)) + it.result.base_demand_kw.max()
    assert all_kw > sun_kw + it.scenario.grid_limits_kw[0]


@checks(Cause.MAKES_WAY)
def _(it):
    is_optional(it)
    assert it.was_on and it.books[it.other].may_start[it.k]
    assert not (it.result.on[it.k - 1, it.other] if it.k else it.scenario.loads[it.other].starts_on)


@checks(Cause.SURPLUS)
def _(it):
    assert it.scenario.controller.kind == "rule" and it.on == (it.amount >= it.power_kw - 1e-9)


@checks(Cause.TIMER)
def _(it):
    assert it.scenario.controller.kind == "timer" and it.on == bool(it.need_left and it.then <= it.k)
    hour, minute = map(int, it.load.timer_at.split(":"))
    assert (it.book.times[0] + it.time_s / 60 - 60 * hour - minute) % 1440 < it.step_s / 60


# The best plan that does the opposite


class Rival:
    """The plan that the reason's changes describe, beside the one that the run took."""

    def __init__(self, it):
        decision, self.it = it.weighing.decision, it
        chosen = it.result.switch_at[it.k].tolist()
        rival = chosen.copy()
        for change in it.reason.changes:
            at, chosen_at = (-1 if each is None else round(each / it.step_s) - it.k for each in change[2:])
            assert at != chosen_at == chosen[change.load]
            assert change.starts != (it.result.on[it.k, change.load] != (chosen_at == 0))
            rival[change.load] = at
        assert (rival[it.choice.load] == 0) != (chosen[it.choice.load] == 0)
        self.plans = [
            [
                next(row for row in decision.plans_of(load) if decision.switch_at[row] == at)
                for load, at in enumerate(each)
            ]
            for each in (rival, chosen)
        ]
        self.load_kw = decision.problem.curves[self.plans] * it.scenario.per_unit_kw
        self.error_kw = it.surplus_kw - self.load_kw.sum(axis=1)
        self.terms = [decision.cost_terms(each) for each in self.plans]
        self.rise = sum(self.terms[0]) - sum(self.terms[1])
        assert sum(self.terms[0]) == approx(it.weighing.opposite[it.choice.load].cost)

    def is_worse_in(self, term):
        """And in no other term by more."""
        rises = {
            name: rival - chosen
            for name, rival, chosen in zip(self.terms[0]._fields, *self.terms, strict=True)
        }
        del rises["plans"]
        return self.rise > 0 and rises[term] == max(rises.values()) > 0

    @property
    def sample(self):
        return round((self.it.time_s - self.it.k * self.it.step_s) / self.it.dt) - 1

    def blames(self, samples, sign):
        """The load that is named is the one whose change pushes most in the direction of the harm."""
        push = sign * (self.load_kw[0] - self.load_kw[1])[:, samples].sum(axis=1)
        return push[self.it.other] == approx(push.max()) and push.max() > 0

    def charges(self, sign):
        so_far = slice(self.sample + 1)
        assert self.blames(so_far, sign)
        return (
            self.it.soc
            + self.error_kw[:, so_far].sum(axis=1) * self.it.dt / 3600 / self.it.battery.capacity_kwh
        )


@checks(Cause.TRACKING, Cause.NO_SUN)
def _(it):
    rival = Rival(it)
    assert (it.weighing.decision.forecast_kw > 0).any() == (it.cause is Cause.TRACKING)
    assert rival.is_worse_in("tracking")
    assert [it.amount, it.against] == approx(np.sqrt((rival.error_kw**2).mean(axis=1)).tolist())


@checks(Cause.DRAWS_TOO_MUCH, Cause.LEAVES_TOO_MUCH, Cause.UNCOVERED)
def _(it):
    rival, sign = Rival(it), -1 if it.cause is Cause.LEAVES_TOO_MUCH else 1
    assert it.amount == approx(-sign * rival.error_kw[0, rival.sample]) and it.amount > 0
    assert rival.blames([rival.sample], sign)
    if it.cause is Cause.UNCOVERED:
        assert it.battery.is_absent and rival.is_worse_in("shortfall")
    else:
        assert rival.is_worse_in("power") and it.amount > it.against == it.battery.power_kw
        assert it.amount == approx(np.abs(rival.error_kw).max())


@checks(Cause.EMPTIES)
def _(it):
    rival = Rival(it)
    soc, chosen = rival.charges(1)
    assert rival.is_worse_in("empty") and soc < min(0, chosen)
    assert it.amount == approx(-soc * it.battery.capacity_kwh)


@checks(Cause.BELOW_RESERVE)
def _(it):
    rival = Rival(it)
    assert rival.is_worse_in("low") and [it.amount, it.against] == approx(rival.charges(1).tolist())
    assert it.amount < min(it.against, it.battery.soc_min)


@checks(Cause.ABOVE_LIMIT)
def _(it):
    rival = Rival(it)
    assert rival.is_worse_in("high") and [it.amount, it.against] == approx(rival.charges(-1).tolist())
    assert it.battery.model == "ideal" and it.amount > max(it.against, it.battery.soc_max)


@checks(Cause.SPILLS)
def _(it):
    rival = Rival(it)
    beyond = (rival.charges(-1) - max(it.battery.soc_max, it.soc)).clip(0) * it.battery.capacity_kwh
    assert rival.is_worse_in("high") and it.battery.model == "real"
    assert it.amount == approx(beyond[0] - beyond[1]) and it.amount > 0


@checks(Cause.START_COST, Cause.PRIORITY, Cause.LAST_START)
def _(it):
    rival, culprit = Rival(it), it.scenario.loads[it.other]
    (change,) = (each for each in it.reason.changes if each.load == it.other)
    on_for = [(math.inf if each is None else each) * (-1 if change.starts else 1) for each in change[2:]]
    assert rival.rise > 0
    if it.cause is Cause.START_COST:
        assert change.starts and change.chosen_s is None
        assert culprit.start_cost or it.scenario.controller.fewer_starts
    else:
        assert on_for[0] < on_for[1]
    if it.cause is Cause.PRIORITY:
        assert culprit.priority > min(load.priority for load in it.scenario.loads)
    if it.cause is Cause.LAST_START:
        assert not change.starts and culprit.max_starts_per_day


@checks(Cause.TIE)
def _(it):
    rival = Rival(it)
    assert sum(rival.terms[0]) == approx(sum(rival.terms[1]))


@checks(Cause.NOT_REACHED)
def _(it):
    assert Rival(it).rise < 0 and not it.result.proven[it.k]


# The battery


class BatteryCase(Case):
    def __init__(self, weighing, choice, books):
        super().__init__(weighing, choice, books)
        now, result = slice(self.k * self.width, (self.k + 1) * self.width), self.result
        self.battery_kw, self.buying, self.selling = (
            each[now] for each in (result.battery_kw, result.import_price, result.export_price)
        )
        self.net_kw = (result.load_kw[now] - result.generation_kw[now]) + self.battery_kw
        self.taken_kw, self.given_kw = self.battery_kw.clip(0), (-self.battery_kw).clip(0)
        self.held_kwh = (self.soc - self.battery.soc_min) * self.battery.capacity_kwh

    def check_action(self):
        mean_kw = self.battery_kw.mean()
        assert self.choice.action == (
            "charges" if mean_kw > IDLE_KW else "discharges" if mean_kw < -IDLE_KW else "rests"
        )

    def does(self, action, prices=None):
        """At a price that held in the interval."""
        assert self.choice.action == action
        if prices is not None and self.scenario.has_prices:
            assert prices.min() - 1e-9 <= self.amount <= prices.max() + 1e-9
        elif prices is not None:
            assert self.amount is None


def share(part_kw, whole_kw):
    return np.minimum(part_kw.clip(0), whole_kw).sum() / whole_kw.sum()


@checks(Cause.STORES_SUN, Cause.BUYS)
def _(it):
    buys = it.cause is Cause.BUYS
    it.does("charges", it.buying if buys else None)
    assert (
        share(it.net_kw, it.taken_kw) >= 0.5 - 1e-9 if buys else share(it.net_kw, it.taken_kw) <= 0.5 + 1e-9
    )
    assert it.battery.grid_charging or not buys
    check_purpose(it)


@checks(Cause.SELLS, Cause.COVERS_DEMAND)
def _(it):
    sells = it.cause is Cause.SELLS
    it.does("discharges", it.selling if sells else it.buying)
    assert (share(-it.net_kw, it.given_kw) > 0.5) == sells and (it.battery.may_export or not sells)


@checks(Cause.HOLDS_PEAK, Cause.HOLDS_IMPORT_LIMIT)
def _(it):
    it.does("discharges")
    grid, is_peak = it.scenario.grid, it.cause is Cause.HOLDS_PEAK
    assert it.amount == (it.result.settings[it.k, 4] if is_peak else grid.import_limit_kw)
    assert share(it.given_kw * (it.net_kw >= 0.99 * it.amount - 1e-9), it.given_kw) > 0.5
    assert grid.demand_per_kw_month or not is_peak


@checks(Cause.HOLDS_CHARGE, Cause.PEAK_MARGIN)
def _(it):
    it.does("rests")
    assert it.amount == approx(it.held_kwh) and it.amount > 0 and it.net_kw.mean() > 0
    if it.cause is Cause.PEAK_MARGIN:
        is_in_margin(it)
    check_purpose(it)


def is_in_margin(it):
    assert it.scenario.grid.demand_per_kw_month or it.scenario.grid.import_limit_kw is not None
    assert it.soc <= it.battery.soc_min + 0.05 * (it.battery.soc_max - it.battery.soc_min) + LEVEL


@checks(Cause.FULL, Cause.AT_RESERVE)
def _(it):
    it.does("rests")
    assert it.amount == approx(it.soc)
    assert (
        it.soc >= it.battery.soc_max - LEVEL
        if it.cause is Cause.FULL
        else it.soc <= it.battery.soc_min + LEVEL
    )


@checks(Cause.WEAR)
def _(it):
    it.does("rests", it.buying)
    assert it.amount <= it.against == it.battery.wear_per_kwh and it.net_kw.mean() > 0


@checks(Cause.EXPORT_PAYS, Cause.KEEPS_ROOM)
def _(it):
    it.does("rests", it.selling if it.cause is Cause.EXPORT_PAYS else None)
    assert it.net_kw.mean() < 0 and it.result.settings[it.k, 1] <= it.soc + LEVEL
    if it.cause is Cause.EXPORT_PAYS:
        assert (-it.net_kw - it.scenario.grid_limits_kw[1]).clip(0).mean() <= IDLE_KW
    if it.time_s is not None:
        slot = it.slot(it.time_s)
        assert it.amount == it.ahead.import_price[slot] < 0 < it.ahead.battery_kw[slot]


@checks(Cause.BALANCED)
def _(it):
    it.does("rests")
    assert np.abs(it.net_kw).mean() <= 2 * IDLE_KW or (it.taken_kw.any() and it.given_kw.any())


def check_purpose(it):
    purpose, ahead = it.reason.purpose, it.ahead
    if isinstance(purpose, Use):
        check_use(it, purpose)
    elif purpose == "starting_charge":
        assert it.scenario.has_prices and it.soc <= it.battery.soc_start + LEVEL
        assert ahead is None or ahead.begins_s[-1] + ahead.slot_s >= it.scenario.decisions * it.step_s
    elif purpose == "evening_target":
        assert it.soc - LEVEL <= it.battery.soc_target <= ahead.soc.max() + LEVEL
    elif purpose == "reserve":
        assert it.soc < it.battery.soc_min
    elif purpose == "peak_margin":
        is_in_margin(it)


def check_use(it, use):
    """It is in the plan as told, and no use before it takes more of the charge."""
    ahead, first = it.ahead, it.slot(use.from_s)
    slots = slice(first, first + round((use.to_s - use.from_s) / ahead.slot_s))
    gives = ahead.battery_kw < -IDLE_KW
    assert first > 0 and gives[slots].all() and not gives[slots.stop : slots.stop + 1].any()
    drawn_kwh = (ahead.soc[first] - ahead.soc[slots.stop]) * it.battery.capacity_kwh
    assert use.energy_kwh == approx(drawn_kwh * it.battery.discharge_efficiency)
    before = [
        sum(ahead.battery_kw[slot] for slot in spell) * -ahead.slot_s / 3600
        for is_use, spell in itertools.groupby(range(1, first), lambda slot: gives[slot])
        if is_use
    ]
    assert use.energy_kwh >= max(before, default=0) - 1e-9
    held_kwh = (ahead.soc[1 + gives[1:].argmax()] - ahead.lowest_soc) * it.battery.capacity_kwh
    assert drawn_kwh >= held_kwh / 10 - 1e-9
    told = {"demand": ahead.import_price, "export": ahead.export_price, "peak": ahead.import_kw}[use.kind][
        slots
    ]
    assert np.isin(use.span, told).all() and (use.kind == "export" or use.span[1] == told.max())
