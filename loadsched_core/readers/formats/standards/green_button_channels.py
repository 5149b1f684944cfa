"""A feed's runs of readings, joined into channels.

Utilities begin a new run for each bill, for a new step or for a new meter, and may repeat one at two steps.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.readers.cells.units import UNITS
from loadsched_core.readers.formats.standards.intervals import Interval
from loadsched_core.scenario.clock import DAY_S

_ROUNDING = 0.03
_FEW_READINGS = 12


class Quantity(NamedTuple):
    flow: str
    unit: str
    is_register: bool


@dataclass(frozen=True)
class Run:
    point: str  # the address of its UsagePoint
    quantity: Quantity
    readings: list[Interval]  # in time order

    @cached_property
    def starts_s(self) -> Floats:
        return np.array([each.start_s for each in self.readings], float)

    @cached_property
    def lengths_s(self) -> Floats:
        return np.array([max(each.length_s, 1) for each in self.readings], float)

    @cached_property
    def values(self) -> Floats:
        return np.array([each.value or 0 for each in self.readings], float)

    def within(self, other: Run) -> Flags:
        """Which of its readings share time with any of the other's."""
        last = np.searchsorted(other.starts_s, self.starts_s + self.lengths_s) - 1
        return (last >= 0) & ((other.starts_s + other.lengths_s)[last] > self.starts_s)


def channels_of(runs: list[Run]) -> tuple[list[Run], list[str]]:
    """The channels, and notes on what was joined or left out."""
    of_points = _joined([each for run in runs for each in _by_step(run)], across_points=False)
    channels, notes = _joined(of_points, across_points=True), []
    if len(channels) < len(of_points):
        notes.append("The feed has meters that follow each other, so they were read as one.")
    kept = [each for each in channels if not any(_is_demand_of(other, each) for other in channels)]
    if len(kept) < len(channels):
        notes.append(
            "The feed's demand in watts, which may be each period's peak, was left out for its energy."
        )
    return kept, notes


def _by_step(run: Run) -> list[Run]:
    """One run may hold the same time at two steps. An odd reading stays with the commonest step."""
    steps_s, places, counts = np.unique(run.lengths_s, return_inverse=True, return_counts=True)
    own_s = np.where(counts < _FEW_READINGS, steps_s[np.argmax(counts)], steps_s)[places]
    return [replace(run, readings=list(compress(run.readings, own_s == each))) for each in np.unique(own_s)]


def _joined(runs: list[Run], across_points: bool) -> list[Run]:
    """Finer runs go first, since the readings that are already there stay."""
    channels: dict[int, Run] = {}  # by the place in the feed of the run that began it
    for place, run in sorted(enumerate(runs), key=lambda each: np.median(each[1].lengths_s)):
        fitting = (key for key, channel in channels.items() if _continues(channel, run, across_points))
        key = next(fitting, place)
        channels[key] = _extended(channels[key], run) if key in channels else run
    return [channels[key] for key in sorted(channels)]


def _continues(channel: Run, run: Run, across_points: bool) -> bool:
    """Where both have readings, these are few, as at the edge of a bill, or hold the same energy."""
    if channel.quantity != run.quantity or (channel.point != run.point) != across_points:
        return False
    shared, own = run.within(channel), channel.within(run)
    shared_s, shorter_s = run.lengths_s[shared].sum(), min(run.lengths_s.sum(), channel.lengths_s.sum())
    if shared_s <= min(DAY_S, shorter_s / 4):
        return True
    return not across_points and _are_copies(channel.values[own], run.values[shared], run.quantity)


def _are_copies(first: Floats, second: Floats, quantity: Quantity) -> bool:
    if len(first) == len(second):
        return bool(np.abs(first - second).sum() <= _ROUNDING * np.abs(first).sum())
    measure = np.sum if UNITS[quantity.unit].is_energy and not quantity.is_register else np.mean
    return bool(np.isclose(measure(first), measure(second), rtol=_ROUNDING))


def _extended(channel: Run, run: Run) -> Run:
    added = [each for each, is_there in zip(run.readings, run.within(channel), strict=True) if not is_there]
    return Run(
        channel.point, channel.quantity, sorted(channel.readings + added, key=lambda each: each.start_s)
    )


def _is_demand_of(energy: Run, power: Run) -> bool:
    if UNITS[power.quantity.unit].is_energy or not UNITS[energy.quantity.unit].is_energy:
        return False
    is_alike = (energy.point, energy.quantity.flow) == (power.point, power.quantity.flow)
    return is_alike and bool(power.within(energy).mean() > 0.5)
