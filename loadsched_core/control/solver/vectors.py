"""Loops over vectors. Numba's own array expressions allocate, and are slow to compile."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from loadsched_core.arrays import Floats
from loadsched_core.compiler import kernel, vector_kernel


@kernel
def fill(target: NDArray[Any], value: float) -> None:
    for index in range(len(target)):
        target[index] = value


@kernel
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    """Fill `target` from the start of `source`."""
    for index in range(len(target)):
        target[index] = source[index]


@vector_kernel
def add_scaled(source: Floats, scale: float, target: Floats) -> None:
    for index in range(len(target)):
        target[index] += scale * source[index]


@vector_kernel
def dot(left: Floats, right: Floats) -> float:
    result = 0.0
    for index in range(len(left)):
        result += left[index] * right[index]
    return result


@vector_kernel
def total(values: Floats) -> float:
    result = 0.0
    for index in range(len(values)):
        result += values[index]
    return result


@kernel
def largest_at(values: Floats) -> int:
    """The index of the value that is furthest from 0."""
    largest = 0
    for index in range(len(values)):
        if abs(values[index]) > abs(values[largest]):
            largest = index
    return largest
