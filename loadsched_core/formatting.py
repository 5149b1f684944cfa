"""Numbers, durations and moments as they read in sentences and tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S

NBSP = "\u00a0"  # keeps a number and its unit on one line
_ELAPSED_ORIGIN = datetime(
    2001, 1, 1
)  # a first of January, so that its day of the year is the day of the run


def number(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, with no exponent and no padding zeros.

    >>> number(10.55, 4), number(0.04217), number(12345.6), number(-1e-12)
    ('10.55', '0.0422', '12,346', '0')
    """
    if abs(value) < 5e-10:
        return "0"
    decimals = min(9, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def quantity(value: float, unit: str, digits: int = 3) -> str:
    return f"{number(value, digits)}{NBSP}{unit}"


def energy(kwh: float, digits: int = 3) -> str:
    """
    >>> energy(0.00292).split(), energy(12.34).split()
    (['2.9', 'Wh'], ['12.3', 'kWh'])
    """
    return quantity(kwh * 1000, "Wh", 2) if 0 < abs(kwh) < 0.1 else quantity(kwh, "kWh", digits)


def beside_limit(value: float, limit: float, unit: str) -> str:
    """A value with enough digits to differ from the limit that it passed.

    >>> beside_limit(10.02, 10, "kW").split()
    ['10.02', 'kW']
    """
    digits = next((digits for digits in range(3, 8) if number(value, digits) != number(limit, digits)), 3)
    return quantity(value, unit, digits)


def percent(share: float) -> str:
    """Whole per cent, except that nearly none is never 0 and nearly all is never 100.

    >>> [percent(share).split()[0] for share in (0.634, 0.9962, 0.99999, 1, 0.004, 1e-5, 0)]
    ['63', '99.6', '>99.9', '100', '0.4', '<0.1', '0']
    """
    value = round(share * 100, 7)
    if 0 < value < 0.05 or 99.95 <= value < 100:
        return f"{'<0.1' if value < 1 else '>99.9'}{NBSP}%"
    if 0 < value < 1 or 99 < value < 100:
        return f"{value:.1f}{NBSP}%"
    return f"{round(value)}{NBSP}%".replace("-", "−")


def duration(seconds: float) -> str:
    """
    >>> [duration(seconds).replace(NBSP, " ") for seconds in (45, 90, 1260, 7200, 9000)]
    ['45 s', '1 min 30 s', '21 min', '2 h', '2 h 30 min']
    """
    if seconds < 60:
        return quantity(seconds, "s")
    if seconds < 600:
        parts = zip(divmod(round(seconds), 60), ("min", "s"), strict=True)
    else:
        parts = zip(divmod(round(seconds / 60), 60), ("h", "min"), strict=True)
    return " ".join(f"{amount:,}{NBSP}{unit}" for amount, unit in parts if amount)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """
    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


@dataclass(frozen=True)
class Clock:
    """Names the moments of a run: by the generation's own clock, or as time since the start."""

    origin: datetime
    is_elapsed: bool
    spans_days: bool

    @classmethod
    def of(cls, scenario: Scenario) -> Clock:
        start = scenario.generation.start
        origin = start.replace(tzinfo=None) if start else _ELAPSED_ORIGIN
        since_midnight = origin - origin.replace(hour=0, minute=0, second=0, microsecond=0)
        return cls(
            origin, start is None, since_midnight.total_seconds() + scenario.generation.duration_s > DAY_S
        )

    def moment(self, time_s: float) -> datetime:
        return self.origin + timedelta(seconds=float(time_s))

    def iso(self, time_s: float) -> str:
        return self.moment(time_s).isoformat(sep=" ", timespec="milliseconds")

    def day(self, time_s: float) -> str:
        moment = self.moment(time_s)
        return f"day {int(time_s // DAY_S) + 1}" if self.is_elapsed else f"{moment.day} {moment:%b}"

    def label(self, time_s: float) -> str:
        moment = self.moment(time_s)
        if not self.spans_days and moment.date() > self.origin.date():
            return "24:00"
        time = f"{moment.hour}:{moment:%M}" if self.is_elapsed else f"{moment:%H:%M}"
        return f"{self.day(time_s)}, {time}" if self.spans_days else time
