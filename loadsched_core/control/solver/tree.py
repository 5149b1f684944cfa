"""Depth-first branch and bound over the questions, the more promising answer first."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import inline_kernel, kernel
from loadsched_core.control.solver.bounds import Floors, bound_of, floor_length, narrowed_bound
from loadsched_core.control.solver.incumbent import Incumbent, offer
from loadsched_core.control.solver.problem import Problem
from loadsched_core.control.solver.questions import NONE, Questions
from loadsched_core.control.solver.sketch import Layout
from loadsched_core.control.solver.vectors import copy

REFUSE, TAKE = 0, 1
ENTRIES_PER_NODE = 64  # a longer floor counts as more nodes


class Tree(NamedTuple):
    steps: Floats  # questions x answers: what each adds to the floor
    floors: Floats  # depths x answers
    bounds: Floats  # depths x answers; infinite once tried
    asked: Integers  # this and the next: for each depth
    answer: Integers
    trial: Integers  # the plan taken by each load, or its last
    refused: Integers  # by `twin`: how often on the present path
    cancelled: Integers  # by `twin`: how many taken plans it would undo


def tree_for(floors: Floors, loads: int) -> Tree:
    plans, width = floors.own.shape
    asked, answer, refused, cancelled = np.zeros((4, plans), np.int64)
    steps, path = np.zeros((2, plans, 2, width))
    return Tree(
        steps, path, np.zeros((plans, 2)), asked, answer, np.zeros(loads, np.int64), refused, cancelled
    )


@kernel
def descend(
    problem: Problem,
    layout: Layout,
    floors: Floors,
    questions: Questions,
    count: int,
    nodes: int,
    best: Incumbent,
    tree: Tree,
) -> float:
    """Answer `count` questions in every promising way. Returns the least bound left untried, or infinity."""
    _plant(layout, floors, questions, count, tree)
    floor, question, depth = floors.root, 0, 0
    node_size = max(2, 2 * floor_length(layout) // ENTRIES_PER_NODE)
    node_limit = best.nodes[0] + max(nodes, (count + 1) * node_size)  # at least one path to its end
    while best.nodes[0] < node_limit:
        if question == count:
            offer(problem, tree.trial, best)
        else:
            _ask(layout, floors.rates, questions, question, floor, depth, tree)
            best.nodes[0] += node_size
            depth += 1
        depth = _next_answer(questions, depth, best.cutoff[0], tree)
        if depth == 0:
            return math.inf
        floor = tree.floors[depth - 1, tree.answer[depth - 1]]
        question = _next_question(questions, tree.asked[depth - 1], count, tree.trial)
    untried = bound_of(floor, layout, floors)
    for level in range(depth):
        untried = min(untried, min(tree.bounds[level, REFUSE], tree.bounds[level, TAKE]))
    return untried


@kernel
def _plant(layout: Layout, floors: Floors, questions: Questions, count: int, tree: Tree) -> None:
    copy(questions.last, tree.trial)
    for question in range(count):
        plan = questions.plan[question]
        tree.refused[plan] = tree.cancelled[plan] = 0
        before, refused, taken = (
            floors.onward[plan],
            floors.onward[questions.following[plan]],
            floors.own[plan],
        )
        for index in range(floor_length(layout)):
            tree.steps[question, REFUSE, index] = refused[index] - before[index]
            tree.steps[question, TAKE, index] = taken[index] - before[index]


@inline_kernel
def _ask(
    layout: Layout, rates: Floats, questions: Questions, question: int, floor: Floats, depth: int, tree: Tree
) -> None:
    """Bound both answers. Taking is pointless where a twin refused, or where it undoes a taken plan."""
    twin = questions.twin[questions.plan[question]]
    pointless = tree.refused[twin] > 0 or tree.cancelled[twin] > 0
    tree.asked[depth], tree.answer[depth], tree.bounds[depth, TAKE] = question, NONE, math.inf
    for answer in range(1 if pointless else 2):
        step, narrowed = tree.steps[question, answer], tree.floors[depth, answer]
        tree.bounds[depth, answer] = narrowed_bound(floor, step, rates, layout, narrowed)


@inline_kernel
def _next_answer(questions: Questions, depth: int, cutoff: float, tree: Tree) -> int:
    """Give the deepest untried answer that can still win. Returns the path's length, 0 if none is left."""
    for level in range(depth - 1, -1, -1):
        if tree.answer[level] != NONE:
            _count_answer(questions, level, -1, tree)
        answer = TAKE if tree.bounds[level, TAKE] < tree.bounds[level, REFUSE] else REFUSE
        if tree.bounds[level, answer] < cutoff:
            tree.answer[level], tree.bounds[level, answer] = answer, math.inf
            _count_answer(questions, level, 1, tree)
            return level + 1
    return 0


@inline_kernel
def _count_answer(questions: Questions, level: int, change: int, tree: Tree) -> None:
    """Enter the answer at a level of the path (`change` 1), or withdraw it (-1)."""
    plan, load = questions.plan[tree.asked[level]], questions.load[tree.asked[level]]
    if tree.answer[level] == REFUSE:
        tree.refused[questions.twin[plan]] += change
        return
    tree.trial[load] = plan if change > 0 else questions.last[load]
    if questions.opposite[plan] != NONE:
        tree.cancelled[questions.opposite[plan]] += change


@inline_kernel
def _next_question(questions: Questions, asked: int, count: int, trial: Integers) -> int:
    """The next one to a load that has not yet taken a plan, or `count`."""
    for question in range(asked + 1, count):
        if trial[questions.load[question]] == questions.last[questions.load[question]]:
            return question
    return count
