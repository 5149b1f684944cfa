"""How far a weather file's clock is from UTC, which the sun's position depends on."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.columns.sheet import Sheet
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.samples import samples_of
from loadsched_core.readers.weather.array import sun_at
from loadsched_core.readers.weather.place import Place
from loadsched_core.scenario.clock import DAY_S, HOUR_S

_DAYLIGHT_W_M2 = 5
_TOLERATED_H = 0.7  # more than hourly rows and a horizon explain
_MOST_ROWS = 20_000


def stamps_zone_h(place: Place, sheet: Sheet, chosen: Candidate) -> float | None:
    """The zone in a weather file's header. PVGIS's EPW names the local one, and may yet stamp in UTC."""
    if place.latitude is None or place.longitude is None:
        return None  # then it is no weather file, and a "time zone" may well have summer time
    if place.lag_s is None or not place.zone_h or not sheet.timeline.is_dated:
        return place.zone_h
    samples = samples_of(sheet.table, sheet.timeline, chosen, sheet.context.trial())
    noon_h = np.angle(_middle(samples.clock_s + place.lag_s, samples.values > _DAYLIGHT_W_M2)) * 12 / np.pi
    seen_h = noon_h - 12 + place.longitude / 15
    return min(0.0, place.zone_h, key=lambda zone_h: abs((seen_h - zone_h + 12) % 24 - 12))


def hours_from_utc(time_s: Floats, sunlight: Floats, stated_h: float | None, context: ReadContext) -> float:
    """As the file says, unless its daylight says otherwise. Some label a zone and stamp in UTC."""
    latitude, longitude = context.settled["latitude"], context.settled["longitude"]
    seen_h = _by_daylight(time_s, sunlight, latitude, longitude)
    if seen_h is None:
        if stated_h is None:
            stated_h = round(longitude / 15)
            context.note(f"The file names no zone. UTC{stated_h:+g} is a guess from the longitude.")
        return stated_h
    if stated_h is not None and abs(off_h := (seen_h - stated_h + 12) % 24 - 12) < _TOLERATED_H:
        return stated_h
    per_hour = 4 if np.ptp(time_s) > 14 * DAY_S else 2
    found_h = round(((seen_h - longitude / 15 + 12) % 24 - 12 + longitude / 15) * per_hour) / per_hour
    if stated_h is None:
        context.note(f"The file names no zone. Going by its daylight, its clock is UTC{found_h:+g}.")
    else:
        context.note(
            f"The file's daylight is {abs(off_h):.1f} h from where its zone and longitude put the sun, which "
            f"was moved to match. Check the {mention('longitude')}: west is negative."
        )
    return found_h


def _by_daylight(time_s: Floats, sunlight: Floats, latitude: float, longitude: float) -> float | None:
    """Clouds move the peak of a day, but hardly its dawn and dusk."""
    if np.ptp(time_s) < DAY_S / 4:
        return None
    rows = np.random.default_rng(0).permutation(len(time_s))[:_MOST_ROWS]
    lit = sunlight > _DAYLIGHT_W_M2
    if lit[0] and lit[-1] and np.ptp(time_s) < 2 * DAY_S:  # it may lack dawn or dusk
        return None
    grid_s = np.linspace(time_s[0] // DAY_S, time_s[-1] // DAY_S, 12).round()[:, None] * DAY_S
    grid_s = (grid_s + np.arange(0, DAY_S, 300)).ravel()
    zenith = sun_at(grid_s, latitude, longitude).zenith
    seen, due = _middle(time_s[rows], lit[rows]), _middle(grid_s, zenith < max(90, zenith.min() + 1))
    if abs(seen) < 0.15 or abs(due) < 0.15:  # no light, or no night
        return None
    return float(np.angle(seen / due) / (2 * np.pi) * DAY_S / HOUR_S)


def _middle(time_s: Floats, is_lit: Flags) -> complex:
    return complex(np.sum(np.exp(2j * np.pi * time_s[is_lit] / DAY_S)) / max(is_lit.sum(), 1))
