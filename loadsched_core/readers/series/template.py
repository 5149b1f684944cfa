"""The files that a user downloads to fill in."""

from __future__ import annotations

import math


def price_template() -> str:
    """A CSV file to fill in: a day by the hour, with a dear evening."""
    rows = (f"2026-06-01 {hour:02}:00,{0.40 if 17 <= hour < 21 else 0.25:.2f}" for hour in range(24))
    return "\n".join(["Start,Price per kWh", *rows, ""])


def series_template() -> str:
    """A CSV file to fill in: a clear day of a 10 kW plant, by the quarter hour."""
    rows = (
        f"2026-06-01 {quarter // 4:02}:{quarter % 4 * 15:02},"
        f"{10 * max(-math.cos(math.pi * quarter / 48), 0):.2f}"
        for quarter in range(96)
    )
    return "\n".join(["Time,Power (kW)", *rows, ""])
