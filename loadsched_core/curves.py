"""A quantity against time, as straight lines or as levels, and its exact mean over any span.

Both kinds keep their first value before they begin, and their last after they end.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats, Integers

TIME_ROUNDING_S = 1e-6


@dataclass(frozen=True, eq=False)
class Curve:
    """Linear between knots. Two knots at one time make a jump."""

    time_s: Floats
    power: Floats

    @classmethod
    def of_levels(cls, edges_s: Floats, levels: Floats) -> Curve:
        """Level from each edge to the next."""
        return cls(np.repeat(edges_s, 2)[1:-1], np.repeat(levels, 2))

    def at(self, time_s: Floats) -> Floats:
        return np.interp(time_s, self.time_s, self.power)

    def means(self, begins_s: Floats, ends_s: Floats) -> Floats:
        before = (np.minimum(ends_s, self.time_s[0]) - begins_s).clip(0) * self.power[0]
        after = (ends_s - np.maximum(begins_s, self.time_s[-1])).clip(0) * self.power[-1]
        return (before + self.area_until(ends_s) - self.area_until(begins_s) + after) / (ends_s - begins_s)

    def area_until(self, time_s: Floats) -> Floats:
        """Power times seconds from the first knot on, and up to the last."""
        time_s = np.clip(time_s, self.time_s[0], self.time_s[-1])
        knot = np.searchsorted(self.time_s, time_s, "right") - 1
        return self._areas[knot] + (self.power[knot] + self.at(time_s)) / 2 * (time_s - self.time_s[knot])

    def between(self, start_s: float, stop_s: float) -> Curve:
        first, stop = np.searchsorted(self.time_s, start_s, "right"), np.searchsorted(self.time_s, stop_s)
        opening = np.interp(start_s, self.time_s[first - 1 : first + 1], self.power[first - 1 : first + 1])
        closing = np.interp(stop_s, self.time_s[stop - 1 : stop + 1], self.power[stop - 1 : stop + 1])
        return Curve(
            np.concatenate([[start_s], self.time_s[first:stop], [stop_s]]),
            np.concatenate([[opening], self.power[first:stop], [closing]]),
        )

    @cached_property
    def _areas(self) -> Floats:
        return np.append(0, np.cumsum(np.diff(self.time_s) * (self.power[1:] + self.power[:-1]) / 2))


@dataclass(frozen=True, eq=False)
class Levels:
    """Each value holds from its edge to the next."""

    edges_s: Floats  # one more than there are values
    values: Floats

    def at(self, time_s: Floats) -> Floats:
        """At an edge it is the level that ends there, as a sample stands for the span that it ends."""
        return self.values[self._level_at(time_s - TIME_ROUNDING_S)]

    def means(self, begins_s: Floats, ends_s: Floats) -> Floats:
        """A span within one level gets exactly that, so that rounding never makes a price of 0 negative."""
        first, last = self._level_at(begins_s + TIME_ROUNDING_S), self._level_at(ends_s - TIME_ROUNDING_S)
        means, mixed = self.values[first], np.flatnonzero(first < last)
        before, after = (
            self._areas[level] + self.values[level] * (time_s - self.edges_s[level])
            for level, time_s in ((first[mixed], begins_s[mixed]), (last[mixed], ends_s[mixed]))
        )
        means[mixed] = np.round((after - before) / (ends_s[mixed] - begins_s[mixed]), 10)
        return means

    def _level_at(self, time_s: Floats) -> Integers:
        return (self.edges_s.searchsorted(time_s, "right") - 1).clip(0, len(self.values) - 1)

    @cached_property
    def _areas(self) -> Floats:
        return np.append(0, np.cumsum(self.values * np.diff(self.edges_s)))
