"""The time of each row of a table."""

from __future__ import annotations

from dataclasses import dataclass

from loadsched_core.arrays import Floats

STAND_IN_STEP_S = 60.0  # while the step is being asked for


@dataclass(frozen=True)
class Timeline:
    clock_s: Floats  # since 1970 on the file's own clock, or since the start; NaN if a row has no time
    columns: tuple[int, ...]
    is_dated: bool = True
    offset_s: Floats | None = None  # from UTC, where stamps say
    length_s: Floats | None = None  # of each row's period, where the file gives both ends
    stamps: str | None = None  # what the stamps mark, where their form says
    opens_utc_day: bool = False  # so a first stamp of 01:00 comes from the zone, and ends no period
