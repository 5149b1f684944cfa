"""What goes wrong in a study's runs, which a verdict tells before any gain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadsched_core.formatting import counted, listed
from loadsched_core.reporting.studies.measures import MEASURES, Measure
from loadsched_core.scenario import Scenario
from loadsched_core.studies.comparison import NamedRun
from loadsched_core.studies.records import Figures


class Fault(NamedTuple):
    measure: Measure
    plural: str
    wording: str  # of what a run does, with a place for the amount

    def of(self, figures: Figures) -> float:
        return self.measure.of(figures) if self.measure.applies_to(figures) else 0

    def is_in(self, figures: Figures) -> bool:
        return self.measure.differs((0, self.of(figures)))

    def is_worse(self, figures: Figures, other: Figures) -> bool:
        return self.of(figures) > self.of(other) and self.measure.differs(map(self.of, (figures, other)))

    def amount(self, figures: Figures) -> str:
        return self.measure.text(figures) if self.is_in(figures) else "none"

    def told(self, figures: Figures) -> str:
        """Such as "fails 2 starts"."""
        value = self.of(figures)
        return self.wording.format(
            self.measure.show(value) if self.measure.unit else counted(int(value), "start")
        )


BLACKOUTS = Fault(MEASURES["unserved_kwh"], "blackouts", "loses {} to blackouts")
_STARTS = Fault(MEASURES["failed_starts"], "failed starts", "fails {}")
_NEEDS = Fault(MEASURES["missed_s"], "missed needs", "misses {} of needed run time")
FAULTS = BLACKOUTS, _STARTS, _NEEDS  # the gravest first


def possible_faults(site: Scenario) -> Sequence[Fault]:
    """Where no connection is stated, something else may carry the demand and the starts."""
    return FAULTS if site.grid else (_NEEDS,)


def faults_in(figures: Figures, site: Scenario) -> list[Fault]:
    return [fault for fault in possible_faults(site) if fault.is_in(figures)]


def faults_told(runs: Sequence[NamedRun]) -> Iterator[str]:
    """A sentence for each run that has any, the gravest first."""
    found = [(faults, run) for run in runs if (faults := faults_in(run.figures, run.scenario))]
    for faults, run in sorted(found, key=lambda pair: FAULTS.index(pair[0][0])):
        yield f"“{run.name}” {listed([fault.told(run.figures) for fault in faults])}."
