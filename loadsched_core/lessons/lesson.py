"""What a lesson is made of, and the figures that its outcome can quote."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from loadsched_core.formatting import duration, money, percent, quantity
from loadsched_core.presets import preset
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock


@dataclass(frozen=True)
class Case:
    label: str
    example: str
    changes: Callable[[Scenario], Mapping[str, Any]] = field(default=lambda _: {})
    opens_at: int | None = None  # the decision on which it is first shown, in the close-up
    note: str = ""  # for each case but the first, its own setting; a format string like the outcome

    def scenario(self) -> Scenario:
        example = preset(self.example)
        return example.with_changes({"name": self.label, **self.changes(example)})


class Moment(NamedTuple):
    """A decision of the second case, to which a button under the outcome leads."""

    label: str
    decision: int


@dataclass(frozen=True)
class Lesson:
    """The reader sees the first case and predicts the second. Any others are for comparison."""

    slug: str
    title: str
    setting: str
    question: str
    choices: tuple[str, ...]
    answer: int
    cases: tuple[Case, ...]
    outcome: str  # a format string over each case's `Quotes`, so that no figure in it can go stale
    moment: Moment | None = None

    def outcome_of(self, results: list[Result]) -> str:
        return self.outcome.format(*map(Quotes, results))

    def settings_of(self, results: list[Result]) -> list[str]:
        """What to read beside each case."""
        quotes = [Quotes(result) for result in results]
        return [self.setting, *(case.note.format(*quotes) for case in self.cases[1:])]


class Quotes:
    """A result's figures as text."""

    def __init__(self, result: Result) -> None:
        summary, clock = result.summary(), Clock.of(result.scenario)
        interval_s = result.scenario.steps.interval_s
        self.gap = quantity(result.mean_error_kw, "kW", 2)  # as in the verdict beside it
        self.peak = quantity(summary["peak_battery_kw"], "kW")
        self.lowest, self.highest = percent(summary["soc_min"]), percent(summary["soc_max"])
        self.used = percent(summary["solar_used_share"])
        self.consumed = quantity(summary["load_kwh"], "kWh")
        self.shortfall = quantity(summary["shortfall_kwh"], "kWh", 2)
        self.starts, self.all_starts = summary["starts"], sum(summary["starts"])
        self.first_start = [clock.label(int(on.argmax()) * interval_s) for on in result.on.T]
        self.time_past = {violation.kind: duration(violation.duration_s) for violation in result.violations}
        self.plans_kept = percent(_share_of_plans_kept(result))
        if grid := result.scenario.connection:
            self.imported, self.bill = (
                quantity(summary["import_kwh"], "kWh"),
                money(summary["bill"], grid.currency),
            )


def _share_of_plans_kept(result: Result) -> float:
    """Of the switches planned for a later decision of the run, those that were made at that decision."""
    decision, load = np.nonzero(result.switch_at > 0)
    due = decision + result.switch_at[decision, load]
    in_run = due < len(result.switch_at)
    return float((result.switch_at[due[in_run], load[in_run]] == 0).mean()) if in_run.any() else 1.0


def sun_kw(scenario: Scenario) -> tuple[float, ...]:
    return scenario.generation.kw if scenario.generation else ()
