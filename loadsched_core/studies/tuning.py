"""The surplus rule at its best, so that it is a fair baseline."""

from __future__ import annotations

from loadsched_core.scenario import Scenario
from loadsched_core.studies.aims import aim_of, rank
from loadsched_core.studies.batch import Batch
from loadsched_core.studies.records import Figures

# As shares of the largest margin that can matter. Outcomes jump with the margin, so many are tried.
_COARSE = tuple(step / 20 for step in range(21))
_FINE = tuple(step / 100 for step in range(-8, 9) if step % 5)


def tuning_runs(scenario: Scenario) -> int:
    """At most."""
    return len(_COARSE) + len(_FINE) if _largest_margin_kw(scenario) else 1


def tuned_rule(scenario: Scenario, batch: Batch) -> Scenario:
    """The rule with the margin that, with hindsight, best serves the site's aim."""
    scale_kw, aim = _largest_margin_kw(scenario), aim_of([scenario])
    scores: dict[float, tuple[float, ...]] = {}

    def score(margin_kw: float) -> tuple[float, ...]:
        return *rank(Figures.of(batch.simulate(_rule(scenario, margin_kw))), aim), margin_kw

    def best_with(margins_kw: list[float]) -> float:
        untried = sorted({float(f"{min(max(0, each), scale_kw):.3g}") for each in margins_kw} - set(scores))
        scores.update(zip(untried, batch.each(score, untried), strict=True))
        return min(scores.values())[-1]

    coarse_kw = best_with([share * scale_kw for share in _COARSE])
    best_kw = best_with([coarse_kw + share * scale_kw for share in _FINE])
    batch.count(tuning_runs(scenario) - len(scores))
    return _rule(scenario, best_kw)


def _largest_margin_kw(scenario: Scenario) -> float:
    battery = scenario.battery
    return 0 if battery.is_absent else min(battery.power_kw, sum(load.power_kw for load in scenario.loads))


def _rule(scenario: Scenario, margin_kw: float) -> Scenario:
    return scenario.with_changes({"controller.kind": "rule", "controller.margin_kw": margin_kw})
