"""The sizes of a few on/off units that could take most of a sun, if they switched freely and at once.

The problem is that of Habib, Disfani, Kleissl and de Callafon (arXiv 1702.00870). Its objective is a sawtooth
with many peaks, so it is searched by differential evolution.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from loadsched_core.arrays import Floats

_SMALLEST_SHARE = 1e-3  # of the peak
_POPULATION = 30  # for each unit
_GENERATIONS = 60  # for each unit
_DIGITS = 4


class Sun:
    def __init__(self, generation_kw: Floats) -> None:
        self._rising_kw = np.sort(generation_kw[generation_kw > 0])
        self._total_kw = float(self._rising_kw.sum())
        self.peak_kw = float(self._rising_kw.max(initial=0))

    def used_share(self, sizes_kw: Floats) -> Floats:
        """For each row of sizes, if at each sample the largest sum of them that fits is on.

        >>> Sun(np.array([0.0, 1, 2.5, 4.5])).used_share(np.array([[1.0, 2], [1, 1.5]])).tolist()
        [0.75, 0.75]
        """
        states = np.array(list(product((0.0, 1.0), repeat=sizes_kw.shape[1])))
        levels_kw = np.sort(sizes_kw @ states.T, axis=1)
        # Each rise from one level to the next is taken by every sample that reaches the higher.
        reaching = len(self._rising_kw) - self._rising_kw.searchsorted(levels_kw[:, 1:])
        return (np.diff(levels_kw, axis=1) * reaching).sum(axis=1) / self._total_kw

    def best_sizes_kw(self, fewer_kw: tuple[float, ...]) -> tuple[float, ...]:
        """Largest first, for one unit more than `fewer_kw`, the best of that many. It does no worse."""
        count = len(fewer_kw) + 1
        rng = np.random.default_rng(count)
        guesses = self._first_guesses(fewer_kw, rng)
        # An inverter's limit makes the peak a plateau, and sizes that add up to it a ridge too thin to find.
        found = [self._evolved(guesses, lambda shares: shares, rng), self._evolved(guesses, _filling, rng)]
        rounded = (each for sizes_kw in found for each in product(*map(_roundings, sizes_kw)))
        choices = np.array([*rounded, (*fewer_kw, _roundings(_SMALLEST_SHARE * self.peak_kw)[0])])
        return tuple(sorted(choices[self.used_share(choices).argmax()].tolist(), reverse=True))

    def _evolved(
        self, guesses: Floats, shaped: Callable[[Floats], Floats], rng: np.random.Generator
    ) -> Floats:
        """The best sizes that it finds among those that `shaped` makes from rows of shares of the peak."""
        from scipy.optimize import differential_evolution

        count = guesses.shape[1]
        outcome = differential_evolution(
            lambda shares: -self.used_share(shaped(shares.T) * self.peak_kw),
            [(_SMALLEST_SHARE, 1)] * count,
            init=guesses,
            strategy="rand1bin",
            recombination=0.9,
            mutation=(0.3, 0.8),
            maxiter=_GENERATIONS * count,
            tol=1e-4,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=rng,
        )
        return shaped(outcome.x[None])[0] * self.peak_kw

    def _first_guesses(self, fewer_kw: tuple[float, ...], rng: np.random.Generator) -> Floats:
        """As shares of the peak: sizes that roughly halve, for even steps, and the last answer plus one."""
        count = len(fewer_kw) + 1
        rows = _POPULATION * count
        halving = 0.5 ** np.arange(count) * rng.lognormal(0, rng.uniform(0, 0.5, (rows, 1)), (rows, count))
        guesses = halving / halving.sum(axis=1, keepdims=True) * rng.uniform(0.3, 1.1, (rows, 1))
        if fewer_kw:
            guesses[: rows // 8, :-1] = np.array(fewer_kw) / self.peak_kw
        return -np.sort(-guesses.clip(_SMALLEST_SHARE, 1), axis=1)


def _filling(shares: Floats) -> Floats:
    return shares / shares.sum(axis=1, keepdims=True) * (1 - 1e-9)


def _roundings(size_kw: float) -> tuple[float, float]:
    """Down and up. The best sizes lie on a tooth's edge, so the nearest may fall off it."""
    scale = 10.0 ** (_DIGITS - 1 - math.floor(math.log10(size_kw)))
    down, up = (float(f"{(math.floor(size_kw * scale) + more) / scale:.{_DIGITS}g}") for more in (0, 1))
    return down, up
