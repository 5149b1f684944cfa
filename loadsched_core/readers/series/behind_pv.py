"""Demand from a meter behind PV, which sees only what the sun did not cover: import - export + generation."""

from __future__ import annotations

from zoneinfo import ZoneInfo

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve
from loadsched_core.errors import InputError
from loadsched_core.formatting import percent, period
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.file_clock import clock_of
from loadsched_core.readers.series.samples import Samples, day_at
from loadsched_core.scenario.alignment import Aligned
from loadsched_core.scenario.sections.series import OnAClock
from loadsched_core.scenario.site_time import missed_changes, placed, start_at_site
from loadsched_core.scenario.timeframe import Timeframe
from loadsched_core.scenario.zones import site_zone

_NOISE = 0.02  # of the demand: what two meters on two clocks may disagree by


def net_of(drawn: Curve, fed: Curve) -> Curve:
    """Import less export, on the import's periods."""
    edges_s = np.unique(drawn.time_s)
    area = np.diff(drawn.area_until(edges_s)) - np.abs(np.diff(fed.area_until(edges_s)))
    return Curve.of_levels(edges_s, area / np.diff(edges_s))


def demand_behind_pv(net: Curve, samples: Samples, kw_per_unit: float, context: ReadContext) -> Curve:
    """In the meter's unit and on its periods, for the time that it shares with the generation."""
    edges_s = np.unique(net.time_s)
    sun, real_s = _sun_beside(
        clock_of(samples, (edges_s[0], edges_s[-1]), context), edges_s - edges_s[0], context
    )
    slack_s = 1e-3 if sun.series.is_held else sun.series.step_s  # a log of instants may stop a step short
    is_shared = (real_s >= sun.offset_s - slack_s) & (
        real_s <= sun.offset_s + sun.series.duration_s + slack_s
    )
    if np.count_nonzero(is_shared) < 2:
        first, last = (day_at(samples, each) for each in edges_s[[0, -1]])
        raise InputError(
            f"The meter's values, from {first} to {last}, share no time with the generation. "
            f"Give the generation of the same days, or clear {mention('behind_pv')}."
        )
    if not is_shared.all():
        context.note(
            f"Only the {period(np.ptp(edges_s[is_shared]))} that the generation covers too can be used."
        )
    edges_s, ends_s = edges_s[is_shared], real_s[is_shared][1:]
    spans_s = np.diff(edges_s)
    energy = np.diff(net.area_until(edges_s)) + sun.means(ends_s - spans_s, ends_s) * spans_s / kw_per_unit
    _note_deficits(energy, context)
    # A deficit is taken from the periods that follow: to drop it would add energy that nobody used.
    return Curve.of_levels(edges_s, np.diff(np.maximum.accumulate(np.append(0, np.cumsum(energy)))) / spans_s)


def _sun_beside(meter: OnAClock, since_s: Floats, context: ReadContext) -> tuple[Aligned, Floats]:
    """The generation from the meter's start on, and the real time that has passed at these of its times."""
    generation = context.generation
    if generation is None or generation.start is None or meter.start is None:
        raise InputError(
            "Demand behind PV needs a generation and a meter file that both have dates. "
            f"Give those, or clear {mention('behind_pv')}."
        )
    named = context.zone if isinstance(context.zone, ZoneInfo) else context.site_zone
    site = site_zone(named.key if named else None, [meter, generation])
    if site.known_by != "name" and bool(meter.start.tzinfo) != bool(generation.start.tzinfo):
        context.note(
            f"The meter and the generation are on different clocks. The site's is taken to be {site.zone}. "
            f"If it is not, set the site's time zone or the meter's {mention('zone')}."
        )
    missed = missed_changes(meter, since_s[-1], site)
    real_s = since_s + sum(each.lacks_s * (since_s > each.after_s) for each in missed)
    frame = Timeframe(site, start_at_site(meter, site), real_s[-1])
    return Aligned(placed(generation, site, is_sun=True), frame), real_s


def _note_deficits(energy: Floats, context: ReadContext) -> None:
    if (missing := -energy.clip(max=0).sum()) > _NOISE * energy.clip(min=0).sum():
        context.note(
            f"At times the meter exports more than is generated: {percent(missing / np.abs(energy).sum())} "
            "of the result was below zero, and is taken from the demand that follows. Check that the "
            "generation is this site's, on the same clock, and that no battery stands behind the meter."
        )
