"""What each load did: run time, energy and starts, by day."""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.formatting import duration, energy, short_date
from loadsched_core.result import Result
from loadsched_core.result.days import LoadDay

_MOST_DAYS_LISTED = 7  # a longer run gets totals; its summary still holds every day


class Duty(NamedTuple):
    load: int
    day: str  # empty for the whole run
    run_time: str
    needed: str
    energy: str
    starts: int


def duties_of(result: Result) -> list[Duty]:
    by_day = 1 < len({each.day for each in result.days}) <= _MOST_DAYS_LISTED
    groups: dict[tuple[int, int], list[LoadDay]] = {}
    for each in result.days:
        groups.setdefault((each.day * by_day, each.load), []).append(each)
    return [_duty(days, _day_name(days[0]) if by_day else "") for _, days in sorted(groups.items())]


def _duty(days: list[LoadDay], day: str) -> Duty:
    needed_s, missed_s = sum(each.needed_s for each in days), sum(each.missed_s for each in days)
    outcome = f"{duration(missed_s)} missed" if missed_s else "met"
    return Duty(
        load=days[0].load,
        day=day,
        run_time=duration(sum(each.run_s for each in days)),
        needed=f"{duration(needed_s)}, {outcome}" if needed_s else "",
        energy=energy(sum(each.energy_kwh for each in days)),
        starts=sum(each.starts for each in days),
    )


def _day_name(day: LoadDay) -> str:
    return short_date(day.date) if day.date else f"Day {day.day + 1}"
