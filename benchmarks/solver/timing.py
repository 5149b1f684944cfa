"""How times are taken and written."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")


def best_of(call: Callable[[], Value], repeats: int = 7, patience_s: float = 3) -> tuple[float, Value]:
    """The least CPU time of several calls (fewer, if they are slow), and what the last returned."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < patience_s:
        started = time.process_time()
        value = call()
        times.append(time.process_time() - started)
    return min(times), value


def spell_time(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
