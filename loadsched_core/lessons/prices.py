"""A lesson on what a price changes."""

from __future__ import annotations

from loadsched_core.lessons.lesson import Case, Lesson

NIGHT_RATE = Lesson(
    slug="prices",
    title="When power has a price",
    setting=(
        "A home on the grid pays 0.30 a kWh at all hours, and earns 0.07 for what it exports. It has a car "
        "to charge by 07:00, a water heater and a dishwasher, and a battery that may charge from the grid."
    ),
    question="Power now costs 0.12 from 01:00 to 05:00, and 0.42 from 17:00 to 20:00. What does the plan do?",
    choices=(
        "It imports less, and pays less",
        "It imports no less, and pays much less",
        "It pays more, because of the dear evening",
    ),
    answer=1,
    cases=(
        Case("One price", "home_tariff", lambda _: {"grid.import_price": 0.3}),
        Case(
            "Time of use",
            "home_tariff",
            note=(
                "Here the same home pays by the time of day, and the controller knows the prices in advance. "
                "The dotted run pays 0.30 at all hours."
            ),
        ),
        Case(
            "Time of use, on timers",
            "home_tariff",
            lambda _: {"controller.kind": "timer"},
            note=(
                "Here the home pays by the time of day, but timers switch its loads and nothing is planned. "
                "The dotted run is planned, and pays 0.30 at all hours."
            ),
        ),
    ),
    outcome=(
        "The bill falls from {0.bill} to {1.bill}, while import goes from {0.imported} to {1.imported}. The "
        "car waits for the cheap hours, and the battery buys then what the morning needs. It spends the "
        "evening on stored sun, so nothing is bought at 0.42. Least cost is not least import: each trip "
        "through the battery loses a tenth. With the loads on timers, the same tariff costs {2.bill}."
    ),
)
