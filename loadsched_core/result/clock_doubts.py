"""Signs that a run's clock is not the site's: a zone that is not known, or a sun that is far from noon."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from loadsched_core.plant.solar_day import odd_noon_of
from loadsched_core.scenario import Scenario, TimeOfUse, YearlyDemand
from loadsched_core.scenario.clock import format_time

_SET_ZONE = "Set the site's time zone."


class ClockDoubt(NamedTuple):
    fact: str
    remedy: str
    clause: str = ""  # for the verdict, if the result is likely to be wrong for it


def clock_doubts(scenario: Scenario) -> list[ClockDoubt]:
    if not scenario.calendar.is_dated or scenario.is_replayed:
        return []
    return [*_on_zone(scenario), *_on_noon(scenario)]


def _on_zone(scenario: Scenario) -> Iterator[ClockDoubt]:
    zone, known_by = scenario.timeframe.site
    starts = [each.start for each in scenario.series.values() if each.start and each.start.tzinfo]
    in_utc = any(not start.utcoffset() for start in starts)
    if known_by == "name" or not _goes_by_the_clock(scenario):
        return
    if known_by == "changes":
        is_a_guess = in_utc and not any(start.utcoffset() for start in starts)
        fact = f"No time zone is set. The clock changes in the files fit {zone}, so that is used."
        yield ClockDoubt(fact, _SET_ZONE, "the time zone is a guess" * is_a_guess)
    elif known_by == "offset":
        fact = f"No time zone is set, so the clock stays at {zone}, as in a file."
        yield ClockDoubt(fact, "If the site has summer time, set its time zone.")
    elif in_utc:
        fact = "A file is in UTC and no time zone is set, so local hours are taken to be UTC too."
        yield ClockDoubt(fact, _SET_ZONE, "the time zone is not known")


def _on_noon(scenario: Scenario) -> Iterator[ClockDoubt]:
    sun = scenario.aligned.get("generation")
    if sun and not scenario.sky and (noon_s := odd_noon_of(sun)) is not None:
        yield ClockDoubt(
            f"The generation centres on {format_time(noon_s)}, far from noon.",
            "Check the time zone, and which clock its file is on.",
            "the sun is far from noon" * _goes_by_the_clock(scenario),
        )


def _goes_by_the_clock(scenario: Scenario) -> bool:
    """Whether anything in the site is tied to local hours."""
    grid = scenario.connection
    prices = (grid.import_price, grid.export_price) if grid else ()
    dated = [each.start for each in scenario.series.values() if each.start]
    return (
        any(isinstance(price, TimeOfUse) and price.periods for price in prices)
        or any(load.hours or load.deadline or load.days for load in scenario.loads)
        or isinstance(scenario.base_demand_kw, YearlyDemand)
        or (len(dated) > 1 and not all(start.tzinfo for start in dated))
    )
