"""Many runs as one piece of work: what it will cost, whether that is allowed, and how far it is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple, Self

from loadsched_core.control.effort import estimated_seconds
from loadsched_core.errors import InputError
from loadsched_core.formatting import counted, duration
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.simulation import simulate

Progress = Callable[[float], object] | None

MAX_RUNS = 2500
MAX_SECONDS = 3600.0
_S_PER_SUMMARY = 0.002


class Cost(NamedTuple):
    runs: int
    seconds: float

    @classmethod
    def of(cls, runs: int, typical: Sequence[Scenario]) -> Self:
        return cls(runs, runs * (fmean(map(estimated_seconds, typical)) + _S_PER_SUMMARY))

    def __str__(self) -> str:
        """
        >>> str(Cost(400, 0.2)), str(Cost(1, 83.0)).split()
        ('400 runs, under a second', ['1', 'run,', 'about', '1', 'min', '20', 's'])
        """
        rounded_s = round(self.seconds) if self.seconds < 20 else round(self.seconds, -1)
        time = "under a second" if self.seconds < 1 else f"about {duration(rounded_s)}"
        return f"{counted(self.runs, 'run')}, {time}"

    def check(self, max_seconds: float) -> None:
        check_runs(self.runs)
        if self.seconds > max_seconds:
            raise InputError(
                f"This study takes {self}, and the limit is {duration(max_seconds)}. "
                "Use fewer runs, a shorter generation series or a longer sample time."
            )


def check_runs(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"This study takes {runs:,} runs, and the limit is {MAX_RUNS:,}. Use fewer values.")


class Batch:
    """Simulates one scenario after another, and reports the share of the whole that is done."""

    def __init__(self, cost: Cost, progress: Progress = None, max_seconds: float = MAX_SECONDS) -> None:
        cost.check(max_seconds)
        self._runs, self._done = cost.runs, 0
        self._progress = progress or (lambda _: None)

    def simulate(self, scenario: Scenario) -> Result:
        before = self._done
        self._done += 1
        return simulate(scenario, lambda share: self._progress((before + share) / self._runs))

    def skip_to(self, done: int) -> None:
        """Count as done the runs that proved needless."""
        self._done = done
        self._progress(done / self._runs)
