"""Lessons on time: transients, minimum times and the receding horizon."""

from __future__ import annotations

from typing import Any

from loadsched_core.lessons.lesson import Case, Lesson, Moment
from loadsched_core.lessons.what_if import BEFORE_A_CLOUD, SUN_HOLDS
from loadsched_core.scenario import Scenario


def _minimum_times(scenario: Scenario, seconds: float) -> dict[str, Any]:
    keys = (f"loads[{load}].min_{state}_s" for load in range(len(scenario.loads)) for state in ("on", "off"))
    return {**dict.fromkeys(keys, seconds), "controller.horizon": "auto"}


TRANSIENTS = Lesson(
    slug="transients",
    title="Why transients matter",
    setting=(
        "The paper's largest load takes minutes to reach full power, and the middle one overshoots. "
        "The controller knows each curve, and times one load's fall against another's rise."
    ),
    question=(
        "The loads stay as they are, but the controller plans as if they switched instantly. What suffers?"
    ),
    choices=(
        "Nothing: transients are over too soon",
        "The battery's peak power",
        "The number of starts doubles",
    ),
    answer=1,
    cases=(
        Case("Knowing the transients", "paper_soc50"),
        Case(
            "Ignoring the transients",
            "paper_soc50",
            lambda _: {"controller.ignore_transients": True},
            note=(
                "Here the controller plans as if each load switched at once, though the largest still takes "
                "minutes to reach full power."
            ),
        ),
    ),
    outcome=(
        "Peak battery power rises from {0.peak} to {1.peak}. The controller swaps two small loads for the "
        "large one in the same minute. They fall quickly, it rises slowly, and the battery has to take the "
        "gap."
    ),
    moment=Moment("Show that swap", 55),
)

MINIMUM_TIMES = Lesson(
    slug="minimum-times",
    title="Minimum on and off times",
    setting=(
        "Motors and compressors wear out if they are switched too often, so each load has minimum times. "
        "Here they are only one minute, and the controller is nearly free."
    ),
    question="We make every load run and rest for at least 20 minutes. What is the trade?",
    choices=(
        "Fewer starts, at no cost",
        "Fewer starts, but the battery must be larger",
        "More starts, to make up for it",
    ),
    answer=1,
    cases=(
        Case(
            "Minimum times of 1 minute",
            "paper_soc50",
            lambda paper: {**_minimum_times(paper, 60), "controller.horizon": 6},
        ),
        Case(
            "Minimum times of 20 minutes",
            "paper_soc50",
            lambda paper: _minimum_times(paper, 1200),
            note=(
                "Here a load that starts must run for 20 minutes, and one that stops must rest as long, "
                "whatever the sun does meanwhile."
            ),
        ),
    ),
    outcome=(
        "Starts fall from {0.all_starts} to {1.all_starts}. In return, peak battery power rises from "
        "{0.peak} to {1.peak}, and the charge reaches {1.highest} instead of {0.highest}. Press Play and "
        "watch the locks: while a load is held, only the battery can follow the sun."
    ),
)

RECEDING_HORIZON = Lesson(
    slug="receding-horizon",
    title="Plan, take one step, plan again",
    setting=(
        "The dashed lines are what the controller expects and plans for the next six minutes: here, to swap "
        "Load 3 for Load 2 in two. It carries out only the first minute. Step on four times with the arrow "
        "beside Play, and watch the swap. The forecast is perfect."
    ),
    question="How many of the switches that it plans for later are made on time?",
    choices=("All: nothing can surprise it", "About half", "Hardly any"),
    answer=1,
    cases=(
        Case("Perfect forecast", "paper_soc50", opens_at=26),
        Case(
            "Cloud, and no forecast",
            "paper_soc50",
            lambda _: SUN_HOLDS,
            opens_at=BEFORE_A_CLOUD,
            note=(
                "Now there is cloud, and the controller expects the sun to hold. Step on four times: the "
                "solid sun leaves the dashed one, and the next plan mends the error."
            ),
        ),
    ),
    outcome=(
        "Only {0.plans_kept} were in the first run, where the swap came two minutes late, and {1.plans_kept} "
        "are under cloud. Each step brings a new minute into sight, and the best plan changes with it: the "
        "horizon recedes."
    ),
)

HORIZON = Lesson(
    slug="horizon",
    title="How far to look ahead",
    setting=(
        "Every minute the controller plans six minutes ahead, carries out the first, and plans again. "
        "In a plan, each load switches at most once. The forecast is perfect."
    ),
    question="We let it plan 30 minutes ahead. Does it follow the sun better?",
    choices=("Yes, much better", "About the same", "No, worse"),
    answer=2,
    cases=(
        Case("A horizon of 6 minutes", "paper_soc50"),
        Case(
            "A horizon of 30 minutes",
            "paper_soc50",
            lambda _: {"controller.horizon": 30},
            note=(
                "Here each plan reaches 30 minutes ahead, and each load still switches at most once in it. "
                "The dotted run plans six minutes ahead."
            ),
        ),
    ),
    outcome=(
        "The average gap to the sun grows from {0.gap} to {1.gap}, and peak battery power from {0.peak} "
        "to {1.peak}. Each decision is still optimal, but for a poorer question: in half an hour the small "
        "load should switch several times, and a plan allows it one switch. That is why the automatic "
        "horizon is the shortest that holds the minimum times."
    ),
)
