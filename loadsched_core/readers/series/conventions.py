"""What a value and its stamp mean: a meter reading or an amount, an instant or a period."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.cells.units import is_solar
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.context import FEW_VALUES, ReadContext
from loadsched_core.readers.series.resampling import LONG_S
from loadsched_core.readers.series.samples import Samples
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S

# Open-Meteo and Forecast.Solar document these names as covering the period before the stamp.
_ENDS_BY_NAME = re.compile(
    r"(shortwave|direct|diffuse)_radiation|(direct_normal|global_tilted)_irradiance|watt_hours_period"
)
_ENDS_BY_FIRST_ROW = "end", "a guess from the first row being one step past midnight"
_MEANINGS = {
    "instant": "Each value was taken as the power at that instant",
    "start": "Each value was taken to cover the period that starts at its stamp",
    "end": "Each value was taken to cover the period that ends at its stamp",
    "hold": "Each value was taken to hold until the next row",
}


def settle_energy(chosen: Candidate, values: Floats, context: ReadContext) -> str:
    energy = context.options.energy
    if energy is None:
        rising = counts_up(values) and not words.PER_INTERVAL.search(chosen.text)
        energy = "counter" if rising else "interval"
        known = values[np.isfinite(values)]
        is_plain = (
            words.COUNTER.search(chosen.text) or known.min() > known.max() / 2 or np.any(np.diff(known) < 0)
        )
        if rising and len(known) < FEW_VALUES and not is_plain:
            context.ask("energy", f'"{chosen.name}" only rises. Is it energy per interval, or a meter?')
        elif rising:
            context.note(
                "The values count up, so they were read as a meter: power comes from their differences."
            )
    context.settled["energy"] = energy
    return energy


class Clues(NamedTuple):
    """What a file says of its stamps, apart from the values."""

    timeline: Timeline
    time_text: str  # all that is said of the time columns, simplified
    preamble: str
    meter: Callable[[], Floats | None]  # called only if nothing else tells
    lag_s: float | None  # from each stamp to when its sunlight was measured, where the file says


def settle_stamps(samples: Samples, chosen: Candidate, clues: Clues, context: ReadContext) -> str:
    is_energy = "energy" in context.settled
    stamps = context.options.stamps
    if context.settled.get("energy") == "counter":
        stamps = "end"
    elif stamps is None and clues.lag_s is not None:
        stamps = "end" if clues.lag_s < 0 else "start"
    elif stamps is None:
        infer = _usual_for_prices if context.purpose == "price" else _inferred
        stated = _stated(clues.timeline.stamps, clues.time_text, chosen)
        stamps, reason = stated or infer(samples, f"{chosen.text} {clues.time_text}", clues, context)
        context.note(f"{_MEANINGS[stamps]}, {reason}.")
    if is_energy and stamps in ("instant", "hold"):
        context.note("Energy belongs to a period, so each stamp was taken as the start of one.")
        stamps = "start"
    context.settled["stamps"] = stamps
    return stamps


def _stated(said: str | None, time_text: str, chosen: Candidate) -> tuple[str, str] | None:
    ends, starts = words.PERIOD_END.search(time_text), words.PERIOD_START.search(time_text)
    if ends and not starts:
        return "end", "as the time column's name says"
    if said:
        return said, "going by the form of the times"
    if starts:
        return "start", "as the time column's name says"
    if words.ON_CHANGE.search(time_text):  # a sensor's name does not change how its log is kept
        return None
    if "instant" in f"{chosen.text} {time_text}":
        return "instant", "as the column's name says"
    if _ENDS_BY_NAME.search(chosen.name.lower()):
        return "end", "as is usual for a column of this name"
    return None


def _usual_for_prices(samples: Samples, text: str, clues: Clues, context: ReadContext) -> tuple[str, str]:
    if words.ON_CHANGE.search(text):
        return "hold", "as in a log of changes"
    is_utc_day = samples.is_zoned and samples.time_s[0] % DAY_S == 0
    return _ENDS_BY_FIRST_ROW if _opens_late(samples, clues) and not is_utc_day else ("start", "as is usual")


def _opens_late(samples: Samples, clues: Clues) -> bool:
    """Whether whole days begin one step past midnight, as they do where stamps end their periods."""
    step_s = float(np.median(np.diff(samples.time_s)))
    first_s, last_s = samples.clock_s[[0, -1]] % DAY_S
    fits = first_s == step_s and (last_s == 0 or (len(samples.time_s) - 1) * step_s > DAY_S)
    return bool(samples.is_dated and fits and not clues.timeline.opens_utc_day)


def _inferred(samples: Samples, text: str, clues: Clues, context: ReadContext) -> tuple[str, str]:
    steps, is_energy = np.diff(samples.time_s), "energy" in context.settled
    step_s = float(np.median(steps))
    is_irregular = np.mean(steps != step_s) > 0.3 and np.mean(steps > 1.5 * step_s) > 0.02
    if (
        not is_energy
        and samples.is_dated
        and (words.ON_CHANGE.search(text) or (is_irregular and step_s < 120))
    ):
        return "hold", "as in a log of changes"
    if not is_energy and (side := _side_by_meter(samples, clues.meter())):
        return side, "as the file's energy counter confirms"
    if _opens_late(samples, clues):
        return _ENDS_BY_FIRST_ROW
    # Without dates, times in a file are the corners of a drawn curve.
    is_recorded = samples.is_dated or not clues.timeline.columns
    if context.purpose == "demand" and is_recorded and step_s >= 60 and len(steps) >= FEW_VALUES:
        return "start", "as is usual for the means of a meter"
    is_on_the_step = step_s >= 900 and samples.clock_s[0] % step_s == 0
    if is_on_the_step and (
        source := _source_of_means(samples, step_s, f"{plain(clues.preamble)} {text}", context)
    ):
        return "start", f"as is usual for the means of {source}"
    if is_energy or words.MEAN.search(text):
        return "start", "a guess: the file does not say"
    return "instant", "a guess: the file does not say"


def _source_of_means(samples: Samples, step_s: float, text: str, context: ReadContext) -> str | None:
    """Nobody keeps instants of power at so coarse a step for long. Weather stations do, of sunlight."""
    if words.SIMULATED.search(text):
        return "a simulation"
    if is_solar(context.settled["unit"]) or len(samples.values) * step_s < DAY_S:
        return None
    if context.is_typical_year:
        return "a simulation"
    if context.purpose == "demand" and samples.is_dated:
        return "a meter"
    return "a long record" if np.ptp(samples.time_s) > LONG_S else None


def _side_by_meter(samples: Samples, readings: Floats | None) -> str | None:
    """Which period's energy a power value matches, if clearly one: the one before it, or the one after."""
    if readings is None or len(readings) != len(samples.values):
        return None
    rate = np.diff(readings) / np.diff(samples.time_s)
    before, after = samples.values[:-1], samples.values[1:]
    usable = np.isfinite(rate + before + after) & (rate > 0)
    if np.count_nonzero(usable) < FEW_VALUES or after[usable].sum() <= 0:
        return None
    rate = rate[usable] * after[usable].sum() / rate[usable].sum()
    guesses = {"start": before, "end": after, "instant": (before + after) / 2}
    errors = {side: np.abs(power[usable] - rate).sum() for side, power in guesses.items()}
    best, second = sorted(errors, key=lambda side: errors[side])[:2]
    return best if errors[best] < 0.7 * errors[second] else None
