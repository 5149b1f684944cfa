"""A comparison's headline, which leads with what matters for the site."""

from __future__ import annotations

from collections.abc import Sequence

from loadsched_core.formatting import counted, listed
from loadsched_core.reporting.studies.measures import (
    LEADING,
    MEASURES,
    OF_BATTERY,
    Measure,
    is_ideal,
    measure_of,
)
from loadsched_core.studies.aims import Aim, aim_of, loss, rank
from loadsched_core.studies.comparison import TIMERS, NamedRun
from loadsched_core.studies.records import Figures

_EVEN_SHARE = 0.01  # of the generation, or of the cost: a smaller gain is no reason to choose a controller
_FAULTS = ("missed_s", "failed_starts", "unserved_kwh")
_TELLING: dict[Aim, tuple[str, ...]] = {
    "cost": ("cost", "import_kwh", "peak_import_kw", "starts"),
    "import": ("import_kwh", "self_sufficiency_share", "peak_import_kw", "starts"),
    "blackouts": ("solar_used_share", "outside_band_s", "peak_battery_kw", "starts"),
    "match": ("solar_used_share", "shortfall_kwh", "outside_band_s", "peak_battery_kw", "starts"),
}
_SIZE_THE_INVERTER = ("peak_battery_kw", "largest_start_kw")
_LARGE_CHANGE = 0.25
_MOST_CLAUSES = 2


def worth_of_mpc(runs: Sequence[NamedRun]) -> str:
    """Against the rule, which comes first. Needs and a working supply decide before the site's aim."""
    rule, mpc, site = runs[0].figures, runs[1].figures, runs[1].scenario
    aim = aim_of([site])
    yes = "Yes, given a perfect forecast" if site.forecast.kind == "perfect" else "Yes"
    faults = {
        "missed_s": "of the needed run time, MPC misses",
        "failed_starts": "of the starts, MPC fails",
        "unserved_kwh": "to blackouts, MPC loses",
    }
    for key in _FAULTS if site.grid else _FAULTS[:1]:
        own, rules = getattr(mpc, key), getattr(rule, key)
        if MEASURES[key].differs(map(MEASURES[key].of, (mpc, rule))):
            answer = yes if own < rules else "Not here"
            return f"{answer}: {faults[key]} {_both(key, mpc, rule)} for the best-tuned rule."
    saved = loss(rule, aim) - loss(mpc, aim)
    whole = loss(rule, aim) if aim == "cost" else mpc.generation_kwh
    hardly = "Hardly, on cost" if aim == "cost" else "Hardly, on energy"
    answer = hardly if abs(saved) <= _EVEN_SHARE * abs(whole) else yes if saved > 0 else "Not here"
    if site.connection:
        return f"{answer}: {_on_grid(runs, aim)}."
    return f"{answer}: {_on_energy(rule, mpc, saved, aim)}."


def _amounts(key: str, *runs: Figures) -> list[str]:
    """Each is empty if it shows as zero."""
    texts = (MEASURES[key].text(figures) for figures in runs)
    return ["" if text.split()[0] == "0" else text for text in texts]


def _both(key: str, mpc: Figures, rule: Figures) -> str:
    return " against ".join(text or "none" for text in _amounts(key, mpc, rule))


def _on_grid(runs: Sequence[NamedRun], aim: Aim) -> str:
    measure = measure_of(LEADING[aim], runs[0].scenario)
    rule, mpc, last = (measure.show(loss(run.figures, aim)) for run in (runs[0], runs[1], runs[-1]))
    timers = f" and {last} with timers" if runs[-1].name == TIMERS else ""
    is_corrected = any(measure.differs((loss(run.figures, aim), measure.of(run.figures))) for run in runs)
    return (
        f"{'the cost' if aim == 'cost' else 'import'} is {mpc} with MPC, against {rule} with the best-tuned "
        f"rule{timers}{', once the starting charge is put back' if is_corrected else ''}"
    )


def _on_energy(rule: Figures, mpc: Figures, saved_kwh: float, aim: Aim) -> str:
    used = MEASURES["solar_used_share"]
    clauses = [f"MPC uses {used.text(mpc)} of the sun against the best-tuned rule’s {used.text(rule)}"]
    if aim == "blackouts" and not any(_amounts("shortfall_kwh", mpc)):
        clauses[0] = f"neither has a blackout; {clauses[0]}"
    if MEASURES["shortfall_kwh"].differs((mpc.shortfall_kwh, rule.shortfall_kwh)):
        own, rules = _amounts("shortfall_kwh", mpc, rule)
        clauses.append(f"has {f'a shortfall of {own}' if own else 'no shortfall'} against {rules or 'none'}")
    if abs(min(0, mpc.stored_kwh) - min(0, rule.stored_kwh)) > abs(saved_kwh) / 2:
        clauses.append(f"ends with a charge of {_both('soc_end', mpc, rule)}")
    return listed([*clauses, f"makes {counted(mpc.starts, 'start')} against {rule.starts}"])


def contrast(runs: Sequence[NamedRun]) -> str:
    """The first run against the best of the others, or where that makes no difference, the worst."""
    aim = aim_of(run.scenario for run in runs)
    base, others = runs[0], sorted(runs[1:], key=lambda run: _rank(run, aim))
    for other in (others[0], *others[:0:-1]):
        if changes := _changes(base, other, aim):
            standing = ", the best of the others," if other is others[0] and len(others) > 1 else ""
            return f"Compared with “{base.name}”, “{other.name}”{standing} {listed(changes[:_MOST_CLAUSES])}."
    return f"These runs do equally well on {'cost' if aim == 'cost' else 'energy'}, limits and starts."


def _rank(run: NamedRun, aim: Aim) -> tuple[float, ...]:
    figures = run.figures
    if aim != "match":
        return rank(figures, aim)
    lost_kwh = 0 if is_ideal(run.scenario) else figures.mismatch_kwh
    lost_share = lost_kwh / figures.generation_kwh if figures.generation_kwh > 0 else lost_kwh
    return figures.missed_s, lost_share, figures.outside_band_s, figures.rms_error_kw


def _changes(base: NamedRun, other: NamedRun, aim: Aim) -> list[str]:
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

    leading = changed(_FAULTS)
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
    return [
        f"{'raises' if measure.of(after) > measure.of(before) else 'lowers'} {measure.label.lower()} "
        f"from {measure.text(before)} to {measure.text(after)}"
        for measure in dict.fromkeys([*leading, *rest])
    ]


def _is_large(measure: Measure, before: Figures, after: Figures) -> bool:
    low, high = sorted(map(measure.of, (before, after)))
    return high - low >= _LARGE_CHANGE * high
