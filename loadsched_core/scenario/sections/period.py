"""The days that a run covers, where its series are not to decide."""

from __future__ import annotations

from datetime import datetime
from typing import Annotated

from pydantic import BeforeValidator

from loadsched_core.scenario.declaration import About, Section
from loadsched_core.scenario.sections.series import read_start

MAX_DAYS = 3660


class RunPeriod(Section):
    start: Annotated[
        datetime | None,
        BeforeValidator(read_start),
        About("First day", "As 2026-01-01. Left out, the run begins with its series.", "date"),
    ] = None
    days: Annotated[
        int | None,
        About("Days to run", "Left out, the run ends with its series.", "count", low=1, high=MAX_DAYS),
    ] = None
