"""Thins long series for drawing, without losing a peak."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Floats


def extreme_indices(signals: Iterable[Floats], length: int, buckets: int) -> NDArray[np.intp]:
    """Both ends, and each signal's lowest and highest sample in each bucket.

    All traces are drawn at these same samples, so that stacks add up and one hover reads one moment.
    """
    size = math.ceil(length / buckets)
    if size <= 4:
        return np.arange(length)
    whole = length - length % size
    starts = np.arange(0, whole, size)
    kept = [np.array([0, length - 1]), np.arange(whole, length, max(1, size // 2))]
    for signal in signals:
        blocks = signal[:whole].reshape(-1, size)
        kept += [starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)]
        if whole < length:
            kept.append(whole + np.array([signal[whole:].argmin(), signal[whole:].argmax()]))
    return np.unique(np.concatenate(kept))


def outline_indices(time_s: Floats, values: Floats, buckets: int) -> NDArray[np.intp]:
    """For rising times with uneven steps: the first, last, lowest and highest in each equal span of time.

    >>> outline_indices(np.array([0.0, 1, 2, 3, 4, 50, 90]), np.array([1.0, 0, 2, 3, 2, 5, 5]), 3).tolist()
    [0, 1, 3, 4, 5, 6]
    """
    starts = np.searchsorted(time_s, np.linspace(time_s[0], time_s[-1], buckets, endpoint=False))
    kept = []
    for start, stop in pairwise(np.unique([*starts, len(time_s)])):
        kept += [start, stop - 1, start + values[start:stop].argmin(), start + values[start:stop].argmax()]
    return np.unique(kept)


def merged_spans(spans: Floats, smallest_gap: float) -> Floats:
    """Sorted (start, end) rows, with neighbours joined where the gap is too small to see.

    >>> merged_spans(np.array([[0.0, 1], [1.1, 2], [5, 6]]), 0.5).tolist()
    [[0.0, 2.0], [5.0, 6.0]]
    """
    if len(spans) == 0:
        return spans
    apart = spans[1:, 0] - spans[:-1, 1] >= smallest_gap
    return np.column_stack([spans[np.r_[True, apart], 0], spans[np.r_[apart, True], 1]])


def compact(values: Floats) -> list[float]:
    """Values rounded to a millionth of the largest, which halves their size as JSON."""
    largest = float(np.abs(values).max(initial=0))
    decimals = 6 - math.ceil(math.log10(largest)) if largest > 1e-12 else 0
    return (np.round(values, decimals) + 0.0).tolist()  # adding zero turns -0.0 into 0.0
