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

FORECAST_ERROR = Lesson(
    slug="forecast-error",
    title="When the forecast is wrong",
    setting=(
        "The paper's loads and a real battery now have a day of broken cloud. The controller sees each cloud "
        "coming, six minutes ahead, which no real forecast does."
    ),
    question=(
        "We take the forecast away: the controller assumes that the present power holds. What happens?"
    ),
    choices=(
        "Much of the sun is lost",
        "Little sun is lost, but shortfall grows a lot",
        "Nothing changes, since it plans again each minute",
    ),
    answer=1,
    cases=(
        Case("Perfect forecast", "paper_soc50", lambda _: UNDER_CLOUD),
        Case("No forecast", "paper_soc50", lambda _: {**UNDER_CLOUD, "forecast.kind": "persistence"}),
        Case("20 % error", "paper_soc50", lambda _: {**UNDER_CLOUD, "forecast.kind": "noisy"}),
    ),
    outcome=(
        "Solar used falls only from {0.used} to {1.used}, because each minute's decision corrects the last. "
        "But shortfall rises from {0.shortfall} to {1.shortfall}: a load that has just started must run its "
        "minimum time, cloud or not. A forecast that errs by 20 % does better than none here, with "
        "{2.shortfall}. That is one draw of the errors; the Compare page shows the spread over many."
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
        Case("20 kWh", "home", lambda _: {"battery.capacity_kwh": 20}),
        Case("No battery", "home", lambda _: {"battery.capacity_kwh": 0}),
    ),
    outcome=(
        "The first 5 kWh did the work: they cover the night, and cut shortfall from {2.shortfall} to "
        "{0.shortfall}. Solar used does rise, from {0.used} to {1.used}, but the gain is only sitting in the "
        "battery, which ends the day much fuller than it began. The loads even run less, because the evening "
        "target now asks for four times the charge. Tomorrow the room is gone, so the Battery size page runs "
        "each size twice, and counts the second round."
    ),
)
