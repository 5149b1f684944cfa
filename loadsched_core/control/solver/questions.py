"""The order of branching, and the answers that need not be tried.

A question asks whether a load takes a plan, or one of its later plans. A load that refuses every
question takes its last plan. A plan's *change* is its curve and cost, less those of that last plan.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import kernel, vector_kernel
from loadsched_core.control.solver.problem import Problem

NONE = -1
SAME = 1e-14  # curves that differ by less than this share of their size differ by rounding
SIMILAR = 1e-9  # importances within this share of each other may belong to the same change
LATE_WEIGHT = 0.01  # of the horizon's last sample in a question's importance, beside 1 for the first


class Questions(NamedTuple):
    plan: Integers  # this and the next: in the order of asking
    load: Integers
    last: Integers  # this and the next: for each load
    unasked: Integers
    following: Integers  # this and the rest: for each plan. Its load's next allowed plan.
    importance: Floats
    twin: Integers  # one plan stands for all whose change, and whose later plans' changes, are the same
    opposite: Integers  # the `twin` of later plans that undo its change in power, where neither saves cost
    emphasis: Floats  # for each sample


def questions_for(problem: Problem) -> Questions:
    (plans, samples), loads = problem.curves.shape, len(problem.first) - 1
    plan, load, following, twin, opposite = np.zeros((5, plans), np.int64)
    last, unasked = np.zeros((2, loads), np.int64)
    emphasis = LATE_WEIGHT ** np.linspace(0, 1, samples)
    return Questions(plan, load, last, unasked, following, np.zeros(plans), twin, opposite, emphasis)


@kernel
def list_questions(problem: Problem, allowed: Flags, questions: Questions) -> int:
    """Put large and early changes first, keeping each load's plans in order. Returns how many there are."""
    count = 0
    for load in range(len(questions.last)):
        count += _link_plans(problem, allowed, load, questions)
    for position in range(count):
        load = _most_important(questions)
        questions.plan[position], questions.load[position] = questions.unasked[load], load
        questions.unasked[load] = questions.following[questions.unasked[load]]
    for position in range(count - 1, -1, -1):
        _find_relatives(problem, questions, position, count)
    return count


@kernel
def _link_plans(problem: Problem, allowed: Flags, load: int, questions: Questions) -> int:
    """Chain a load's allowed plans and weigh their changes. Returns the number of its questions."""
    following, count = NONE, 0
    for plan in range(problem.first[load + 1] - 1, problem.first[load] - 1, -1):
        if not allowed[plan]:
            continue
        if following == NONE:
            questions.last[load], questions.twin[plan], questions.importance[plan] = plan, NONE, -1.0
        else:
            last = problem.curves[questions.last[load]]
            questions.importance[plan] = _squared_distance(problem.curves[plan], last, questions.emphasis)
            count += 1
        questions.following[plan], following = following, plan
    questions.unasked[load] = following
    return count


@kernel
def _most_important(questions: Questions) -> int:
    """The load to ask next. Near ties go by table order, so that rounding does not shuffle a bank."""
    chosen, highest = 0, -1.0
    for load in range(len(questions.last)):
        importance = questions.importance[questions.unasked[load]]
        if questions.unasked[load] != questions.last[load] and not importance <= highest * (1 + SIMILAR):
            chosen, highest = load, importance
    return chosen


@kernel
def _find_relatives(problem: Problem, questions: Questions, position: int, count: int) -> None:
    """Compare a question's plan with those of the later questions, whose relatives are known."""
    plan, last = questions.plan[position], questions.last[questions.load[position]]
    extra = problem.extra_cost[plan] - problem.extra_cost[last]
    questions.twin[plan], questions.opposite[plan] = plan, NONE
    for later in range(position + 1, count):
        other = questions.plan[later]
        if (
            abs(questions.importance[other] - questions.importance[plan])
            > SIMILAR * questions.importance[plan]
        ):
            continue
        other_last = questions.last[questions.load[later]]
        other_extra = problem.extra_cost[other] - problem.extra_cost[other_last]
        may_cancel = questions.opposite[plan] == NONE and extra >= 0 and other_extra >= 0
        same_onward = questions.twin[questions.following[plan]] == questions.twin[questions.following[other]]
        may_pair = questions.twin[plan] == plan and same_onward and extra == other_extra
        if may_pair and _changes_match(problem.curves, (plan, last), (other, other_last)):
            questions.twin[plan] = questions.twin[other]
        if may_cancel and _changes_match(problem.curves, (plan, last), (other_last, other)):
            questions.opposite[plan] = questions.twin[other]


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
