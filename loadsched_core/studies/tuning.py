"""The surplus rule at its best, so that it is a fair baseline."""

from __future__ import annotations

from loadsched_core.scenario import Scenario
from loadsched_core.studies.batch import Batch
from loadsched_core.studies.records import Figures

# As shares of the largest margin that can matter. Outcomes jump with the margin, so many are tried.
_COARSE = tuple(step / 20 for step in range(21))
_FINE = tuple(step / 100 for step in range(-8, 9) if step % 5)
TUNING_RUNS = len(_COARSE) + len(_FINE)


def tuned_rule(scenario: Scenario, batch: Batch) -> Scenario:
    """The rule with the margin that, with hindsight, misses least of the needs and has the least mismatch."""
    battery, loads_kw = scenario.battery, sum(load.power_kw for load in scenario.loads)
    scale_kw = 0 if battery.is_absent else min(battery.power_kw, loads_kw)
    scores: dict[float, tuple[float, float, float]] = {}

    def best_with(margins_kw: list[float]) -> float:
        for margin_kw in (float(f"{min(max(0, each), scale_kw):.3g}") for each in margins_kw):
            if margin_kw not in scores:
                figures = Figures.of(batch.simulate(_rule(scenario, margin_kw)))
                scores[margin_kw] = figures.missed_s, round(figures.mismatch_kwh, 9), margin_kw
        return min(scores.values())[-1]

    coarse_kw = best_with([share * scale_kw for share in _COARSE])
    return _rule(scenario, best_with([coarse_kw + share * scale_kw for share in _FINE]))


def _rule(scenario: Scenario, margin_kw: float) -> Scenario:
    return scenario.with_changes({"controller.kind": "rule", "controller.margin_kw": margin_kw})
