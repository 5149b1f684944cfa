"""A lesson on the cost's four penalties. They cover for each other, so each is shown alone."""

from __future__ import annotations

from typing import Any

from loadsched_core.lessons.lesson import Case, Lesson, sun_kw
from loadsched_core.scenario import Scenario

_WEIGHTS = ("power", "empty", "high", "low")
_SUN_SHARE = 0.87
_SITE: dict[str, Any] = {  # picked so that tracking alone passes all four limits
    "battery.capacity_kwh": 2.5,
    "battery.power_kw": 12,
    "battery.soc_start": 0.8,
    "controller.soc_check": "path",
}


def _with_only(*weights: str, label: str, note: str = "") -> Case:
    def changes(paper: Scenario) -> dict[str, Any]:
        zeros = {f"controller.weights.{weight}": 0 for weight in _WEIGHTS if weight not in weights}
        return {"generation.kw": [round(kw * _SUN_SHARE, 6) for kw in sun_kw(paper)], **_SITE, **zeros}

    return Case(label, "paper_soc50", changes, note=note)


PENALTIES = Lesson(
    slug="penalties",
    title="What the penalties C1 to C4 do",
    setting=(
        "Each penalty guards one limit: C1 the battery's 12 kW, C2 a charge of zero, C3 the 90 % limit and "
        "C4 the 10 % reserve. Here all four are off, and every limit is passed (shaded red). The battery "
        "is ideal, so nothing else stops it at 0 or 100 %. We picked its size and the sun to show this."
    ),
    question="We switch on one penalty at a time, C1 first. What happens?",
    choices=("C1 mends power and charge", "C1 mends battery power only", "C1 does nothing by itself"),
    answer=1,
    cases=(
        _with_only(label="No penalty"),
        _with_only(
            "power",
            label="C1 Power",
            note=(
                "C1 alone is a cost on battery power beyond 12 kW. Load 2 now waits for more sun, so the "
                "peak falls from {0.peak} to {1.peak} and the battery power chart has no red. The charge "
                "still runs from {1.lowest} to {1.highest}."
            ),
        ),
        _with_only(
            "empty",
            label="C2 Empty",
            note=(
                "C2 alone is a cost on a charge below zero. The lowest charge rises from {0.lowest} to "
                "{2.lowest}: the battery is never empty, but its reserve is spent."
            ),
        ),
        _with_only(
            "high",
            label="C3 Overcharge",
            note=(
                "C3 alone is a cost on a charge above 90 %. The highest charge falls from {0.highest} to "
                "{3.highest}. Nothing guards the other end, which sinks to {3.lowest}."
            ),
        ),
        _with_only(
            "low",
            label="C4 Reserve",
            note=(
                "C4 alone is a cost on a charge below 10 %. The lowest charge rises from {0.lowest} to "
                "{4.lowest}. It is a cost and not a wall, so a slight dip remains."
            ),
        ),
        _with_only(
            *_WEIGHTS,
            label="All four",
            note=(
                "Together they hold the charge between {5.lowest} and {5.highest}, and battery power to "
                "{5.peak}. They also cover for each other: C4 keeps the charge so far from zero that setting "
                "C2 to 0 now changes nothing."
            ),
        ),
    ),
    outcome=(
        "Each penalty looks after its own limit. Choose C2, C3, C4 and All four above the charts, and "
        "compare each with the dotted run, which has no penalty."
    ),
)
