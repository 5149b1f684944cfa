"""Notes on a series that was read as written, but may not be what its user expects."""

from __future__ import annotations

import numpy as np

from loadsched_core.curves import Curve
from loadsched_core.formatting import number
from loadsched_core.plant.solar_day import odd_noon_s
from loadsched_core.readers.cells.units import UNITS
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.samples import Samples, offset_at
from loadsched_core.scenario.clock import DAY_S, HOUR_S, format_time

_WESTMOST_H = -10.9  # beyond Hawaii, nearly everyone lives across the date line
_LARGE_KW = 5000


def note_implausible(samples: Samples, selected: Curve, context: ReadContext) -> None:
    if not selected.power.any() and not context.questions:
        context.note(
            f"The {'price' if context.purpose == 'price' else 'power'} is zero throughout the chosen time. "
            f"Try another {mention('column')} or {mention('first_day')}."
        )
    if samples.is_dated and context.purpose == "generation" and np.ptp(selected.time_s) > DAY_S / 2:
        _note_far_from_noon(samples, selected, context)
    is_in_utc = samples.is_zoned and not samples.offset_s.any()
    if is_in_utc and context.options.shift_h is None and context.site_zone is None:
        context.note("The times are in UTC. To plan by the local clock, set the site's time zone.")
    if context.purpose != "price":
        _note_large(selected, context)


def _note_far_from_noon(samples: Samples, selected: Curve, context: ReadContext) -> None:
    middles_s = (selected.time_s[1:] + selected.time_s[:-1]) / 2 + offset_at(samples, selected.time_s[1:])
    if (noon_s := odd_noon_s(middles_s, np.diff(selected.area_until(selected.time_s)))) is None:
        return
    options = context.options
    context.may_be_utc = not samples.is_zoned and options.shift_h is None and options.zone is None
    ahead_h = 12 - noon_s / HOUR_S + (options.shift_h or 0)
    shift_h = round((ahead_h - _WESTMOST_H) % 24 + _WESTMOST_H)
    remedy = (
        f"If the file is in UTC, set the {mention('zone')} to UTC, and the site's time zone."
        if context.may_be_utc
        else "Check the site's time zone."
    )
    context.note(
        f"The power centres on {format_time(noon_s)}, far from noon. {remedy} "
        f"A {mention('shift_h')} of about {shift_h:+} h would move it there."
    )


def _note_large(selected: Curve, context: ReadContext) -> None:
    unit = UNITS[context.settled["unit"]]
    peak_kw = float(selected.power.max()) * unit.factor
    if peak_kw > _LARGE_KW and not (unit.is_relative or context.options.peak_kw or context.questions):
        context.note(
            f"The power reaches {number(peak_kw / 1000)} MW. "
            f"To use its shape for a smaller site, set {mention('peak_kw')}."
        )
