"""The verdict on runs that the user chose, which leads with what matters for the site."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadsched_core.formatting import listed, percent
from loadsched_core.reporting.studies.account import Verdict
from loadsched_core.reporting.studies.faults import FAULTS, faults_in, faults_told
from loadsched_core.reporting.studies.likeness import differ_in_demand, each_on_its_own, obstacles
from loadsched_core.reporting.studies.measures import (
    LEADING,
    MONEY,
    OF_BATTERY,
    SERVED,
    Measure,
    is_ideal,
    measure_of,
)
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.studies.aims import Aim, aim_of, rank
from loadsched_core.studies.comparison import NamedRun
from loadsched_core.studies.records import Figures

_TELLING: dict[Aim, tuple[str, ...]] = {
    "cost": ("cost", "import_kwh", "peak_import_kw", "starts"),
    "import": ("import_kwh", "self_sufficiency_share", "peak_import_kw", "starts"),
    "blackouts": ("solar_used_share", "outside_band_s", "peak_battery_kw", "starts"),
    "match": ("solar_used_share", "shortfall_kwh", "outside_band_s", "peak_battery_kw", "starts"),
}
_SIZE_THE_INVERTER = ("peak_battery_kw", "largest_start_kw")
_LARGE_CHANGE = 0.25
_MOST_FURTHER_CHANGES = 2
_ORDINALS = ("first", "second", "third", "fourth")


class Change(NamedTuple):
    measure: Measure
    before: Figures
    after: Figures

    @property
    def rise(self) -> float:
        return self.measure.of(self.after) - self.measure.of(self.before)

    @property
    def comes_with_demand(self) -> bool:
        """Whether more or less demand served may be all that is behind it."""
        more_kwh = self.after.served_kwh - self.before.served_kwh
        is_amount = self.measure.better < 0 and self.measure.unit in (MONEY, "kWh", "kW")
        return is_amount and differ_in_demand(self.before, self.after) and self.rise * more_kwh > 0

    def told(self, base: str = "") -> str:
        verb = f"{'raises' if self.rise > 0 else 'lowers'} {self.measure.noun}"
        before, after = map(self.measure.text, (self.before, self.after))
        return f"{verb} to {after}, from {before} with {base}" if base else f"{verb} from {before} to {after}"


def contrast(runs: Sequence[NamedRun]) -> Verdict:
    """The first run against the best of the others, or where that makes no difference, the worst."""
    sites = [run.scenario for run in runs]
    if reasons := list(obstacles(sites)):
        return Verdict(
            reasons[0], [*reasons[1:], *faults_told(runs), *each_on_its_own(runs)], is_warning=True
        )
    aim = aim_of(sites)
    others = sorted(runs[1:], key=lambda run: _rank(run, aim))
    for other in (others[0], *others[:0:-1]):
        if changes := _changes(runs[0], other, aim):
            return _verdict(runs, other, changes, is_best=len(others) > 1 and other is others[0])
    return _draw(runs, aim)


def _verdict(runs: Sequence[NamedRun], other: NamedRun, changes: Sequence[Change], is_best: bool) -> Verdict:
    base, lead = f"“{runs[0].name}”", changes[0]
    sentence, grounds = _sentence(runs, other, lead), list(_faults_beside(runs, other, lead))
    if is_best:
        grounds.append(f"“{other.name}” does best of the {len(runs) - 1} runs that are set against {base}.")
    elif grounds or base not in sentence:
        grounds.append(f"“{other.name}” is set against {base}.")
    return Verdict(sentence, [*grounds, *_grounds(runs, changes)], is_warning=lead.comes_with_demand)


def _draw(runs: Sequence[NamedRun], aim: Aim) -> Verdict:
    faults = faults_in(runs[0].figures, runs[0].scenario)
    how = f"all have {faults[0].plural}, and do alike" if faults else "do equally well"
    sentence = f"These runs {how} on {'cost' if aim == 'cost' else 'energy'}, limits and starts."
    return Verdict(sentence, list(faults_told(runs)), is_warning=bool(faults))


def _sentence(runs: Sequence[NamedRun], other: NamedRun, change: Change) -> str:
    """A name that is too long gives way to the run's place, since two long names often begin alike."""
    name, place = f"“{other.name}”", f"The {_ORDINALS[runs.index(other)]} run"
    wordings = [
        f"{name} {change.told(f'“{runs[0].name}”')}",
        f"{name} {change.told()}",
        f"{place} {change.told()}",
    ]
    caveats = [*_caveats(other, change), ""]
    return fitting(*(f"{wording}{caveat}." for caveat in caveats for wording in wordings))


def _caveats(other: NamedRun, change: Change) -> Iterator[str]:
    faults = faults_in(other.figures, other.scenario)
    if faults and faults[0].measure.key != change.measure.key:
        yield f", {'but' if change.rise * change.measure.better > 0 else 'and'} has {faults[0].plural}"
    if change.comes_with_demand:
        before_kwh, after_kwh = change.before.served_kwh, change.after.served_kwh
        if after_kwh < before_kwh:
            yield f", but serves {percent(1 - after_kwh / before_kwh)} less demand"
        yield f", but serves {'less' if after_kwh < before_kwh else 'more'} demand"


def _faults_beside(runs: Sequence[NamedRun], other: NamedRun, change: Change) -> Iterator[str]:
    """Of the runs that have any beyond the one in the verdict."""

    def has_more(run: NamedRun) -> bool:
        keys = {fault.measure.key for fault in faults_in(run.figures, run.scenario)}
        return keys != {change.measure.key} or not (run is runs[0] or run is other)

    return faults_told([run for run in runs if has_more(run)])


def _grounds(runs: Sequence[NamedRun], changes: Sequence[Change]) -> Iterator[str]:
    _, before, after = changes[0]
    if differ_in_demand(before, after):
        yield f"It serves {SERVED.text(after)} of demand against {SERVED.text(before)}."
    if further := [change.told() for change in changes[1 : 1 + _MOST_FURTHER_CHANGES]]:
        yield f"It also {listed(further)}."
    if len({run.scenario.has_prices for run in runs}) > 1:
        yield "Not every run has prices, so they go by import."


def _rank(run: NamedRun, aim: Aim) -> tuple[float, ...]:
    figures = run.figures
    if aim != "match":
        return rank(figures, aim)
    lost_kwh = 0 if is_ideal(run.scenario) else figures.mismatch_kwh
    lost_share = lost_kwh / figures.generation_kwh if figures.generation_kwh > 0 else lost_kwh
    return figures.missed_s, lost_share, figures.outside_band_s, figures.rms_error_kw


def _changes(base: NamedRun, other: NamedRun, aim: Aim) -> list[Change]:
    before, after = base.figures, other.figures
    has_batteries = not (base.scenario.battery.is_absent or other.scenario.battery.is_absent)

    def changed(keys: Sequence[str]) -> list[Measure]:
        measures = (measure_of(key, base.scenario) for key in keys if has_batteries or key not in OF_BATTERY)
        return [
            each
            for each in measures
            if each.applies_to(before) and each.applies_to(after)
            if each.text(before) != each.text(after) and each.differs(map(each.of, (before, after)))
        ]

    leading = changed([fault.measure.key for fault in FAULTS])
    if aim in ("cost", "import"):
        leading += changed([LEADING[aim]])
    elif before.largest_start_kw or after.largest_start_kw:  # with no grid to lean on, inrush sizes the plant
        leading += [each for each in changed(_SIZE_THE_INVERTER) if _is_large(each, before, after)][:1]
    is_better = _rank(other, aim) < _rank(base, aim)
    # Then what agrees with its rank, so that a better run is not introduced by what it loses.
    rest = sorted(
        changed(_TELLING[aim]),
        key=lambda each: (each.better * (each.of(after) - each.of(before)) > 0) != is_better,
    )
    return [Change(measure, before, after) for measure in dict.fromkeys([*leading, *rest])]


def _is_large(measure: Measure, before: Figures, after: Figures) -> bool:
    low, high = sorted(map(measure.of, (before, after)))
    return high - low >= _LARGE_CHANGE * high
