"""The same decisions, solved by the search, by plain enumeration and by SCIP."""

from __future__ import annotations

import math
import statistics
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.solver.cases import reference_case
from benchmarks.solver.timing import best_of, spell_time
from benchmarks.tables import print_header, print_row
from loadsched_core import simulate
from loadsched_core.control.solver.search import Outcome, solve, workspace_for
from loadsched_core.result.explanation.decision import Decision, decision_at
from tests.control.solver.enumeration import cheapest, costs_of

CASES = ("paper_soc50", "paper_soc100", "fleet_6", "fleet_12", "fleet_16", "identical_24", "fleet_50")
DECISIONS = (5, 50, 100, 150, 200)
MOST_ENUMERATED = 200_000
SCIP_LIMIT_S = 10
ROUNDING = 1e-9
SCIP_TOLERANCE = 1e-4  # it meets constraints to 1e-6, which is this much of a small cost


def report_peers() -> bool:
    if find_spec("pyscipopt") is None:
        print("\nThe comparison needs SCIP. Install it with: pip install -e '.[benchmark]'")
        return False
    columns = (
        "Scenario",
        "Search",
        "Proven",
        "Enumeration",
        "SCIP",
        "Proven by SCIP",
        "SCIP's cost / ours",
        "Agree",
    )
    print_header(f"Mean time for one of {len(DECISIONS)} decisions", *columns)
    agreements = [_report_case(name) for name in CASES]
    return all(agreements)


def _report_case(name: str) -> bool:
    result = simulate(reference_case(name))
    decisions = [decision_at(result, index) for index in DECISIONS]
    times, outcomes = zip(*map(_search, decisions), strict=True)
    enumeration, enumeration_agrees = _enumerate(decisions, outcomes)
    scip, scip_agrees = _ask_scip(decisions, outcomes)
    agree = enumeration_agrees and scip_agrees
    ours = spell_time(statistics.mean(times)), sum(outcome.proven for outcome in outcomes)
    print_row([name, *ours, enumeration, *scip, "yes" if agree else "**no**"])
    return agree


def _search(decision: Decision) -> tuple[float, Outcome]:
    space = workspace_for(decision.problem)
    return best_of(lambda: solve(decision.problem, decision.carried_on.copy(), decision.node_budget, space))


def _enumerate(decisions: list[Decision], outcomes: tuple[Outcome, ...]) -> tuple[str, bool]:
    if any(math.prod(np.diff(each.problem.first).tolist()) > MOST_ENUMERATED for each in decisions):
        return "too many", True
    runs = [best_of(partial(cheapest, decision.problem), repeats=3) for decision in decisions]
    agree = np.allclose([cost for _, (cost, _) in runs], [each.cost for each in outcomes], ROUNDING, atol=0)
    return spell_time(statistics.mean(seconds for seconds, _ in runs)), agree


def _ask_scip(decisions: list[Decision], outcomes: tuple[Outcome, ...]) -> tuple[list[object], bool]:
    """Neither solver may find a combination that costs less than the other's lower bound."""
    from benchmarks.solver.scip import solve_with_scip

    answers = [solve_with_scip(decision.problem, SCIP_LIMIT_S) for decision in decisions]
    ratios, agree = [], True
    for decision, ours, answer in zip(decisions, outcomes, answers, strict=True):
        cost = (
            math.inf
            if answer.combination is None
            else costs_of(decision.problem, answer.combination[None])[0]
        )
        agree &= ours.lower_bound <= cost * (1 + ROUNDING)
        agree &= (cost if answer.proven else answer.lower_bound) <= ours.cost * (1 + SCIP_TOLERANCE)
        ratios.append(cost / ours.cost)
    seconds = statistics.mean(answer.seconds for answer in answers)
    spread = " to ".join(dict.fromkeys(f"{ratio:.6g}" for ratio in (min(ratios), max(ratios))))
    return [spell_time(seconds), sum(answer.proven for answer in answers), spread], agree
