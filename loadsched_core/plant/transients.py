"""Step responses: how much of a load's change in power is done, sample by sample."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Floats
from loadsched_core.scenario import Transient

SETTLED = 1e-17  # less than this of a change is lost in rounding
VISIBLE = 0.01  # the share of a change that must be left at the first sample for a transient to show
_FINE_POINTS = 400
_TAYLOR_TERMS = 18  # reach rounding level for a matrix of norm 1/2

Complexes = NDArray[np.complex128]


def step_response(transient: Transient, sample_s: float, samples: int) -> Floats:
    """The share of the change that is done at `sample_s`, `2 * sample_s` and so on.

    >>> step_response(Transient(profile=((0, 0), (2, 3), (4, 1))), 1, 5).tolist()
    [1.5, 3.0, 2.0, 1.0, 1.0]
    """
    left = share_left(transient, sample_s, samples)
    return 1 - np.pad(left, (0, samples - len(left)))


def share_left(transient: Transient, sample_s: float, samples: int) -> Floats:
    """One minus the step response, cut off where it has settled or after `samples`."""
    count = min(samples, math.ceil(_settled_after_s(transient) / sample_s))
    time_s = np.arange(1, count + 1) * sample_s
    if transient.profile is not None:
        left = 1 - np.interp(time_s, *np.transpose(transient.profile))
    elif transient.time_constant_s is not None:
        left = np.exp(-time_s / transient.time_constant_s)
    elif transient.poles is not None:
        left = _free_response(np.array(transient.poles), sample_s, count)
    else:
        left = np.zeros(0)
    unsettled = np.flatnonzero(np.abs(left) > SETTLED)
    return left[: unsettled[-1] + 1 if len(unsettled) else 0]


def response_at(transient: Transient, time_s: Floats) -> Floats:
    """The share of the change that is done at any times after a switch."""
    if transient.profile is not None:
        return np.interp(time_s, *np.transpose(transient.profile))
    if transient.poles is not None:
        return np.interp(time_s, *_fine_response(transient), right=1)
    return (
        -np.expm1(-time_s / transient.time_constant_s) if transient.time_constant_s else np.ones_like(time_s)
    )


@lru_cache(maxsize=64)  # a run asks for each load's curve many times
def _fine_response(transient: Transient) -> tuple[Floats, Floats]:
    step_s = min(lasts_s(transient) / _FINE_POINTS, 0.05 / max(map(abs, transient.poles or ())))
    done = step_response(transient, step_s, min(math.ceil(lasts_s(transient) / step_s), 100 * _FINE_POINTS))
    return np.arange(len(done) + 1.0) * step_s, np.append(0, done)


def lasts_s(transient: Transient) -> float:
    """Until well under a per cent of the change is left."""
    return _settled_after_s(transient) / (1 if transient.profile else 6)


def goes_unseen(transient: Transient, sample_s: float) -> bool:
    """Whether it is as good as over by the first sample."""
    return not transient.is_instant and not np.any(np.abs(share_left(transient, sample_s, 100)) > VISIBLE)


def _settled_after_s(transient: Transient) -> float:
    if transient.profile is not None:
        return transient.profile[-1][0]
    if transient.poles is not None:
        return (40 + 8 * len(transient.poles)) / min(-pole.real for pole in transient.poles)
    return 40 * (transient.time_constant_s or 0)


def _free_response(poles: Complexes, sample_s: float, count: int) -> Floats:
    """The last of a chain of first-order lags, all let go from 1. Poles may repeat."""
    step = _exponential((np.diag(poles) - np.diag(poles[1:], -1)) * sample_s)
    # Sample a * width + b is (output row after b steps) @ (state after a * width steps).
    doublings = math.ceil(math.log2(max(count, 1)) / 2)
    outputs, stride = _orbit(step[-1], step, doublings)
    states, _ = _orbit(np.ones_like(poles), stride.T, doublings)
    return (states[: math.ceil(count / len(outputs))] @ outputs.T).real.ravel()[:count]


def _orbit(row: Complexes, matrix: Complexes, doublings: int) -> tuple[Complexes, Complexes]:
    """`row @ matrix**k` for each k below `2**doublings`, and the next power of the matrix."""
    rows = row[np.newaxis]
    for _ in range(doublings):
        rows, matrix = np.concatenate([rows, rows @ matrix]), matrix @ matrix
    return rows, matrix


def _exponential(matrix: Complexes) -> Complexes:
    """Scaling and squaring of `exp(matrix) - I`, which keeps slow poles exact beside fast or close ones."""
    halvings = max(0, math.ceil(math.log2(4 * np.abs(matrix).max())))
    small = matrix / 2.0**halvings
    change = np.zeros_like(small)
    for order in range(_TAYLOR_TERMS, 0, -1):
        change = (small + small @ change) / order
    for _ in range(halvings):
        change = 2 * change + change @ change
    return np.eye(len(matrix)) + change
