"""Each load's hard rules, slot by slot over one plan's window."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.rules import Rules, Tally


class Jobs(NamedTuple):
    """For each load. Times are in slots, and prices as in `slot_cost`."""

    power_kw: Floats
    min_slots: Integers  # loads x (off, on)
    start_price: Floats
    delay_price: Floats  # for each slot of running, for each slot by which it is later
    worth: Floats  # of its energy; NaN if it is placed for its need alone
    peak_kw: Floats  # these two as in `StartingPower`
    beyond_battery_kw: Floats
    failure_price: Floats  # of a start that the supply cannot carry


class Room(NamedTuple):
    """Loads x slots. Need, allowance and starts are those of the slot's day, less what it has had by now."""

    usable: Flags
    ends_day: Flags
    need: Integers
    allowance: Integers
    starts: Integers
    least: Integers  # the run time by the slot's end with which the need can still be met
    on: Integers  # this and the next: for each load, as the window begins
    locked: Integers
    open_after: Integers  # for each load: how many slots its hours go on past the window


class Position(NamedTuple):
    """Where a window lies among the decisions."""

    now: int
    begins: int  # before `now` if the run begins within a slot
    slot_intervals: int
    slots: int


def empty_room(loads: int, slots: int) -> Room:
    usable, ends_day = np.zeros((2, loads, slots), np.bool_)
    return Room(usable, ends_day, *np.zeros((4, loads, slots), np.int64), *np.zeros((3, loads), np.int64))


@kernel
def lay_out(rules: Rules, tally: Tally, at: Position, load: int, room: Room) -> None:
    """A slot counts as its middle does."""
    width, day, first = at.slot_intervals, tally.day[load], 0
    open_for, run, starts = rules.open_for[rules.hours_row[load]], tally.run[load], tally.starts[load]
    room.open_after[load] = open_for[min(at.begins + at.slots * width, len(open_for) - 1)] // width
    for slot in range(at.slots):
        middle = min(max(at.now, at.begins + slot * width + width // 2), len(open_for) - 1)
        need = (
            (max(0, rules.need[load, day] - run) + width - 1) // width if at.now < rules.due[load, day] else 0
        )
        room.usable[load, slot], room.need[load, slot] = open_for[middle] > 0, need
        room.allowance[load, slot] = max(need, (rules.allowance[load] - run) // width)
        room.starts[load, slot] = rules.max_starts[load] - starts
        room.least[load, slot] = room.usable[load, slot] and middle < rules.due[load, day]
        room.ends_day[load, slot] = (
            at.begins + (slot + 1) * width + width // 2 >= rules.day_start[load, day + 1]
        )
        if room.ends_day[load, slot] or slot == at.slots - 1:
            beyond = max(0, rules.due[load, day] - at.begins - (slot + 1) * width) // width
            _count_down(room.least[load, first : slot + 1], need, beyond)
            day, first, run, starts = day + 1, slot + 1, 0, 0


@kernel
def _count_down(least: Integers, need: int, beyond: int) -> None:
    """From 1 for each slot that counts towards a day's need. `beyond` more lie past the window."""
    left = beyond
    for slot in range(len(least)):
        left += least[slot]
    need = min(need, left)
    for slot in range(len(least)):
        left -= least[slot]
        least[slot] = need - left
