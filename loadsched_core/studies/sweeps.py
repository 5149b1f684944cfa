"""Every combination of the values of one or two inputs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING, Literal

from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario
from loadsched_core.studies.batch import MAX_SECONDS, Batch, Cost, Progress, check_runs
from loadsched_core.studies.inputs import changes_for, numeric_input
from loadsched_core.studies.ranges import rising_numbers
from loadsched_core.studies.records import Figures, Record, StoredScenario, frame_of, variant

if TYPE_CHECKING:
    import pandas as pd

Axes = Mapping[str, Iterable[float]]


class Axis(Record):
    key: str
    values: tuple[float, ...]


class Point(Record, defer_build=False):
    values: tuple[float, ...]  # one for each axis
    figures: Figures | None = None
    problem: str = ""  # why it could not run


class Sweep(Record):
    kind: Literal["sweep"] = "sweep"
    scenario: StoredScenario
    axes: tuple[Axis, ...]
    points: tuple[Point, ...]  # the last axis changes fastest

    def to_frame(self) -> pd.DataFrame:
        """A row for each point: its values, its figures, and the problem if it could not run."""
        keys = [axis.key for axis in self.axes]
        blank = {key: math.nan for point in self.points if point.figures for key in point.figures.as_row()}
        return frame_of(
            dict(zip(keys, point.values, strict=True))
            | blank
            | (point.figures.as_row() if point.figures else {})
            | {"problem": point.problem}
            for point in self.points
        )

    def scenario_at(self, row: int) -> Scenario:
        changes = changes_for(self.scenario, _by_key(self.axes, self.points[row].values))
        return variant(self.scenario, self.title_at(row), changes)

    def has_battery_at(self, row: int) -> bool:
        values, battery = _by_key(self.axes, self.points[row].values), self.scenario.battery
        return all(
            values.get(f"battery.{key}", getattr(battery, key)) for key in ("capacity_kwh", "power_kw")
        )

    def title_at(self, row: int) -> str:
        values = _by_key(self.axes, self.points[row].values)
        inputs = [numeric_input(self.scenario, key) for key in values]
        return ", ".join(f"{each.about.label} {each.show(values[each.key])}" for each in inputs)


def sweep(
    scenario: Scenario, axes: Axes, *, progress: Progress = None, max_seconds: float = MAX_SECONDS
) -> Sweep:
    """Run the scenario at each value of one or two inputs, such as `{"battery.capacity_kwh": [0, 5, 10]}`.

    A point that is no valid scenario keeps its `problem`, and the others still run.
    """
    checked = _checked(scenario, axes)
    batch = Batch(_cost(scenario, checked), progress, max_seconds)

    def point_at(values: tuple[float, ...]) -> Point:
        try:
            figures = Figures.of(batch.simulate(_changed(scenario, checked, values)))
        except InputError as error:
            batch.count(1)
            return Point(values=values, problem=error.problems[0].message)
        return Point(values=values, figures=figures)

    points = batch.each(point_at, product(*(axis.values for axis in checked)))
    batch.finish()
    if not any(point.figures for point in points):
        raise InputError(f"No point of this sweep can run. At the first: {points[0].problem}")
    return Sweep(scenario=scenario, axes=checked, points=tuple(points))


def sweep_cost(scenario: Scenario, axes: Axes) -> Cost:
    return _cost(scenario, _checked(scenario, axes))


def _cost(scenario: Scenario, axes: tuple[Axis, ...]) -> Cost:
    """Judged by the ends and the middle of each axis, as a horizon or a sample time changes the work."""
    typical = []
    for values in product(*({axis.values[at] for at in (0, len(axis.values) // 2, -1)} for axis in axes)):
        with suppress(InputError):
            typical.append(_changed(scenario, axes, values))
    return Cost.of(math.prod(len(axis.values) for axis in axes), typical or [scenario])


def _checked(scenario: Scenario, axes: Axes) -> tuple[Axis, ...]:
    if not 1 <= len(axes) <= 2:
        raise InputError(f"A sweep varies one or two inputs, and {len(axes)} are given.")
    checked = tuple(
        Axis(key=numeric_input(scenario, key).key, values=rising_numbers(values, key))
        for key, values in axes.items()
    )
    check_runs(math.prod(len(axis.values) for axis in checked))
    return checked


def _changed(scenario: Scenario, axes: tuple[Axis, ...], values: tuple[float, ...]) -> Scenario:
    return scenario.with_changes(changes_for(scenario, _by_key(axes, values)))


def _by_key(axes: tuple[Axis, ...], values: tuple[float, ...]) -> dict[str, float]:
    return {axis.key: value for axis, value in zip(axes, values, strict=True)}
