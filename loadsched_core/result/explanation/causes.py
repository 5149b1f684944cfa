"""Reasons as data. `reporting/words/reasons.py` puts them in words, and adds no fact of its own."""

from __future__ import annotations

from enum import Enum, auto
from typing import Literal, NamedTuple

Action = Literal["on", "off", "starts", "stops", "charges", "discharges", "rests"]
Rule = Literal["min_on", "min_off", "daily_max", "max_starts"]


class Cause(Enum):
    """Beside each, what the fields of its `Reason` hold. Run time is in seconds, and charge a share."""

    # A hard rule of the load
    MINIMUM_TIME = auto()  # it keeps its state until `time_s`
    HOURS_CLOSED = auto()  # until `time_s`, or with None for the rest of the run
    HOURS_TOO_SHORT = auto()  # they end at `time_s`, within the minimum on time `against`
    DAILY_MAX = auto()  # it has run for `amount` today
    DAILY_MAX_TOO_SHORT = auto()  # that leaves `amount`, less than the minimum on time `against`
    STARTS_USED = auto()  # it has had `amount` starts today
    # The opposite action would … because of `rules`, or with none for lack of time.
    NEED_LOST = auto()  # … lose `amount` of the need that is due at `time_s`
    LATER_NEED_LOST = auto()  # … lose some of a later day's need
    NEED_OVERRUNS = auto()  # … leave a last run that goes on past the deadline `time_s`

    # The day plan has it on,
    SUN_COVERS = auto()  # with `amount` kW spare for it, which would be exported at the price `against`
    BATTERY_COVERS = auto()  # with `amount` kW spare for it, and the rest stored
    LOWEST_PRICE = auto()  # at the price `amount`, and none is lower before its need is due
    BUYS_PART = auto()  # and imports only `amount` kW, less than it takes, at the price `against`
    PLANNED_RUN = auto()  # at the price `amount`, if there are prices
    FINISHES_NEED = auto()  # or only what is left of its need keeps it on.
    # Or it has its next run at `time_s`,
    MORE_SUN_LATER = auto()  # with `amount` kW spare for it `against` those now
    CHEAPER_LATER = auto()  # importing at the price `amount` `against` that now
    EARNS_MORE_NOW = auto()  # in place of export at the price `amount` `against` that now
    ABOVE_PEAK = auto()  # and now import would be at least `amount` kW, `against` the month's peak
    ABOVE_IMPORT_LIMIT = auto()  # the same, `against` the limit
    PLANNED_LATER = auto()  # for none of those reasons.
    NOT_PLANNED = auto()  # Or it has no run, with power at the price `amount`.
    NEAREST_TO_PLAN = auto()  # The hard rules allow no switch nearer to the planned one.

    # Optional running is held back.
    NOT_NEEDED = auto()  # it runs only for its need, and that does not count on this day
    STARTS_RATIONED = auto()  # its `amount` starts are kept for later
    SHORTFALL_AHEAD = auto()  # by `time_s`, with `amount` kW spare for it now
    BATTERY_TAKES_SPARE = auto()  # the `amount` kW that are spare go to a battery that is buying too
    CHARGE_KEPT = auto()  # later demand needs the charge `amount`
    CHARGE_TARGET = auto()  # the evening target is `amount`
    START_WOULD_FAIL = auto()  # its peak of `amount` kW is too much: alone, or beside the start of `load`
    AWAITS_STOP = auto()  # the same, beside `load`, which stops now
    MAKES_WAY = auto()  # for the start of `load`

    # The baselines
    SURPLUS = auto()  # `amount` kW are left for it, the battery's share included
    TIMER = auto()  # it runs from `time_s` until its need is met

    # The best plan with the opposite action, which makes the `changes`, costs more. `load` does most of that.
    TRACKING = auto()  # its RMS error is `amount` kW, `against` the chosen plan's
    NO_SUN = auto()  # the same, with no sun in the horizon
    DRAWS_TOO_MUCH = auto()  # `amount` kW at `time_s`, `against` the battery's power
    LEAVES_TOO_MUCH = auto()  # the same
    EMPTIES = auto()  # it lacks `amount` kWh at `time_s`
    BELOW_RESERVE = auto()  # the charge is `amount` at `time_s`, `against` the chosen plan's
    ABOVE_LIMIT = auto()  # the same, for an ideal battery
    SPILLS = auto()  # `amount` kWh more than the chosen plan by `time_s`
    UNCOVERED = auto()  # `amount` kW of demand beyond the sun at `time_s`, with no battery
    START_COST = auto()
    PRIORITY = auto()
    LAST_START = auto()  # it ends a run for which no start can be spared again
    TIE = auto()
    NOT_REACHED = auto()  # it costs less, but the search ran out of time
    NOT_REBUILT = auto()  # another release's day plan had a say

    # The battery of a connected site. Where it charges or holds, there may be a `purpose`.
    STORES_SUN = auto()
    BUYS = auto()  # at the price `amount`
    SELLS = auto()  # at the price `amount`
    COVERS_DEMAND = auto()  # in place of import at the price `amount`
    HOLDS_PEAK = auto()  # at `amount` kW
    HOLDS_IMPORT_LIMIT = auto()  # of `amount` kW
    HOLDS_CHARGE = auto()  # of `amount` kWh above the reserve
    FULL = auto()
    AT_RESERVE = auto()
    PEAK_MARGIN = auto()  # it has only `amount` kWh above the reserve, which are kept against a new peak
    WEAR = auto()  # the price `amount` is no more than the wear `against`
    EXPORT_PAYS = auto()  # the price `amount`
    KEEPS_ROOM = auto()  # for the negative price `amount` at `time_s`, if the plan has one
    BALANCED = auto()  # it gives as much as it takes, if anything


class Change(NamedTuple):
    """How a rejected plan switches a load. A time of None is no switch within the horizon."""

    load: int
    starts: bool  # otherwise it stops
    time_s: float | None
    chosen_s: float | None


class Use(NamedTuple):
    """An unbroken stretch in which the day plan discharges the battery."""

    kind: Literal["demand", "peak", "export"]  # a peak if it holds one at all, or else of most of the energy
    from_s: float
    to_s: float
    energy_kwh: float
    span: tuple[float, float]  # the lowest and highest price of that kind's slots, or for a peak import in kW


Purpose = Use | Literal["starting_charge", "evening_target", "reserve", "peak_margin"]


class Reason(NamedTuple):
    cause: Cause
    load: int | None = None
    time_s: float | None = None  # since the start of the run
    amount: float | None = None
    against: float | None = None
    rules: tuple[Rule, ...] = ()
    changes: tuple[Change, ...] = ()
    purpose: Purpose | None = None


class Choice(NamedTuple):
    """What a load or the battery does at a decision, and why."""

    load: int | None  # None for the battery
    action: Action
    reason: Reason
    need_left_s: float | None = None  # None on a day with no need
    switches_s: float | None = None  # when the chosen plan switches it, if that is later
    due_s: float | None = None  # of the day's need, if there is one
    missed_s: float = 0.0  # of a need that is past its deadline

    @property
    def is_on(self) -> bool:
        return self.action in ("on", "starts")

    @property
    def switches(self) -> bool:
        return self.action in ("starts", "stops")
