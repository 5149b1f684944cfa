"""Two short ways to type a daily need: as energy, and as one unbroken run."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

from loadsched_core.errors import InputError
from loadsched_core.formatting import exact_duration
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.declaration import quoted
from loadsched_core.scenario.typed import parse_number, plain_text

ROUNDING_S = 300  # odd minutes would force a short decision interval
_ONE_RUN = re.compile(
    r"^(?:(?:one|1|a|a single|single) (?:run|cycle)(?: of|,|:)?|once(?: for|,)?|1 ?[x×])\s*"
    r"|,?\s*(?:(?:in )?(?:one|1|a single) (?:run|go|cycle)|(?:at )?once)$"
)


def split_one_run(text: str) -> tuple[str, bool]:
    """The amount, and whether it is to be met in one run.

    >>> split_one_run("One run of 2 h"), split_one_run("3 kWh in one go"), split_one_run("2 h")
    (('2 h', True), ('3 kwh', True), ('2 h', False))
    """
    amount, count = _ONE_RUN.subn("", plain_text(text))
    return (amount, True) if count and amount else (text, False)


def is_energy(text: str) -> bool:
    return plain_text(text).endswith("wh")


def run_time_s(energy: str, power_kw: float) -> float:
    """
    >>> run_time_s("10 kWh", 7) / 60, run_time_s("100 Wh", 7) / 60
    (85.0, 5.0)
    """
    exact_s = parse_number(energy, "kWh") / power_kw * HOUR_S
    if exact_s < 0:
        raise InputError(f"{quoted(energy)} is negative. Give 0 kWh or more.")
    if exact_s > DAY_S + ROUNDING_S / 2:
        raise InputError(
            f"{quoted(energy)} is more than the {24 * power_kw:g} kWh that {power_kw:g} kW gives in a day. "
            "Lower it, or raise the power."
        )
    return float(ROUNDING_S * max(exact_s > 0, math.floor(exact_s / ROUNDING_S + 0.5)))


def as_one_run(values: Mapping[str, Any]) -> dict[str, Any]:
    """The other keys that make a need one run. A cell that says otherwise gets an `InputError`."""
    run_s = values["daily_min_s"]
    if not isinstance(run_s, float) or not 0 < run_s <= DAY_S:  # the fault is marked at the need
        return {}
    implied = {"min_on_s": run_s, "daily_max_s": run_s, "max_starts_per_day": 1} | dict(values)
    if isinstance(implied["min_on_s"], float) and implied["min_on_s"] >= 0:
        implied["min_on_s"] = max(run_s, implied["min_on_s"])
    if isinstance(starts := implied["max_starts_per_day"], float) and starts > 1:
        implied["max_starts_per_day"] = InputError(
            f"{starts:g} starts do not go with one run of {exact_duration(run_s)}. "
            'Clear this cell, or the words "one run".'
        )
    return implied
