"""One scenario under many random forecast errors."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.decimation import compact
from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.declaration import quoted
from loadsched_core.studies.batch import MAX_SECONDS, Batch, Cost, Progress
from loadsched_core.studies.curves import Means, drawn, energy_so_far_kwh, means_for
from loadsched_core.studies.records import (
    Curve,
    Figures,
    Record,
    StoredScenario,
    frame_of,
    variant,
    with_real_battery,
)

if TYPE_CHECKING:
    import pandas as pd

SEEDS = 30
MAX_SEEDS = 500
USUAL_DAY_ERROR = 0.2  # suggested in the form, as errors that cancel over a day flatter the controller


class Fan(Record):
    """For drawing: a thinned curve with a perfect forecast, and its percentiles over the seeds."""

    perfect: Curve
    lowest: Curve
    p10: Curve
    median: Curve
    p90: Curve
    highest: Curve

    @classmethod
    def of(cls, curves: Sequence[Floats]) -> Self:
        rows = curves[0], *np.percentile(curves[1:], (0, 10, 50, 90, 100), axis=0)
        return cls.model_validate(dict(zip(cls.model_fields, map(compact, rows), strict=True)))


class Spread(Record):
    kind: Literal["spread"] = "spread"
    scenario: StoredScenario  # with the noisy forecast
    perfect: Figures
    noisy: tuple[Figures, ...]  # for the seeds 1, 2, …
    soc: Fan
    shortfall_kwh: Fan  # so far
    means: Means = None  # of which `soc` is made

    def to_frame(self) -> pd.DataFrame:
        """Row 0 is the perfect forecast, and row n has seed n."""
        return frame_of(
            {"forecast": "noisy" if seed else "perfect", "seed": seed, **figures.as_row()}
            for seed, figures in enumerate((self.perfect, *self.noisy))
        )

    def scenario_at(self, row: int) -> Scenario:
        seed = range(len(self.noisy) + 1)[row]
        return variant(_seeded(self.scenario, seed), self.title_at(seed), {})

    def title_at(self, row: int) -> str:
        return f"Error pattern {row}" if row else "Perfect forecast"


def forecast_spread(
    scenario: Scenario,
    error: float | None = None,
    seeds: int = SEEDS,
    *,
    progress: Progress = None,
    max_seconds: float = MAX_SECONDS,
    day_error: float | None = None,
) -> Spread:
    """Run with a perfect forecast, then with a noisy one for each of the seeds 1 … `seeds`.

    `error` and `day_error` are shares, by default those of the scenario's forecast. The battery is real.
    """
    batch = Batch(spread_cost(scenario, error, seeds, day_error), progress, max_seconds)
    noisy, means = _noisy(scenario, error, day_error), means_for([scenario])

    def run(seed: int) -> tuple[Figures, Floats, Floats]:
        result = batch.simulate(_seeded(noisy, seed))
        return (
            Figures.of(result),
            drawn(result.soc, noisy, means),
            energy_so_far_kwh(result.shortfall_kw, noisy),
        )

    figures, socs, shortfalls_kwh = zip(*batch.each(run, range(seeds + 1)), strict=True)
    batch.finish()
    return Spread(
        scenario=noisy,
        perfect=figures[0],
        noisy=tuple(figures[1:]),
        soc=Fan.of(socs),
        shortfall_kwh=Fan.of(shortfalls_kwh),
        means=means,
    )


def spread_cost(
    scenario: Scenario, error: float | None = None, seeds: int = SEEDS, day_error: float | None = None
) -> Cost:
    if not isinstance(seeds, Integral) or not 2 <= seeds <= MAX_SEEDS:
        raise InputError(f"The number of forecasts is {quoted(seeds)}. Use 2 to {MAX_SEEDS}.")
    return Cost.of(seeds + 1, [_noisy(scenario, error, day_error)])


def _noisy(scenario: Scenario, error: float | None, day_error: float | None) -> Scenario:
    errors = {"forecast.error": error, "forecast.day_error": day_error}
    given = {key: share for key, share in errors.items() if share is not None}
    changes = {"forecast.kind": "noisy", "forecast.series": None, **given}
    return with_real_battery(scenario).with_changes(changes)


def _seeded(noisy: Scenario, seed: int) -> Scenario:
    return noisy.with_changes({"forecast.seed": seed} if seed else {"forecast.kind": "perfect"})
