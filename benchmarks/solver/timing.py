"""How times are taken, and how tables are printed."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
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


def print_header(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print("|" + "---|" * len(columns))


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
