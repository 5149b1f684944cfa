"""A run in one sentence, what its bill is made of, and how sure its decisions are."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple
from functools import partial
from typing import Any

from loadsched_core.formatting import counted, energy, listed, money, percent, period, quantity
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.reporting.words.findings import Finding
from loadsched_core.reporting.words.two_lines import fitting, sentence
from loadsched_core.result import Result
from loadsched_core.result.bill import wear_cost
from loadsched_core.scenario import Grid, Scenario
from loadsched_core.scenario.run_clock import Clock

_MOST_CLAUSES = 2  # the list under the verdict has them all


def verdict_of(result: Result, summary: Mapping[str, Any], findings: list[Finding]) -> str:
    """The gravest findings, and then how the site does, as far as two lines have room."""
    scenario, grid = result.scenario, result.scenario.connection
    outcomes = _use_of_grid(scenario, grid, summary) if grid else [_use_of_sun(result, summary)]
    if clauses := [finding.clause for finding in findings if finding.clause][:_MOST_CLAUSES]:
        endings = [*(f"; {each}" for each in outcomes), ""]
        wordings = [faults + each for faults in (_joined(clauses), clauses[0]) for each in endings]
    else:
        has_needs, supply = any(day["needed_s"] for day in summary["days"]), _supply_kept(scenario, summary)
        needs = ("every load gets its run time", "every need is met") * has_needs
        wordings = [_in_a_row(outcomes[0], *filter(None, (each, supply))) for each in (*needs, "")] + outcomes
    return fitting(*map(sentence, wordings))


def _in_a_row(*clauses: str) -> str:
    return ", and ".join(filter(None, (", ".join(clauses[:-1]), clauses[-1])))


def _joined(clauses: list[str]) -> str:
    """
    >>> _joined(["the battery runs empty", "the battery passes its limit"])
    'the battery runs empty and passes its limit'
    """
    first, *rest = clauses
    subject = "the battery " * first.startswith("the battery ")
    return (", and " if " and " in first else " and ").join(
        [first, *(it.removeprefix(subject) for it in rest)]
    )


def _supply_kept(scenario: Scenario, summary: Mapping[str, Any]) -> str:
    if scenario.connection:
        return ""
    if any(each["kind"] == "shortfall" for each in summary["violations"]):  # too little for a finding
        return f"all but {energy(summary['shortfall_kwh'])} of demand is covered"
    if scenario.battery.is_absent:
        return "there is no blackout" if scenario.grid else "all demand is covered with no battery"
    if scenario.battery.model == "ideal":
        return "the battery stays within its limits"
    if scenario.grid:
        return "there is no blackout"
    return (
        "sun and battery cover all demand" if peak_kw(scenario, "generation") > 0 else "all demand is covered"
    )


def _use_of_grid(scenario: Scenario, grid: Grid, summary: Mapping[str, Any]) -> list[str]:
    """In full, and then in brief."""
    if scenario.has_prices:
        trade = f"{'pays' if summary['bill'] >= 0 else 'earns'} {money(abs(summary['bill']), grid.currency)}"
    elif summary["load_kwh"] > 0:
        trade = f"imports {energy(summary['import_kwh'])}"
    else:
        trade = f"exports {energy(summary['export_kwh'])}"
    trade += f" {_over_the_run(scenario)}"
    given = ["no sun"] if summary["generation_kwh"] <= 0 else ["no demand"] * (summary["load_kwh"] <= 0)
    own = [] if given else [f"is {percent(summary['self_sufficiency_share'])} self-sufficient and {trade}"]
    if Clock.of(scenario).is_long and not scenario.battery.is_absent:  # or it passes for the present bill
        given.append(f"{quantity(scenario.battery.capacity_kwh, 'kWh')} of battery")
    site = f"with {listed(given)}, the site" if given else "the site"
    return [f"{site} {each}" for each in (*own, trade)]


def _over_the_run(scenario: Scenario) -> str:
    end_s, word = Clock.of(scenario).end_s, "for" if scenario.has_prices else "over"
    if abs(end_s / 3600 - 24) <= 1:
        return f"{word} the day"
    return f"{word} the year" if period(end_s).split() == ["1", "year"] else f"over {period(end_s)}"


def _use_of_sun(result: Result, summary: Mapping[str, Any]) -> str:
    scenario = result.scenario
    if summary["generation_kwh"] <= 0:
        is_dark = peak_kw(scenario, "generation") <= 0
        return "there is no solar energy to use" if is_dark else "generation is negative on balance"
    sun = quantity(summary["generation_kwh"], "kWh")
    if summary["load_kwh"] == 0:
        return f"{'no load runs on' if scenario.loads else 'there is no demand for'} these {sun} of sun"
    if scenario.battery.model == "ideal" and not scenario.battery.is_absent:  # it never spills
        subject = "the loads follow" if scenario.loads else "demand follows"
        return f"{subject} the sun to within {quantity(result.mean_error_kw, 'kW', 2)} on average"
    return f"the site uses {percent(summary['solar_used_share'])} of its {sun} of sun"


def bill_statement(result: Result) -> str:
    """What the bill is made of. Empty without prices."""
    grid = result.scenario.connection
    if grid is None or not result.scenario.has_prices:
        return ""
    charges = [each.charges for each in result.months if each.charges]
    bought, sold, demand, fixed = (sum(each) for each in zip(*map(astuple, charges), strict=True))
    parts = {"for import": bought, "in demand charges": demand, "in fixed charges": fixed}
    amount = partial(money, currency=grid.currency, cents=max(map(abs, (*parts.values(), sold))) < 100)
    paid = listed([f"{amount(each)} {what}" for what, each in parts.items() if each])
    text = f"The bill is {paid or amount(0)}"
    text += f", less {amount(sold)} for export." if sold else "."
    wear = wear_cost(result)
    return text + (f" Battery wear costs {amount(wear)} besides." if wear else "")


def proof_statement(result: Result) -> str:
    """Empty where there is no load to decide on."""
    decisions = counted(len(result.proven), "decision")
    if not result.scenario.loads:
        return ""
    if result.scenario.controller.kind == "timer":
        return "Timers ran each need from its set time, whatever the sun did."
    if result.scenario.controller.kind == "rule":
        return f"The surplus rule took these {decisions}; it does not optimise."
    if result.proven.all():
        return f"Each of the {decisions} is proven optimal for its horizon."
    share = percent(float(result.proven.mean()))
    return f"Of the {decisions}, {share} are proven optimal."  # the result's own notes give the gap
