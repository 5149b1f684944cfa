"""The daily needs that a run did not meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from loadsched_core.formatting import exact_duration
from loadsched_core.result.days import LoadDay, due_in_words
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.timetable import timetable_of


@dataclass(frozen=True)
class MissedNeed:
    load: int
    name: str
    day: int
    needed_s: float
    missed_s: float
    due_s: float  # since the start of the run
    due: str  # the same, in words
    reason: str

    def __str__(self) -> str:
        return (
            f'Load "{self.name}" missed {exact_duration(self.missed_s)} of the '
            f"{exact_duration(self.needed_s)} that it needs by {self.due}: {self.reason}."
        )

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "need", **asdict(self), "message": str(self)}


def missed_needs(scenario: Scenario, days: Sequence[LoadDay]) -> Iterator[MissedNeed]:
    missed = [day for day in days if day.missed_s]
    for load in dict.fromkeys(day.load for day in missed):
        from loadsched_core.result.miss_causes import Causes

        table, causes = timetable_of(scenario, scenario.loads[load]), Causes(scenario, scenario.loads[load])
        for day in (day for day in missed if day.load == load):
            index = day.day - int(table.calendar_day[0])
            due_s, reason = float(table.due[index] * scenario.steps.interval_s), causes.on_day(index)
            yield MissedNeed(
                load,
                day.name,
                day.day,
                day.needed_s,
                day.missed_s,
                due_s,
                due_in_words(scenario, due_s),
                reason,
            )
