"""Find the cheapest combination of plans, and prove it, within a budget of nodes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Integers
from loadsched_core.compiler import entry_point, outline_kernel
from loadsched_core.solver.bounds import Floors, floors_for, lay_floors, rule_out
from loadsched_core.solver.incumbent import Incumbent, adopt, charge, incumbent_for
from loadsched_core.solver.problem import Problem
from loadsched_core.solver.questions import Questions, list_questions, questions_for
from loadsched_core.solver.relaxation import Blend, blend_for, relax
from loadsched_core.solver.sketch import Layout, Sketch, draw, sketch_for
from loadsched_core.solver.tree import Tree, descend, tree_for
from loadsched_core.solver.vectors import copy, fill

FIRST_TRY = 0.02  # shares of the budget
LOCAL_SEARCH = 0.3
NEIGHBOURHOOD_LOADS = 8
NEIGHBOURHOOD_NODES = 4000
SWEEPS = 30
ROUNDS = 2


class Workspace(NamedTuple):
    """Every array that the search writes to."""

    best: Incumbent
    allowed: Flags  # for each plan
    sketch: Sketch
    blend: Blend
    floors: Floors
    questions: Questions
    tree: Tree


class Outcome(NamedTuple):
    cost: float
    lower_bound: float
    proven: bool
    nodes: int


def workspace_for(problem: Problem) -> Workspace:
    """Serves every problem with the same loads, samples and terms, and no more plans."""
    (plans, samples), loads = problem.curves.shape, len(problem.first) - 1
    sketch = sketch_for(problem)
    floors = floors_for(sketch, samples)
    return Workspace(
        incumbent_for(loads, samples),
        np.zeros(plans, np.bool_),
        sketch,
        blend_for(sketch),
        floors,
        questions_for(problem),
        tree_for(floors, loads),
    )


@entry_point
def solve(problem: Problem, combination: Integers, node_budget: int, space: Workspace) -> Outcome:
    """Improve `combination` in place. It stays as it is unless another is cheaper by more than rounding."""
    best = space.best
    best.nodes[0] = 0
    adopt(problem, combination, best)
    bound = -math.inf
    for share in (FIRST_TRY, 1.0):
        layout = draw(problem, best, space.sketch)
        fill(space.allowed, True)
        bound = max(
            bound,
            _explore(problem, layout, best.nodes[0] + int(share * (node_budget - best.nodes[0])), space),
        )
        if bound >= best.cutoff[0] or share == 1:
            break
        _search_nearby(problem, layout, best.nodes[0] + int(LOCAL_SEARCH * node_budget), space)
    copy(best.combination, combination)
    proven = bound >= best.cutoff[0]
    return Outcome(best.cost[0], best.cost[0] if proven else bound, proven, best.nodes[0])


@outline_kernel
def _explore(problem: Problem, layout: Layout, node_limit: int, space: Workspace) -> float:
    """Search among the allowed plans. Returns a bound on the combinations that may still beat the best."""
    best, allowed, sketch, blend, floors, questions, tree = space
    bound = -math.inf
    for round_ in range(ROUNDS + 1):
        relax(problem, sketch, layout, allowed, SWEEPS, best, blend)
        bound = max(bound, lay_floors(problem, sketch, layout, allowed, blend, best, floors))
        if round_ < ROUNDS and bound < best.cutoff[0]:
            bound = max(bound, rule_out(problem, layout, floors, best.cutoff[0], allowed))
        if not bound < best.cutoff[0]:
            return bound
    count = list_questions(problem, allowed, questions)
    charge(best, 2 * count, len(problem.reference) + count)
    return max(bound, descend(problem, layout, floors, questions, count, node_limit, best, tree))


@outline_kernel
def _search_nearby(problem: Problem, layout: Layout, node_limit: int, space: Workspace) -> None:
    """Free a few loads at a time, hold the others to their best plans, and search."""
    best, loads, draw_ = space.best, len(space.best.combination), 1
    while best.nodes[0] < node_limit and loads > NEIGHBOURHOOD_LOADS:
        fill(space.allowed, False)
        for load in range(loads):
            space.allowed[best.combination[load]] = True
        for _ in range(NEIGHBOURHOOD_LOADS):
            draw_ = draw_ * 48271 % 2147483647  # Lehmer's generator: the same picks on every run
            load = draw_ % loads
            fill(space.allowed[problem.first[load] : problem.first[load + 1]], True)
        _explore(problem, layout, min(node_limit, best.nodes[0] + NEIGHBOURHOOD_NODES), space)
