"""Find the cheapest combination of plans, and prove it, within a budget of nodes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Integers
from loadsched_core.compiler import entry_point, kernel, outline_kernel
from loadsched_core.control.solver.bounds import Minima, bound_of, minima_for, rule_out, write_minima
from loadsched_core.control.solver.incumbent import Incumbent, adopt, charge, incumbent_for
from loadsched_core.control.solver.problem import HorizonProblem
from loadsched_core.control.solver.projection import Layout, Projection, project, projection_for
from loadsched_core.control.solver.relaxation import Relaxation, relax, relaxation_for
from loadsched_core.control.solver.tree import (
    Branching,
    Tree,
    branching_for,
    descend,
    order_branches,
    tree_for,
)
from loadsched_core.control.solver.vectors import copy, fill

FIRST_TRY_NODES = 30_000
QUICK_SWEEPS, THOROUGH_SWEEPS = 8, 500
ALWAYS_PROVEN_SHARE = 0.1  # with fewer combinations than this share of the budget, the search runs to its end
UNLIMITED = 2**60
NEARBY_SHARE = 0.5  # of the nodes that the first try leaves
NEIGHBOURHOOD_NODES = 4_000
NEIGHBOURHOOD_LOADS = (10, 20)  # it widens while nothing better turns up


class SearchLimits(NamedTuple):
    nodes: int  # for the tree
    sweeps: int  # of the relaxation
    rounds: int  # of ruling plans out and relaxing again


class Workspace(NamedTuple):
    """Every array that the search writes to."""

    best: Incumbent
    allowed: Flags  # for each plan
    projection: Projection
    relaxation: Relaxation
    minima: Minima
    branching: Branching
    tree: Tree


class Outcome(NamedTuple):
    cost: float
    lower_bound: float
    proven: bool
    nodes: int


def workspace_for(problem: HorizonProblem) -> Workspace:
    """Serves every problem with the same loads, samples and terms, and no more plans."""
    (plans, samples), loads = problem.curves.shape, len(problem.first) - 1
    projection = projection_for(problem)
    minima = minima_for(projection, samples)
    return Workspace(
        incumbent_for(loads, samples),
        np.zeros(plans, np.bool_),
        projection,
        relaxation_for(projection),
        minima,
        branching_for(problem),
        tree_for(minima, loads),
    )


@entry_point
def solve(problem: HorizonProblem, combination: Integers, node_budget: int, space: Workspace) -> Outcome:
    """Improve `combination` in place. It stays as it is unless another is cheaper by more than rounding.

    A quick try settles most decisions. Otherwise local search improves the best combination, which
    prunes more of a thorough second try.
    """
    best = space.best
    best.nodes[0] = 0
    adopt(problem, combination, best)
    if problem.first[-1] == len(combination):  # each load has one plan, as most have under a day plan
        return Outcome(best.cost[0], best.cost[0], True, best.nodes[0])
    limits, bound = SearchLimits(min(FIRST_TRY_NODES, node_budget // 2), QUICK_SWEEPS, 0), -math.inf
    for is_last in (False, True):
        layout = project(problem, best, space.projection)
        fill(space.allowed, True)
        bound = max(bound, _explore(problem, layout, limits, space))
        if is_last or bound >= best.cutoff[0]:
            break
        spare = max(0, node_budget - limits.nodes)
        spare -= _search_nearby(problem, layout, int(NEARBY_SHARE * spare), space)
        is_small = _combinations(problem.first) <= ALWAYS_PROVEN_SHARE * node_budget
        limits = SearchLimits(UNLIMITED if is_small else spare, THOROUGH_SWEEPS, 1)
    copy(best.combination, combination)
    proven = bound >= best.cutoff[0]
    return Outcome(best.cost[0], best.cost[0] if proven else bound, proven, best.nodes[0])


@outline_kernel
def _explore(problem: HorizonProblem, layout: Layout, limits: SearchLimits, space: Workspace) -> float:
    """Search among the allowed plans. Returns a bound on the combinations that may still beat the best."""
    best, allowed, projection, relaxation, minima, branching, tree = space
    bound = -math.inf
    for rounds_left in range(limits.rounds, -1, -1):
        relax(problem, projection, layout, allowed, limits.sweeps, limits.nodes // 8, best, relaxation)
        write_minima(problem, projection, layout, allowed, relaxation, best, minima)
        bound = max(bound, bound_of(minima.root, layout, minima))
        if rounds_left and bound < best.cutoff[0]:
            bound = max(bound, rule_out(problem, layout, minima, best.cutoff[0], allowed))
        if not bound < best.cutoff[0]:
            return bound
    count = order_branches(problem, allowed, branching)
    charge(best, count, 2 * len(problem.reference) + 8 * count)
    return max(bound, descend(problem, layout, minima, branching, count, limits.nodes, best, tree))


@outline_kernel
def _search_nearby(problem: HorizonProblem, layout: Layout, nodes: int, space: Workspace) -> int:
    """Search a few loads at a time, until that stops paying. Returns the nodes that it took."""
    best, loads, before = space.best, len(space.best.combination), space.best.nodes[0]
    seed, failures = 1, 0
    while failures < loads and best.nodes[0] - before < nodes:
        cost = best.cost[0]
        free = min(NEIGHBOURHOOD_LOADS[0] + failures, min(NEIGHBOURHOOD_LOADS[1], 2 * loads // 3))
        seed = _allow_neighbourhood(problem.first, best.combination, free, seed, space.allowed)
        _explore(problem, layout, SearchLimits(min(nodes // 4, NEIGHBOURHOOD_NODES), 0, 0), space)
        failures = 0 if best.cost[0] < cost else failures + 1
    return best.nodes[0] - before


@kernel
def _allow_neighbourhood(first: Integers, combination: Integers, free: int, seed: int, allowed: Flags) -> int:
    """Allow a combination's plans, and every plan of up to `free` drawn loads. Returns the next seed."""
    fill(allowed, False)
    for load in range(len(combination)):
        allowed[combination[load]] = True
    for _ in range(free):
        seed = seed * 48_271 % 2_147_483_647  # Lehmer's generator
        load = seed % len(combination)
        fill(allowed[first[load] : first[load + 1]], True)
    return seed


@kernel
def _combinations(first: Integers) -> float:
    count = 1.0
    for load in range(len(first) - 1):
        count *= first[load + 1] - first[load]
    return count
