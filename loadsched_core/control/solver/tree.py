"""Depth-first branch and bound, the more promising side first.

A branch has two sides: a load takes a plan, or refuses it for one of its later plans. A load that refuses
every plan takes its last. A plan's *change* is its curve and cost, less those of that last plan. Large and
early changes come first, and sides that equal loads make needless are not tried.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import inline_kernel, kernel, vector_kernel
from loadsched_core.control.solver.bounds import Minima, bound_of, minima_length, narrowed_bound
from loadsched_core.control.solver.incumbent import Incumbent, offer
from loadsched_core.control.solver.problem import HorizonProblem
from loadsched_core.control.solver.projection import Layout
from loadsched_core.control.solver.vectors import copy

NONE = -1
SAME = 1e-14  # curves that differ by less than this share of their size differ by rounding
SIMILAR = 1e-9  # importances within this share of each other may belong to the same change
LATE_WEIGHT = 0.01  # of the horizon's last sample in a branch's importance, beside 1 for the first
REFUSE, TAKE = 0, 1
ENTRIES_PER_NODE = 64  # a longer row counts as more nodes


class Branching(NamedTuple):
    plan: Integers  # this and the next: in the order of branching
    load: Integers
    last: Integers  # this and the next: for each load
    pending: Integers
    following: Integers  # this and the rest: for each plan. Its load's next allowed plan.
    importance: Floats
    twin: Integers  # one plan stands for all whose change, and whose later plans' changes, are the same
    opposite: Integers  # the `twin` of later plans that undo its change in power, where neither saves cost
    emphasis: Floats  # for each sample


def branching_for(problem: HorizonProblem) -> Branching:
    (plans, samples), loads = problem.curves.shape, len(problem.first) - 1
    plan, load, following, twin, opposite = np.zeros((5, plans), np.int64)
    last, pending = np.zeros((2, loads), np.int64)
    emphasis = LATE_WEIGHT ** np.linspace(0, 1, samples)
    return Branching(plan, load, last, pending, following, np.zeros(plans), twin, opposite, emphasis)


@kernel
def order_branches(problem: HorizonProblem, allowed: Flags, branching: Branching) -> int:
    """Put large and early changes first, keeping each load's plans in order. Returns how many there are."""
    count = 0
    for load in range(len(branching.last)):
        count += _link_plans(problem, allowed, load, branching)
    for position in range(count):
        load = _most_important(branching)
        branching.plan[position], branching.load[position] = branching.pending[load], load
        branching.pending[load] = branching.following[branching.pending[load]]
    for position in range(count - 1, -1, -1):
        _find_relatives(problem, branching, position, count)
    return count


@kernel
def _link_plans(problem: HorizonProblem, allowed: Flags, load: int, branching: Branching) -> int:
    """Chain a load's allowed plans and weigh their changes. Returns the number of its branches."""
    following, count = NONE, 0
    for plan in range(problem.first[load + 1] - 1, problem.first[load] - 1, -1):
        if not allowed[plan]:
            continue
        if following == NONE:
            branching.last[load], branching.twin[plan], branching.importance[plan] = plan, NONE, -1.0
        else:
            last = problem.curves[branching.last[load]]
            branching.importance[plan] = _squared_distance(problem.curves[plan], last, branching.emphasis)
            count += 1
        branching.following[plan], following = following, plan
    branching.pending[load] = following
    return count


@kernel
def _most_important(branching: Branching) -> int:
    """The load to branch on next. Near ties go by table order, so that rounding does not shuffle a bank."""
    chosen, highest = 0, -1.0
    for load in range(len(branching.last)):
        importance = branching.importance[branching.pending[load]]
        if branching.pending[load] != branching.last[load] and not importance <= highest * (1 + SIMILAR):
            chosen, highest = load, importance
    return chosen


@kernel
def _find_relatives(problem: HorizonProblem, branching: Branching, position: int, count: int) -> None:
    """Compare a branch's plan with those of the later branches, whose relatives are known."""
    plan, last = branching.plan[position], branching.last[branching.load[position]]
    extra = problem.extra_cost[plan] - problem.extra_cost[last]
    branching.twin[plan], branching.opposite[plan] = plan, NONE
    for later in range(position + 1, count):
        other = branching.plan[later]
        if (
            abs(branching.importance[other] - branching.importance[plan])
            > SIMILAR * branching.importance[plan]
        ):
            continue
        other_last = branching.last[branching.load[later]]
        other_extra = problem.extra_cost[other] - problem.extra_cost[other_last]
        may_cancel = branching.opposite[plan] == NONE and extra >= 0 and other_extra >= 0
        same_onward = branching.twin[branching.following[plan]] == branching.twin[branching.following[other]]
        may_pair = branching.twin[plan] == plan and same_onward and extra == other_extra
        if may_pair and _changes_match(problem.curves, (plan, last), (other, other_last)):
            branching.twin[plan] = branching.twin[other]
        if may_cancel and _changes_match(problem.curves, (plan, last), (other_last, other)):
            branching.opposite[plan] = branching.twin[other]


@vector_kernel
def _changes_match(curves: Floats, one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Whether two pairs of curves differ in the same way."""
    first, second, third, fourth = curves[one[0]], curves[one[1]], curves[other[0]], curves[other[1]]
    mismatch = size = 0.0
    for sample in range(len(first)):
        mismatch += abs((first[sample] - second[sample]) - (third[sample] - fourth[sample]))
        size += abs(first[sample]) + abs(second[sample])
    return mismatch <= SAME * size


@vector_kernel
def _squared_distance(left: Floats, right: Floats, emphasis: Floats) -> float:
    result = 0.0
    for sample in range(len(left)):
        result += emphasis[sample] * (left[sample] - right[sample]) * (left[sample] - right[sample])
    return result


class Tree(NamedTuple):
    steps: Floats  # branches x sides: what each adds to the row
    path: Floats  # depths x sides: the row of minima
    bounds: Floats  # depths x sides; infinite once tried
    branch_at: Integers  # this and the next: for each depth
    side: Integers
    trial: Integers  # the plan taken by each load, or its last
    refused: Integers  # by `twin`: how often on the present path
    cancelled: Integers  # by `twin`: how many taken plans it would undo


def tree_for(minima: Minima, loads: int) -> Tree:
    plans, width = minima.own.shape
    branch_at, side, refused, cancelled = np.zeros((4, plans), np.int64)
    steps, path = np.zeros((2, plans, 2, width))
    return Tree(
        steps, path, np.zeros((plans, 2)), branch_at, side, np.zeros(loads, np.int64), refused, cancelled
    )


@kernel
def descend(
    problem: HorizonProblem,
    layout: Layout,
    minima: Minima,
    branching: Branching,
    count: int,
    nodes: int,
    best: Incumbent,
    tree: Tree,
) -> float:
    """Take the `count` branches in every promising way. Returns the least bound left untried, or infinity."""
    _write_steps(layout, minima, branching, count, tree)
    row, branch, depth = minima.root, 0, 0
    node_size = max(2, 2 * minima_length(layout) // ENTRIES_PER_NODE)
    node_limit = best.nodes[0] + max(nodes, (count + 1) * node_size)  # at least one path to its end
    while best.nodes[0] < node_limit:
        if branch == count:
            offer(problem, tree.trial, best)
        else:
            _bound_branch(layout, minima.rates, branching, branch, row, depth, tree)
            best.nodes[0] += node_size
            depth += 1
        depth = _next_side(branching, depth, best.cutoff[0], tree)
        if depth == 0:
            return math.inf
        row = tree.path[depth - 1, tree.side[depth - 1]]
        branch = _next_branch(branching, tree.branch_at[depth - 1], count, tree.trial)
    untried = bound_of(row, layout, minima)
    for level in range(depth):
        untried = min(untried, min(tree.bounds[level, REFUSE], tree.bounds[level, TAKE]))
    return untried


@kernel
def _write_steps(layout: Layout, minima: Minima, branching: Branching, count: int, tree: Tree) -> None:
    copy(branching.last, tree.trial)
    for branch in range(count):
        plan = branching.plan[branch]
        tree.refused[plan] = tree.cancelled[plan] = 0
        before, refused, taken = (
            minima.onward[plan],
            minima.onward[branching.following[plan]],
            minima.own[plan],
        )
        for index in range(minima_length(layout)):
            tree.steps[branch, REFUSE, index] = refused[index] - before[index]
            tree.steps[branch, TAKE, index] = taken[index] - before[index]


@inline_kernel
def _bound_branch(
    layout: Layout, rates: Floats, branching: Branching, branch: int, row: Floats, depth: int, tree: Tree
) -> None:
    """Bound both sides. Taking is pointless where a twin refused, or where it undoes a taken plan."""
    twin = branching.twin[branching.plan[branch]]
    pointless = tree.refused[twin] > 0 or tree.cancelled[twin] > 0
    tree.branch_at[depth], tree.side[depth], tree.bounds[depth, TAKE] = branch, NONE, math.inf
    for side in range(1 if pointless else 2):
        step, narrowed = tree.steps[branch, side], tree.path[depth, side]
        tree.bounds[depth, side] = narrowed_bound(row, step, rates, layout, narrowed)


@inline_kernel
def _next_side(branching: Branching, depth: int, cutoff: float, tree: Tree) -> int:
    """Give the deepest untried side that can still win. Returns the path's length, 0 if none is left."""
    for level in range(depth - 1, -1, -1):
        if tree.side[level] != NONE:
            _count_side(branching, level, -1, tree)
        side = TAKE if tree.bounds[level, TAKE] < tree.bounds[level, REFUSE] else REFUSE
        if tree.bounds[level, side] < cutoff:
            tree.side[level], tree.bounds[level, side] = side, math.inf
            _count_side(branching, level, 1, tree)
            return level + 1
    return 0


@inline_kernel
def _count_side(branching: Branching, level: int, change: int, tree: Tree) -> None:
    """Enter the side at a level of the path (`change` 1), or withdraw it (-1)."""
    plan, load = branching.plan[tree.branch_at[level]], branching.load[tree.branch_at[level]]
    if tree.side[level] == REFUSE:
        tree.refused[branching.twin[plan]] += change
        return
    tree.trial[load] = plan if change > 0 else branching.last[load]
    if branching.opposite[plan] != NONE:
        tree.cancelled[branching.opposite[plan]] += change


@inline_kernel
def _next_branch(branching: Branching, branch_at: int, count: int, trial: Integers) -> int:
    """The next one to a load that has not yet taken a plan, or `count`."""
    for branch in range(branch_at + 1, count):
        if trial[branching.load[branch]] == branching.last[branching.load[branch]]:
            return branch
    return count
