"""A run in one sentence, and how sure its decisions are."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from loadsched_core.formatting import counted, listed, percent, quantity
from loadsched_core.reporting.words.findings import Finding
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario

_MOST_CLAUSES = 2  # the list under the verdict has them all


def verdict_of(scenario: Scenario, summary: Mapping[str, Any], findings: list[Finding]) -> str:
    opening = _use_of_sun(scenario, summary)
    if findings:
        joint = "but" if summary["generation_kwh"] > 0 else "and"
        return f"{opening}, {joint} {listed([finding.clause for finding in findings[:_MOST_CLAUSES]])}."
    kept = ["every load gets its run time"] if any(day["needed_s"] for day in summary["days"]) else []
    if scenario.battery.is_absent:
        kept.append("all demand is covered with no battery")
    elif scenario.battery.model == "ideal":
        kept.append("the battery stays within its limits")
    else:
        has_sun = max(scenario.generation.kw) > 0
        kept.append("sun and battery cover all demand" if has_sun else "all demand is covered")
    return f"{', '.join([opening, *kept[:-1]])}, and {kept[-1]}."


def _use_of_sun(scenario: Scenario, summary: Mapping[str, Any]) -> str:
    if summary["generation_kwh"] <= 0:
        is_dark = max(scenario.generation.kw) <= 0
        return "There is no solar energy to use" if is_dark else "Generation is negative on balance"
    energy = quantity(summary["generation_kwh"], "kWh")
    if summary["load_kwh"] == 0:
        return f"No load runs on these {energy} of sun"
    if scenario.battery.model == "ideal" and not scenario.battery.is_absent:  # it never spills
        return f"The loads follow the sun to within {quantity(summary['rms_error_kw'], 'kW', 2)} on average"
    return f"The site uses {percent(summary['solar_used_share'])} of its {energy} of sun"


def proof_statement(result: Result) -> str:
    decisions = counted(len(result.proven), "decision")
    if result.scenario.controller.kind == "rule":
        return f"The surplus rule took these {decisions}; it does not optimise."
    if result.proven.all():
        return f"Each of the {decisions} is proven optimal for its horizon."
    share = percent(float(result.proven.mean()))
    return f"Of the {decisions}, {share} are proven optimal."  # the result's own notes give the gap
