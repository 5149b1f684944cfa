"""Gaps of a day or more. They are no nights, so each is named, and filled from the nearest measured days."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve
from loadsched_core.formatting import counted, exact_duration
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.samples import Samples, day_at
from loadsched_core.scenario.clock import DAY_S

_FARTHEST_DAYS = 28  # beyond a gap's own length; further off it is another season
_MAX_GAPS = 2000


class _Gaps(NamedTuple):
    starts_s: Floats
    stops_s: Floats
    slack_s: float  # between instants, one step is no gap


def with_days_filled(curve: Curve, samples: Samples, stamps: str, context: ReadContext) -> Curve:
    # In a log, a price or a demand may stand still for days. The sun does not.
    if not samples.is_dated or (stamps == "hold" and context.purpose != "generation"):
        return curve
    gaps = _gaps_in(samples, stamps)
    if len(gaps.starts_s) == 0:
        return curve
    named = _in_words(gaps, samples)
    if context.settled.get("energy") == "counter":
        context.note(f"{named} The meter's advance over that time is kept, but not its course.")
        return curve
    if len(gaps.starts_s) > _MAX_GAPS:
        context.note(f"{named} That is too many to fill.")
        return curve
    rule = context.settled["gaps"] = context.options.gaps or "fill"
    shifts_s = _shifts_s(gaps, curve, context)
    context.note(f"{named} {_remedy(shifts_s, rule, context)}")
    return _spliced(curve, gaps, shifts_s, is_zeroed=rule == "zero", is_stepped=stamps != "instant")


def _gaps_in(samples: Samples, stamps: str) -> _Gaps:
    time_s = samples.time_s[np.isfinite(samples.values)]
    step_s = float(np.median(np.diff(time_s)))
    before = np.flatnonzero(np.diff(time_s) - step_s >= max(DAY_S, step_s))
    late_s, early_s = {"instant": (0, 0), "end": (0, step_s)}.get(stamps, (step_s, 0))
    return _Gaps(time_s[before] + late_s, time_s[before + 1] - early_s, step_s * (stamps == "instant"))


def _in_words(gaps: _Gaps, samples: Samples) -> str:
    lengths_s = np.round((gaps.stops_s - gaps.starts_s - gaps.slack_s) / 3600) * 3600
    start_s = gaps.starts_s[np.argmax(lengths_s)] + gaps.slack_s
    longest = f"{_days(lengths_s.max())} from {day_at(samples, start_s)}"
    if len(lengths_s) == 1:
        return f"The values have a gap of {longest}."
    return (
        f"The values have {len(lengths_s):,} gaps of a day or more, {_days(lengths_s.sum())} in all; "
        f"the longest is {longest}."
    )


def _days(length_s: float) -> str:
    days, rest_s = divmod(length_s, DAY_S)
    return counted(int(days), "day") + (f" {exact_duration(rest_s)}" if rest_s else "")


def _remedy(shifts_s: list[float | None], rule: str, context: ReadContext) -> str:
    if rule == "zero":
        return "That time counts as zero, as you chose."
    left = shifts_s.count(None)
    unfilled = {
        "generation": "counts as darkness",
        "demand": "is bridged by a straight line",
        "price": "keeps the price before",
    }[context.purpose]
    if left == len(shifts_s):
        return f"Too little was measured nearby to fill that time, so it {unfilled}."
    rest = f" For {left:,} of them too little was measured nearby, so that time {unfilled}." if left else ""
    zero = f" If it was truly zero, set {mention('gaps')} to zero." * (context.purpose != "price")
    return f"That time was filled with the same hours of the nearest measured days.{rest}{zero}"


def _shifts_s(gaps: _Gaps, curve: Curve, context: ReadContext) -> list[float | None]:
    """For each gap, how far off an unbroken stretch of the same hours lies. People keep weekdays."""
    opens_s, closes_s = np.append(curve.time_s[0], gaps.stops_s), np.append(gaps.starts_s, curve.time_s[-1])
    is_mostly_gaps = np.sum(gaps.stops_s - gaps.starts_s) > np.sum(closes_s - opens_s)
    if is_mostly_gaps or context.settled["gaps"] == "zero":
        return [None] * len(gaps.starts_s)
    shifts_s = []
    for start_s, stop_s in zip(gaps.starts_s, gaps.stops_s, strict=True):
        days = np.arange(1, math.ceil((stop_s - start_s) / DAY_S) + _FARTHEST_DAYS + 1)
        if context.purpose != "generation":
            days = days[np.argsort(days % 7 != 0, kind="stable")]
        tried_s = np.column_stack([-days, days]).ravel() * DAY_S
        stretch = np.searchsorted(opens_s, start_s + tried_s, "right") - 1
        fitting_s = tried_s[(stretch >= 0) & (stop_s + tried_s <= closes_s[stretch])]
        shifts_s.append(float(fitting_s[0]) if len(fitting_s) else None)
    return shifts_s


def _spliced(
    curve: Curve, gaps: _Gaps, shifts_s: list[float | None], is_zeroed: bool, is_stepped: bool
) -> Curve:
    pieces: list[Curve] = []
    resumed_s = curve.time_s[0]
    for start_s, stop_s, shift_s in zip(gaps.starts_s, gaps.stops_s, shifts_s, strict=True):
        if shift_s is not None:
            source = curve.between(start_s + shift_s, stop_s + shift_s)
            inner = slice(None) if is_stepped else slice(1, -1)  # instants join up without a jump
            filling = Curve(source.time_s[inner] - shift_s, source.power[inner])
        elif is_zeroed:
            filling = Curve(np.array([start_s, stop_s]), np.zeros(2))
        else:
            continue
        pieces += [curve.between(resumed_s, start_s), filling] if start_s > resumed_s else [filling]
        resumed_s = stop_s
    if resumed_s < curve.time_s[-1]:
        pieces.append(curve.between(resumed_s, curve.time_s[-1]) if pieces else curve)
    return Curve(np.concatenate([p.time_s for p in pieces]), np.concatenate([p.power for p in pieces]))
