"""Named runs side by side."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, Self

from loadsched_core.decimation import compact
from loadsched_core.errors import InputError
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.studies.batch import MAX_SECONDS, Batch, Cost, Progress
from loadsched_core.studies.budget import has_needs
from loadsched_core.studies.curves import Means, drawn, energy_so_far_kwh, means_for
from loadsched_core.studies.records import (
    Curve,
    Figures,
    Record,
    StoredScenario,
    frame_of,
    with_real_battery,
)
from loadsched_core.studies.tuning import tuned_rule, tuning_runs

if TYPE_CHECKING:
    import pandas as pd

MAX_COMPARED = 4
RULE, MPC, BLIND_MPC, TIMERS = "Tuned rule", "MPC", "MPC ignoring transients", "Timers"


class NamedRun(Record):
    name: str
    scenario: StoredScenario
    figures: Figures
    # For drawing only: thinned or as means, and evenly spaced over the run.
    generation_kw: Curve
    load_kw: Curve
    soc: Curve
    spilled_or_short_kwh: Curve

    @classmethod
    def of(cls, name: str, result: Result, means: Means) -> Self:
        site = result.scenario
        curves = {
            key: drawn(getattr(result, key), site, means) for key in ("generation_kw", "load_kw", "soc")
        }
        curves["spilled_or_short_kwh"] = energy_so_far_kwh(result.spilled_kw + result.shortfall_kw, site)
        stored = {key: tuple(compact(values)) for key, values in curves.items()}
        return cls(name=name, scenario=site, figures=Figures.of(result), **stored)


class Comparison(Record):
    kind: Literal["comparison"] = "comparison"
    runs: tuple[NamedRun, ...]  # differences are taken from the first
    of_controllers: bool = False
    means: Means = None  # of which the curves of power and charge are made

    def to_frame(self) -> pd.DataFrame:
        """A row for each run: its name and its figures."""
        return frame_of({"name": run.name, **run.figures.as_row()} for run in self.runs)

    def scenario_at(self, row: int) -> Scenario:
        return self.runs[row].scenario

    def title_at(self, row: int) -> str:
        return self.runs[row].name


def compare(
    scenarios: Mapping[str, Scenario], *, progress: Progress = None, max_seconds: float = MAX_SECONDS
) -> Comparison:
    """Run two to four scenarios, given by name, just as they are."""
    batch = Batch(comparison_cost(scenarios), progress, max_seconds)
    return _compared(scenarios, batch)


def compare_controllers(
    scenario: Scenario, *, progress: Progress = None, max_seconds: float = MAX_SECONDS
) -> Comparison:
    """The surplus rule at its best margin, MPC, and MPC that ignores transients, all with a real battery.

    If loads have daily needs, timers come fourth.
    """
    batch = Batch(controllers_cost(scenario), progress, max_seconds)
    mpc = _plain_mpc(scenario)
    rivals = {RULE: tuned_rule(mpc, batch), **_rivals_of_rule(mpc)}
    return _compared(rivals, batch, of_controllers=True)


def comparison_cost(scenarios: Mapping[str, Scenario]) -> Cost:
    if not 2 <= len(scenarios) <= MAX_COMPARED:
        raise InputError(f"A comparison takes 2 to {MAX_COMPARED} runs, not {len(scenarios)}.")
    return Cost.of(len(scenarios), list(scenarios.values()))


def controllers_cost(scenario: Scenario) -> Cost:
    mpc = _plain_mpc(scenario)
    rule = mpc.with_changes({"controller.kind": "rule"})
    typical = [*[rule] * (tuning_runs(mpc) + 1), *_rivals_of_rule(mpc).values()]
    return Cost.of(len(typical), typical)


def _plain_mpc(scenario: Scenario) -> Scenario:
    changes = {"controller.kind": "mpc", "controller.ignore_transients": False}
    return with_real_battery(scenario).with_changes(changes)


def _rivals_of_rule(mpc: Scenario) -> dict[str, Scenario]:
    changes: dict[str, dict[str, object]] = {MPC: {}}
    if mpc.loads:
        changes[BLIND_MPC] = {"controller.ignore_transients": True}
    if has_needs([mpc]):
        changes[TIMERS] = {"controller.kind": "timer"}
    return {name: mpc.with_changes(each) for name, each in changes.items()}


def _compared(scenarios: Mapping[str, Scenario], batch: Batch, of_controllers: bool = False) -> Comparison:
    results, means = batch.each(batch.simulate, scenarios.values()), means_for(scenarios.values())
    batch.finish()
    runs = tuple(NamedRun.of(name, result, means) for name, result in zip(scenarios, results, strict=True))
    return Comparison(runs=runs, of_controllers=of_controllers, means=means)
