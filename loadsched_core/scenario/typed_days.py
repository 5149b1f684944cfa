"""Weekdays and months as people type them, such as "Mon–Fri" and "Nov–Mar", and back."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.scenario.clock import MONTHS, WEEKDAYS
from loadsched_core.scenario.declaration import quoted

_THROUGH = r"\s*(?:-|\b(?:to|through|thru|until|bis)\b)\s*"


class Cycle(NamedTuple):
    """Names that come round again, so that a range may run past the last."""

    noun: str
    example: str
    values: Sequence[Any]  # as a scenario holds them
    names: Sequence[str]
    places: Mapping[str, int]  # by every spelling
    groups: Mapping[str, range]

    def taken_from(self, text: str) -> tuple[list[Any], str]:
        """The values that lower-case text names, and what is left of it."""
        name, found = "|".join(self.places), set[int]()

        def take(match: re.Match[str]) -> str:
            if match["group"]:
                found.update(self.groups[match["group"]])
            else:
                first, last = self.places[match["first"]], self.places[match["last"] or match["first"]]
                count = len(self.values)
                found.update((first + step) % count for step in range((last - first) % count + 1))
            return " "

        span = rf"(?P<first>{name})\b\.?(?:{_THROUGH}(?P<last>{name})\b\.?)?"
        rest = re.sub(rf"\b(?:(?P<group>{'|'.join(self.groups)})\b|{span})", take, text)
        return [self.values[place] for place in sorted(found)], rest

    def parse(self, text: str) -> list[Any]:
        """
        >>> DAYS.parse("fri-mon, wednesdays"), MONTHS_OF_YEAR.parse("11-2")
        (['mon', 'wed', 'fri', 'sat', 'sun'], [1, 2, 11, 12])
        """
        numbers = {str(value): name for value, name in zip(self.values, self.names, strict=True)}
        values, rest = self.taken_from(re.sub(r"0?(\d+)", lambda each: numbers.get(each[1], each[0]), text))
        if not values or re.sub(r"[\s,;/&+]|\band\b", "", rest):
            raise InputError(f"{quoted(text)} does not name {self.noun}. Write them like {self.example}.")
        return values

    def format(self, values: Sequence[Any]) -> str:
        """
        >>> DAYS.format(["mon", "tue", "wed", "sat"]), MONTHS_OF_YEAR.format([1, 2, 6, 7, 12])
        ('Mon–Wed, Sat', 'Jun, Jul, Dec–Feb')
        """
        chosen = [
            (name.title(), value in values) for name, value in zip(self.names, self.values, strict=True)
        ]
        runs = [[name for name, _ in run] for is_in, run in groupby(chosen, lambda each: each[1]) if is_in]
        if len(runs) > 1 and chosen[0][1] and chosen[-1][1]:
            runs = [*runs[1:-1], runs[-1] + runs[0]]
        return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _places(names: str, shortest: int) -> dict[str, int]:
    """Each name may be cut short."""
    return {
        name[:length]: place
        for place, name in enumerate(names.split())
        for length in range(shortest, len(name) + 1)
    }


DAYS = Cycle(
    "days",
    "Mon–Fri, or Sat, Sun",
    WEEKDAYS,
    WEEKDAYS,
    _places("mondays tuesdays wednesdays thursdays fridays saturdays sundays", 2) | {"weds": 2},
    {
        **dict.fromkeys(("weekdays", "weekday", "workdays", "working days"), range(5)),
        **dict.fromkeys(("weekends", "weekend"), range(5, 7)),
        **dict.fromkeys(("every day", "everyday", "daily", "all days", "all week"), range(7)),
    },
)
MONTHS_OF_YEAR = Cycle(
    "months",
    "Jun–Sep, or Dec, Jan",
    range(1, 13),
    MONTHS,
    _places("january february march april may june july august september october november december", 3),
    dict.fromkeys(("all year", "all months", "every month"), range(12)),
)
