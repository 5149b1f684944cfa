"""How much of the needs can still be met, so that no plan gives up a need that another would keep.

Tables made backwards from each deadline hold the most run time that hours and minimum times leave, for
a load that is free to switch. Runs can be shortened down to the minimum on time, so the daily maximum
only limits how many of them fit. Two runs in one window are never better than one, so few columns do.

All that a day hands over to the next is whether the load is on, and when it is free to switch. Sooner is
never worse, so two times say which handovers keep every later need within reach. Those are the *good* ones.

"Midnight" here is the end of the load's day, which is its deadline if its hours cross 00:00.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Integers
from loadsched_core.compiler import entry_point, kernel
from loadsched_core.control.constraints.rules import NEVER, Rules, Tally

# How a day's running ends. An overrun is a run whose minimum on time ends after the deadline. The last three
# make a good handover: the first two again but over in time to rest, and a run carried into the next day.
ENDINGS = 5
WHOLE_RUNS, OVERRUN, WHOLE_RUNS_RESTED, OVERRUN_RESTED, CARRIED = range(ENDINGS)
IMPOSSIBLE = -(2**30)


class Feasibility(NamedTuple):
    run_time: NDArray[np.int32]  # endings x decisions x columns x (off, on)
    first_column: Integers  # of each load, for no further start; the next is for one, and so on
    # Loads x days x endings x 2: the least allowance that the day's last run takes, or 0 if the day cannot
    # end that way, and how much of that falls after the deadline.
    last_run: Integers
    free_by: Integers  # loads x days x (off, on): a good handover leaves the load free to switch by then
    best: Integers  # loads x days: the day's `_worth` after a good handover to it


class Commitment(NamedTuple):
    """What a plan commits a load to: it runs from `begin` to `end`, and is free again at `free`."""

    begin: int
    end: int
    starts: int
    free: int
    on: int  # its state at `free`
    forced_stop: int  # of that run, if it is on


class Kept(NamedTuple):
    """What of the needs stays within reach. Of two, the better is the greater in the first that differs."""

    today: int  # intervals
    later: int  # the next day's `_worth`
    ends_in_time: int  # 1 if today's takes no run whose minimum on time passes the deadline


class DayTally(NamedTuple):
    """A load's day, and the intervals and starts that it has had in it."""

    load: int
    min_off: int
    min_on: int
    number: int
    run: int
    starts: int


@kernel
def need_kept(
    rules: Rules,
    feasibility: Feasibility,
    tally: Tally,
    load: int,
    min_off: int,
    min_on: int,
    commitment: Commitment,
) -> Kept:
    number = tally.day[load]
    today = _after(
        rules, DayTally(load, min_off, min_on, number, tally.run[load], tally.starts[load]), commitment
    )
    tomorrow = DayTally(load, min_off, min_on, number + 1, 0, 0)
    met, hands_over = rules.need[load, number], 1
    in_whole_runs = today.run + _more(rules, feasibility, today, commitment, WHOLE_RUNS)
    if in_whole_runs < met or feasibility.free_by[load, number, 0] != NEVER:  # seldom, and it takes longer
        met, hands_over = divmod(_worth(rules, feasibility, today, commitment), 2)
    if commitment.free >= rules.day_start[load, number + 1]:
        later = _worth(rules, feasibility, _after(rules, tomorrow, commitment), commitment)
    elif hands_over:
        later = feasibility.best[load, number + 1]
    else:
        later = _worth_with_no_more_starts(rules, feasibility, tomorrow, commitment)
    return Kept(met, later, int(in_whole_runs >= met))


@entry_point
def rate_handovers(rules: Rules, feasibility: Feasibility, day: DayTally, on: int, worth: Integers) -> None:
    """Write the worth of a day that begins with the load held in this state for 0, 1, 2... intervals."""
    begin = rules.day_start[day.load, day.number]
    stop = begin + min(rules.open_for[rules.hours_row[day.load], begin], rules.allowance[day.load])
    for held in range(len(worth)):
        commitment = Commitment(begin, begin + on * held, 0, begin + held, on, stop)
        worth[held] = _worth(rules, feasibility, _after(rules, day, commitment), commitment)


@kernel
def _after(rules: Rules, day: DayTally, commitment: Commitment) -> DayTally:
    """The day with what the `commitment` adds to it before the deadline."""
    begin, due = max(commitment.begin, rules.day_start[day.load, day.number]), rules.due[day.load, day.number]
    run, starts = max(0, min(commitment.end, due) - begin), commitment.starts * (begin == commitment.begin)
    return DayTally(day.load, day.min_off, day.min_on, day.number, day.run + run, day.starts + starts)


@kernel
def _worth(rules: Rules, feasibility: Feasibility, day: DayTally, commitment: Commitment) -> int:
    """Twice the most of the day's need that can be met, plus 1 if a good handover can follow that."""
    more = max(
        _more(rules, feasibility, day, commitment, WHOLE_RUNS),
        _more(rules, feasibility, day, commitment, OVERRUN),
    )
    met = min(day.run + more, rules.need[day.load, day.number])
    any_will_do = feasibility.free_by[day.load, day.number, 0] == NEVER
    return 2 * met + (
        any_will_do or day.run + _more_with_handover(rules, feasibility, day, commitment) >= met
    )


@kernel
def _worth_with_no_more_starts(
    rules: Rules, feasibility: Feasibility, tomorrow: DayTally, commitment: Commitment
) -> int:
    """Where no good handover can be made, the better of stopping and of running on to midnight."""
    midnight = rules.day_start[tomorrow.load, tomorrow.number]
    rested = max(midnight, commitment.free + commitment.on * tomorrow.min_off)
    worth = _worth(rules, feasibility, tomorrow, Commitment(0, 0, 0, rested, 0, 0))
    if commitment.on and commitment.forced_stop >= midnight:
        worth = max(
            worth,
            _worth(rules, feasibility, tomorrow, Commitment(0, 0, 0, midnight, 1, commitment.forced_stop)),
        )
    return worth - worth % 2


@kernel
def _more_with_handover(rules: Rules, feasibility: Feasibility, day: DayTally, commitment: Commitment) -> int:
    midnight, free_by = rules.day_start[day.load, day.number + 1], feasibility.free_by[day.load, day.number]
    more = max(
        _more(rules, feasibility, day, commitment, OVERRUN_RESTED),
        _more(rules, feasibility, day, commitment, CARRIED),
    )
    if max(midnight, commitment.free + commitment.on * day.min_off) <= free_by[0]:
        more = max(more, _more(rules, feasibility, day, commitment, WHOLE_RUNS_RESTED))
    if commitment.on and commitment.forced_stop >= midnight and max(midnight, commitment.free) <= free_by[1]:
        more = max(more, max(0, rules.due[day.load, day.number] - commitment.free))
    return more


@kernel
def _more(rules: Rules, feasibility: Feasibility, day: DayTally, commitment: Commitment, ending: int) -> int:
    """The most run time that can follow the `commitment` before the deadline, with this ending."""
    load, last_run = day.load, feasibility.last_run[day.load, day.number, ending]
    due, midnight = rules.due[load, day.number], rules.day_start[load, day.number + 1]
    if commitment.free >= (midnight if ending == CARRIED and midnight == due + 1 else due) or not last_run[0]:
        return 0 if ending in (WHOLE_RUNS, WHOLE_RUNS_RESTED) else IMPOSSIBLE
    allowed, first = rules.allowance[load] - day.run, feasibility.first_column[load]
    most_runs = min(rules.max_starts[load] - day.starts, feasibility.first_column[load + 1] - 1 - first)
    runs = max(0, min(most_runs, 1 + (allowed - last_run[0]) // day.min_on))
    return min(
        allowed - last_run[1], feasibility.run_time[ending, commitment.free, first + runs, commitment.on]
    )
