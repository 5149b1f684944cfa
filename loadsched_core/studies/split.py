"""How best to divide a plant into on/off units for a given sun, and what each further unit gains."""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from loadsched_core.errors import InputError
from loadsched_core.formatting import counted
from loadsched_core.plant.sampling import generation_at
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.declaration import quoted
from loadsched_core.studies.batch import MAX_SECONDS, Batch, Cost, Progress
from loadsched_core.studies.records import (
    Figures,
    Record,
    StoredScenario,
    frame_of,
    variant,
    with_real_battery,
)
from loadsched_core.studies.static_sizes import Sun

if TYPE_CHECKING:
    import pandas as pd

MAX_UNITS = 6
_NO_SUN = "There is no sun to size units for. Give a generation that rises above 0."
_INHERITED = ("on", "off", "min_on_s", "min_off_s")
_SEARCH_S = 0.03  # times the square of the count


class Units(Record):
    sizes_kw: tuple[float, ...]  # largest first
    static_used_share: float
    figures: Figures  # under the real controller

    @property
    def count(self) -> int:
        return len(self.sizes_kw)

    @property
    def taken_share(self) -> float:
        """Of the generation, what the units ran on in that run, directly or through the battery."""
        run = self.figures
        own_kwh = run.load_kwh - run.shortfall_kwh - max(0.0, -run.stored_kwh)
        return min(1.0, max(0.0, own_kwh) / run.generation_kwh) if run.generation_kwh > 0 else 0.0


class Split(Record):
    kind: Literal["split"] = "split"
    scenario: StoredScenario
    like: int | None  # the load whose transients and minimum times the units have
    options: tuple[Units, ...]  # for 1, 2, … units

    def gain_share(self, row: int) -> float:
        """What that row's last unit adds to `static_used_share`."""
        return self.options[row].static_used_share - (self.options[row - 1].static_used_share if row else 0)

    def to_frame(self) -> pd.DataFrame:
        """A row for each count: the sizes, what they take in theory, and the figures of their run."""
        return frame_of(
            {
                "count": each.count,
                "sizes_kw": list(each.sizes_kw),
                "static_used_share": each.static_used_share,
            }
            | {"gain_share": self.gain_share(row), "taken_share": each.taken_share, **each.figures.as_row()}
            for row, each in enumerate(self.options)
        )

    def scenario_at(self, row: int) -> Scenario:
        return variant(
            _with_units(self.scenario, self.like, self.options[row].sizes_kw), self.title_at(row), {}
        )

    def title_at(self, row: int) -> str:
        return counted(self.options[row].count, "unit")


def best_split(
    scenario: Scenario,
    loads: int = MAX_UNITS,
    like: str | None = None,
    *,
    progress: Progress = None,
    max_seconds: float = MAX_SECONDS,
) -> Split:
    """For each count up to `loads`, the unit sizes that take most of the sun, and a run with them.

    In that run the units replace all demand. They switch like the load named `like`, by default the largest.
    """
    batch = Batch(split_cost(scenario, loads, like), progress, max_seconds)
    model = model_load(scenario, like)
    sun = Sun(generation_at(scenario, np.arange(1.0, scenario.samples + 1) * scenario.steps.sample_s))
    if not sun.peak_kw:
        raise InputError(_NO_SUN)
    answers: list[tuple[float, ...]] = [()]
    for _ in range(loads):
        answers.append(sun.best_sizes_kw(answers[-1]))
        batch.count(0)  # so that it can be stopped
    results = batch.each(
        lambda sizes: Figures.of(batch.simulate(_with_units(scenario, model, sizes))), answers[1:]
    )
    batch.finish()
    options = (
        Units(sizes_kw=sizes, static_used_share=float(sun.used_share(np.array([sizes]))[0]), figures=figures)
        for sizes, figures in zip(answers[1:], results, strict=True)
    )
    return Split(scenario=scenario, like=model, options=tuple(options))


def split_cost(scenario: Scenario, loads: int = MAX_UNITS, like: str | None = None) -> Cost:
    if isinstance(loads, bool) or not isinstance(loads, Integral) or not 1 <= loads <= MAX_UNITS:
        raise InputError(f"The number of units is {quoted(loads)}. Use 1 to {MAX_UNITS}.")
    counts, model = range(1, loads + 1), model_load(scenario, like)
    cost = Cost.of(loads, [_with_units(scenario, model, (1.0,) * count) for count in counts])
    return cost._replace(seconds=cost.seconds + _SEARCH_S * sum(count**2 for count in counts))


def model_load(scenario: Scenario, like: str | None) -> int | None:
    names = [load.name for load in scenario.loads]
    if like is None:
        return max(range(len(names)), key=lambda index: scenario.loads[index].power_kw, default=None)
    if like not in names:
        remedy = f"Choose one of {', '.join(map(quoted, names[:10]))}." if names else "Add one, or name none."
        raise InputError(f"There is no load {quoted(like)} for the units to be like. {remedy}")
    return names.index(like)


def _with_units(scenario: Scenario, like: int | None, sizes_kw: tuple[float, ...]) -> Scenario:
    """They were sized for the whole sun, so no other demand stays. Timers would never start them."""
    if scenario.generation is None:
        raise InputError(_NO_SUN)
    model: dict[str, Any] = (
        {} if like is None else {key: getattr(scenario.loads[like], key) for key in _INHERITED}
    )
    units = [{"name": f"Unit {at}", "power_kw": kw, **model} for at, kw in enumerate(sizes_kw, start=1)]
    changes = {"loads": units, "base_demand_kw": 0, "controller.kind": "mpc"}
    return with_real_battery(scenario).with_changes(changes)
