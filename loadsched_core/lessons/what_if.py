"""Lessons on what a forecast and a larger battery are worth."""

from __future__ import annotations

from typing import Any

from loadsched_core.lessons.lesson import Case, Lesson

UNDER_CLOUD: dict[str, Any] = {
    "generation": {"sky": {"kind": "broken_cloud", "peak_kw": 110}},
    "battery.model": "real",
    "controller.soc_check": "path",
    "controller.weights": "auto",
}
SUN_HOLDS: dict[str, Any] = {**UNDER_CLOUD, "forecast.kind": "persistence"}
BEFORE_A_CLOUD = 803  # the decision at 13:23

FORECAST_ERROR = Lesson(
    slug="forecast-error",
    title="When the forecast is wrong",
    setting=(
        "The controller expects the sun to hold (dashed), and plans to keep every load on. But a cloud is "
        "coming (solid). Step on four times with the arrow beside Play: the forecast drops, the plan "
        "changes, and Load 1 stops."
    ),
    question="We give it a perfect forecast. What improves over the day?",
    choices=("Much more of the sun is used", "Mainly the shortfall", "Nothing: it plans again each minute"),
    answer=1,
    cases=(
        Case("Expecting the sun to hold", "paper_soc50", lambda _: SUN_HOLDS, opens_at=BEFORE_A_CLOUD),
        Case(
            "Perfect forecast",
            "paper_soc50",
            lambda _: UNDER_CLOUD,
            opens_at=BEFORE_A_CLOUD,
            note=(
                "The same moment, but the controller sees the cloud, and already plans to shed load. Which "
                "loads it sheds still changes as more of the cloud comes into sight."
            ),
        ),
        Case(
            "20 % error",
            "paper_soc50",
            lambda _: {**UNDER_CLOUD, "forecast.kind": "noisy"},
            opens_at=BEFORE_A_CLOUD,
            note=(
                "A forecast that errs by 20 % lies between the two, with a shortfall of {2.shortfall}. That "
                "is one draw of the errors; the Compare page shows the spread over many."
            ),
        ),
    ),
    outcome=(
        "It falls from {0.shortfall} to {1.shortfall}: without warning, loads are still running when a cloud "
        "comes. Solar used rises only from {0.used} to {1.used}, because each minute's decision already "
        "corrected the last."
    ),
)

BATTERY_SIZE = Lesson(
    slug="battery-size",
    title="What a larger battery buys",
    setting=(
        "A home has three loads, each with a daily need and a daily limit, and a base demand that goes on "
        "through the night. Its 5 kWh battery is full by the afternoon, and after that sun is spilled."
    ),
    question="We make the battery four times as large. How much more energy does the home consume?",
    choices=("None, or even less", "About a quarter more", "About twice as much"),
    answer=0,
    cases=(
        Case("5 kWh", "home", lambda _: {"battery.capacity_kwh": 5}),
        Case(
            "20 kWh",
            "home",
            lambda _: {"battery.capacity_kwh": 20},
            note=(
                "Here the same home has 20 kWh. The battery never fills, so no sun is spilled. The dotted "
                "run has 5 kWh."
            ),
        ),
        Case(
            "No battery",
            "home",
            lambda _: {"battery.capacity_kwh": 0},
            note=(
                "Here the same home has no battery. Nothing carries the base demand through the night, and "
                "only {2.used} of the sun is used."
            ),
        ),
    ),
    outcome=(
        "The home consumes {1.consumed} instead of {0.consumed}, because the evening target now asks for "
        "four times the charge. The first 5 kWh did the work: they cover the night, and cut shortfall from "
        "{2.shortfall} to {0.shortfall}. Solar used does rise, from {0.used} to {1.used}, but the gain is "
        "only sitting in the battery. Tomorrow the room is gone, so the Battery size page runs each size "
        "twice, and counts the second round."
    ),
)
