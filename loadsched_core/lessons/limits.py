"""Lessons on tracking and on the battery's limits: the paper's own cases."""

from __future__ import annotations

from typing import Any

from loadsched_core.lessons.lesson import Case, Lesson, Moment, sun_kw
from loadsched_core.scenario import Scenario

_LATE_START_MIN = 30
_REAL_BATTERY: dict[str, Any] = {"battery.model": "real", "battery.power_kw": 11}  # 10 kW just falls short


def _late_and_empty(paper: Scenario) -> dict[str, Any]:
    return {"generation.kw": sun_kw(paper)[_LATE_START_MIN:], "battery.soc_start": 0.1}


TRACKING = Lesson(
    slug="tracking",
    title="Following the sun with three loads",
    setting=(
        "A load is either on or off, and the sun changes smoothly. The battery must take the difference. "
        "Here one 60 kW load has four hours of sun to itself, and the battery is hopelessly small."
    ),
    question="We add loads of 26 kW and 12 kW. Which of the three will start most often?",
    choices=("The 60 kW load", "The 26 kW load", "The 12 kW load"),
    answer=2,
    cases=(
        Case("One load", "paper_soc50", lambda paper: {**_REAL_BATTERY, "loads": paper.loads[:1]}),
        Case(
            "Three loads",
            "paper_soc50",
            lambda _: _REAL_BATTERY,
            note=(
                "Here loads of 60, 26 and 12 kW share the same four hours of sun, and the same small battery "
                "is enough. The dotted run is the 60 kW load alone."
            ),
        ),
    ),
    outcome=(
        "The smallest load starts {1.starts[2]} times, the middle one {1.starts[1]} times and the largest "
        "once. They count up and down like binary digits, so three loads make a staircase of eight levels. "
        "The average gap to the sun falls from {0.gap} to {1.gap}, and solar used rises from {0.used} to "
        "{1.used}."
    ),
)

NO_ENERGY_LIMITS = Lesson(
    slug="energy-limits",
    title="Removing the energy limits",
    setting=(
        "This is the paper's case. Its cost has penalties for a charge above 90 % (C3), below 10 % (C4) and "
        "below zero (C2). Its battery is ideal: it takes whatever it is given, so the chart shows what a "
        "real one would need."
    ),
    question="We set those three penalties to zero. What happens?",
    choices=(
        "The schedule changes completely",
        "The schedule barely changes, yet the battery overfills",
        "Nothing: good tracking keeps the charge in its band",
    ),
    answer=1,
    cases=(
        Case("With energy limits", "paper_soc50"),
        Case(
            "Without energy limits",
            "paper_no_energy_limits",
            note=(
                "Here C2, C3 and C4 are zero, so no charge is too high or too low for the cost. The battery "
                "is still ideal, and can pass 100 %. The dotted run has the penalties."
            ),
        ),
    ),
    outcome=(
        "Load 1 starts at {1.first_start[0]} instead of {0.first_start[0]}, and that is nearly all. But the "
        "charge peaks at {1.highest} instead of {0.highest}, and is above its limit for "
        "{1.time_past[soc_high]}. Tracking sees only power, and small errors of one sign add up to a lot of "
        "energy. The curve and the battery size are ours, picked to show this: on most curves these weights "
        "do not hold the band."
    ),
)

STARTING_FULL = Lesson(
    slug="starting-full",
    title="Starting full",
    setting=(
        "In the paper's case the battery starts half full, and charges until there is enough sun for the "
        "smallest load."
    ),
    question="Now it starts at 100 %, above its 90 % limit. When does the first load start?",
    choices=("Earlier", "At the same time", "Later"),
    answer=0,
    cases=(
        Case("Starting half full", "paper_soc50"),
        Case(
            "Starting full",
            "paper_soc100",
            note=(
                "Here the battery starts at 100 %, so the overcharge penalty (C3) counts from the first "
                "minute. The changes under the figures are from a start at 50 %."
            ),
        ),
    ),
    outcome=(
        "Load 3 starts at {1.first_start[2]} instead of {0.first_start[2]}, long before the sun can carry "
        "it, to draw the charge down. Limits are penalties, not walls: the charge still reaches {1.highest} "
        "first, since starting any sooner would cost more."
    ),
    moment=Moment("Show the minute before that start", 6),
)

STARTING_EMPTY = Lesson(
    slug="starting-empty",
    title="Starting empty",
    setting=(
        "From a 10 % start the paper's example stays in its band with or without the penalties, because dawn "
        "charges the battery first. So we begin half an hour later, with the sun already up. Here the energy "
        "penalties are off."
    ),
    question="We switch the energy penalties back on. How does the controller protect the reserve?",
    choices=(
        "It cannot: there is too little sun",
        "It holds a load back for a few minutes",
        "It keeps Load 1 off all day",
    ),
    answer=1,
    cases=(
        Case("Empty, without energy limits", "paper_no_energy_limits", _late_and_empty),
        Case(
            "Empty, with energy limits",
            "paper_soc10",
            _late_and_empty,
            note=(
                "Here the energy penalties are on. The battery starts at 10 %, half an hour after dawn, as "
                "it does in the dotted run, which has them off."
            ),
        ),
        Case(
            "The paper's case, from dawn",
            "paper_soc10",
            note=(
                "This is the paper's own start at 10 %, with the energy penalties on. Dawn charges the "
                "battery before any load starts, so it never falls below {2.lowest}."
            ),
        ),
    ),
    outcome=(
        "Load 2 waits until {1.first_start[1]} instead of starting at once, and the surplus charges the "
        "battery. The lowest charge is {1.lowest} instead of {0.lowest}. The price is small: the average gap "
        "to the sun is {1.gap} against {0.gap}."
    ),
)
