"""Whole runs of the reference cases, against their targets, and the size of what is searched."""

from __future__ import annotations

import math
import statistics
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks import baseline
from benchmarks.solver.cases import reference_case
from benchmarks.solver.timing import best_of, spell_time
from benchmarks.tables import print_header, print_row
from loadsched_core import Scenario, simulate
from loadsched_core.result.explanation.decision import decision_at


class Target(NamedTuple):
    baselines: float
    rms_error_kw: float | None = None  # without it, every decision must be proven


TARGETS = {
    "paper_soc50": Target(0.6),
    "fleet_12": Target(5),
    "fleet_16": Target(25),
    "fleet_50": Target(150, 0.43),
    "identical_24": Target(150, 1.0),
}


def summary_of(scenario: Scenario) -> dict[str, Any]:
    return simulate(scenario).summary()


def report_targets() -> bool:
    baseline_s, _ = best_of(baseline.enumerate_once)
    columns = "Scenario", "Time", "In B", "Proven", "RMS error", "Largest gap", "Target", "Met"
    print_header(f"Whole runs (B = {spell_time(baseline_s)})", *columns)
    all_met = True
    for name, target in TARGETS.items():
        seconds, summary = best_of(partial(summary_of, reference_case(name)))
        proven, rms_kw = summary["proven_optimal_share"], summary["rms_error_kw"]
        good = rms_kw <= target.rms_error_kw if target.rms_error_kw else proven == 1
        met = good and seconds <= target.baselines * baseline_s
        quality = f"≤ {target.rms_error_kw} kW" if target.rms_error_kw else "all proven"
        times = spell_time(seconds), f"{seconds / baseline_s:.2f}"
        figures = f"{proven * 100:.1f} %", f"{rms_kw:.3f} kW", f"{summary['largest_gap']:.2g}"
        print_row([name, *times, *figures, f"≤ {target.baselines} B, {quality}", "yes" if met else "**no**"])
        all_met &= met
    return all_met


def report_search_space() -> bool:
    columns = (
        "Scenario",
        "Unconstrained, (2^n)^(N-1)",
        "One switch a load",
        "With minimum times: mean",
        "Most",
    )
    print_header("Combinations per decision", *columns)
    for name in TARGETS:
        result = simulate(scenario := reference_case(name))
        loads, horizon = len(scenario.loads), scenario.horizon
        counts = [
            math.prod(np.diff(decision_at(result, index).problem.first).tolist())
            for index in range(scenario.decisions)
        ]
        sizes = 2 ** (loads * (horizon - 1)), (horizon + 1) ** loads, statistics.mean(counts), max(counts)
        print_row([name, *(f"{size:,.0f}" if size < 1e5 else f"{size:.1e}" for size in sizes)])
    return True
