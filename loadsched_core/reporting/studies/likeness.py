"""Whether runs can be set against each other at all, and in which figures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from loadsched_core.formatting import exact_duration, listed, period
from loadsched_core.reporting.studies.measures import MONEY, SERVED, Measure, currency_of, leading_measure
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.studies.comparison import NamedRun
from loadsched_core.studies.records import Figures

_SAME_LENGTH = 0.01  # so that a leap year is a year
_SAME_DEMAND = 0.05


def differ_in_length(sites: Sequence[Scenario]) -> bool:
    lengths_s = [site.duration_s for site in sites]
    return min(lengths_s) < (1 - _SAME_LENGTH) * max(lengths_s)


def differ_in_demand(*runs: Figures) -> bool:
    served_kwh = [run.served_kwh for run in runs]
    return SERVED.differs(served_kwh) and min(served_kwh) < (1 - _SAME_DEMAND) * max(served_kwh)


def connections_of(sites: Sequence[Scenario]) -> list[str]:
    kinds = (
        "on the grid" if site.connection else "off the grid" if site.grid else "not stated" for site in sites
    )
    return list(dict.fromkeys(kinds))


def _currencies_of(sites: Sequence[Scenario]) -> list[str]:
    return list(dict.fromkeys(currency_of(site).strip() or "unnamed" for site in sites if site.has_prices))


def compares(measure: Measure, *sites: Scenario) -> bool:
    """Whether the difference in this figure means anything."""
    if len(connections_of(sites)) > 1 or (measure.unit == MONEY and len(_currencies_of(sites)) > 1):
        return False
    return not (measure.is_total and differ_in_length(sites))


def obstacles(sites: Sequence[Scenario]) -> Iterator[str]:
    """Why none of these runs can be called the better one: a sentence for each reason."""
    if differ_in_length(sites):
        yield _obstacle("length", _lengths_of(sites), "their totals do not compare")
    if len(connections := connections_of(sites)) > 1:
        yield _obstacle("connection", connections, "no one figure ranks them")
    if len(currencies := _currencies_of(sites)) > 1:
        yield _obstacle("currency", currencies, "their costs do not compare")


def _obstacle(respect: str, values: Sequence[str], outcome: str) -> str:
    return fitting(
        *(f"These runs differ in {respect}{each}, so {outcome}." for each in (f" ({listed(values)})", ""))
    )


def _lengths_of(sites: Sequence[Scenario]) -> list[str]:
    rounded, exact = (
        list(dict.fromkeys(shown(site.duration_s) for site in sites)) for shown in (period, exact_duration)
    )
    return rounded if len(rounded) > 1 else exact


def each_on_its_own(runs: Sequence[NamedRun]) -> Iterator[str]:
    """What matters for each run's site, and by the day if that makes unlike lengths alike."""
    by_the_day = differ_in_length([run.scenario for run in runs])
    for run in runs:
        measure, length_s = leading_measure(run.scenario), run.scenario.duration_s
        text = f"With “{run.name}”, {measure.noun} is {measure.text(run.figures)} over {period(length_s)}"
        if by_the_day and length_s > DAY_S + HOUR_S:
            text += f", or {measure.show(measure.of(run.figures) * DAY_S / length_s)} a day"
        yield text + "."
