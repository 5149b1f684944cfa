"""A second series, a forecast or a base demand, on the generation's clock."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.series import Series

DARK_SHARE = 0.02  # of the peak: a forecast that ends this low has ended with the daylight
LONGEST_NIGHT_S = 18 * 3600
SLACK_S = 900.0  # a gap this short, or one step long, comes from how a file is stamped


@dataclass(frozen=True)
class Aligned:
    """`series` as a run of `duration_s` sees it. Its first value stands `offset_s` into the run."""

    series: Series
    offset_s: float
    duration_s: float
    may_repeat: bool

    @property
    def gaps_s(self) -> tuple[float, float]:
        """How much of the run lies before the first value, and how much after the last."""
        after_s = self.duration_s - self.offset_s - self.series.duration_s
        return min(max(0.0, self.offset_s), self.duration_s), min(max(0.0, after_s), self.duration_s)

    @property
    def repeats(self) -> bool:
        """Whether it is one typical day, used for every day of a run that it does not cover."""
        one_day = DAY_S - self._slack_s <= self.series.duration_s <= DAY_S
        return self.may_repeat and one_day and max(self.gaps_s) > 0

    @property
    def covers_run(self) -> bool:
        return self.repeats or (max(self.gaps_s) <= self._slack_s and sum(self.gaps_s) < self.duration_s)

    @property
    def lacks_only_night(self) -> bool:
        """Whether all that is missing lies beyond a dark end, as in a forecast that lists daylight alone."""
        kw = self.series.kw
        dark_kw = DARK_SHARE * max(kw)
        return sum(self.gaps_s) < self.duration_s and all(
            gap_s <= (LONGEST_NIGHT_S if end_kw <= dark_kw else self._slack_s)
            for gap_s, end_kw in zip(self.gaps_s, (kw[0], kw[-1]), strict=True)
        )

    def at(self, time_s: Floats) -> Floats:
        """Power in kW at these times of the run."""
        series = self.series
        if not self.repeats:
            return series.at(time_s - self.offset_s)
        knots_s = np.append(np.arange(len(series.kw)) * series.step_s, DAY_S)
        return np.interp((time_s - self.offset_s) % DAY_S, knots_s, (*series.kw, series.kw[0]))

    @property
    def _slack_s(self) -> float:
        return max(SLACK_S, self.series.step_s)


def offset_s(series: Series, generation: Series) -> float:
    """How long after the generation `series` begins. Unless both have a zone, their clocks are compared."""
    start, origin = series.start, generation.start
    if start is None or origin is None:
        return 0.0
    if start.tzinfo and origin.tzinfo:
        return start.timestamp() - origin.timestamp()
    return (start.replace(tzinfo=None) - origin.replace(tzinfo=None)).total_seconds()


def aligned(series: Series, generation: Series, may_repeat: bool = False) -> Aligned:
    return Aligned(series, offset_s(series, generation), generation.duration_s, may_repeat)
