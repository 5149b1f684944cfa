"""The answer to "Is MPC worth it?": MPC, which comes second, against the rule, which comes first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from loadsched_core.formatting import counted
from loadsched_core.reporting.studies.account import Verdict
from loadsched_core.reporting.studies.faults import BLACKOUTS, Fault, possible_faults
from loadsched_core.reporting.studies.likeness import differ_in_demand
from loadsched_core.reporting.studies.measures import MEASURES, SERVED, leading_measure
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.scenario import Scenario
from loadsched_core.studies.aims import aim_of, loss
from loadsched_core.studies.comparison import TIMERS, NamedRun
from loadsched_core.studies.records import Figures

_EVEN_SHARE = 0.01  # of the generation, or of the cost: a smaller gain is no reason to choose a controller
_RULES = "the best-tuned rule", "the rule"


def worth_of_mpc(runs: Sequence[NamedRun]) -> Verdict:
    """A working supply and met needs decide before the site's aim."""
    rule, mpc, site = runs[0].figures, runs[1].figures, runs[1].scenario
    faults = [fault for fault in possible_faults(site) if fault.is_in(mpc) or fault.is_in(rule)]
    deciding = [fault for fault in faults if fault.is_worse(mpc, rule) or fault.is_worse(rule, mpc)]
    answer = _by_faults(deciding, mpc, rule, site) if deciding else _by_aim(mpc, rule, site)
    shared = [f"Under either, the site {each.told(mpc)}." for each in faults if each not in deciding]
    on_aim = _on_grid(runs) if site.connection else _on_energy(mpc, rule, site)
    lead, *rest = [*(_on_fault(fault, mpc, rule) for fault in deciding), *on_aim]
    both = [f"{answer}, though both have {faults[0].plural}"] if faults and faults[0] not in deciding else []
    sentence = fitting(
        *(f"{opening}: {lead.replace('{rule}', name)}." for opening in (*both, answer) for name in _RULES)
    )
    said = [f"{each[0].upper()}{each[1:]}.".replace("{rule}", _RULES[1]) for each in rest]
    return Verdict(sentence, [*shared, *said, *_further(runs)], is_warning=bool(both))


def _yes(site: Scenario) -> str:
    return "Yes, given a perfect forecast" if site.forecast.is_perfect else "Yes"


def _by_faults(faults: Sequence[Fault], mpc: Figures, rule: Figures, site: Scenario) -> str:
    worse = [fault.is_worse(mpc, rule) for fault in faults]
    return "Not here" if all(worse) else "In part" if any(worse) else _yes(site)


def _by_aim(mpc: Figures, rule: Figures, site: Scenario) -> str:
    if saved := _saved(mpc, rule, site):
        return _yes(site) if saved > 0 else "Not here"
    return "Hardly, on cost" if site.has_prices else "Hardly, on energy"


def _saved(mpc: Figures, rule: Figures, site: Scenario) -> float:
    """0 if it is too little to matter."""
    aim = aim_of([site])
    saved = loss(rule, aim) - loss(mpc, aim)
    whole = loss(rule, aim) if aim == "cost" else mpc.generation_kwh
    return saved if abs(saved) > max(_EVEN_SHARE * abs(whole), 1e-9) else 0


def _on_fault(fault: Fault, mpc: Figures, rule: Figures) -> str:
    if fault.is_in(mpc):
        return f"MPC {fault.told(mpc)}, against {fault.amount(rule)} for {{rule}}"
    return f"{{rule}} {fault.told(rule)}, and MPC none"


def _on_grid(runs: Sequence[NamedRun]) -> list[str]:
    measure, aim = leading_measure(runs[0].scenario), aim_of([runs[0].scenario])
    rule, mpc, last = (measure.show(loss(run.figures, aim)) for run in (runs[0], runs[1], runs[-1]))
    clauses = [f"{'the cost' if aim == 'cost' else 'import'} is {mpc} with MPC, against {rule} with {{rule}}"]
    if runs[-1].name == TIMERS:
        clauses.append(f"it is {last} with timers")
    if any(measure.differs((loss(run.figures, aim), measure.of(run.figures))) for run in runs):
        clauses.append("these figures count putting back the starting charge, which the table leaves out")
    return clauses


def _on_energy(mpc: Figures, rule: Figures, site: Scenario) -> list[str]:
    """First what agrees with the answer, so that a winner is not introduced by what it loses."""
    used, short, charge = (MEASURES[key] for key in ("solar_used_share", "shortfall_kwh", "soc_end"))
    gains = {}
    if used.applies_to(mpc):
        clause = f"MPC uses {used.text(mpc)} of the sun against {{rule}}’s {used.text(rule)}"
        gains[clause] = (rule.spilled_kwh - mpc.spilled_kwh) * (not site.grid)  # off the grid it is no loss
    if not site.grid and short.differs(map(short.of, (mpc, rule))):
        own, rules = (short.text(run) if short.differs((0, short.of(run))) else "" for run in (mpc, rule))
        has = f"a shortfall of {own}" if own else "no shortfall"
        gains[f"MPC has {has} against {rules or 'none'} for {{rule}}"] = (
            rule.shortfall_kwh - mpc.shortfall_kwh
        )
    kept_kwh, saved = min(0, mpc.stored_kwh) - min(0, rule.stored_kwh), _saved(mpc, rule, site)
    if saved and abs(kept_kwh) > abs(saved) / 2:
        gains[f"MPC ends at {charge.text(mpc)} charge against {{rule}}’s {charge.text(rule)}"] = kept_kwh
    starts = f"MPC makes {counted(mpc.starts, 'start')} against {{rule}}’s {rule.starts:,}"
    return [*sorted(gains, key=lambda clause: gains[clause] * saved <= 0), starts]


def _further(runs: Sequence[NamedRun]) -> Iterator[str]:
    rule, mpc, site = runs[0].figures, runs[1].figures, runs[1].scenario
    if aim_of([site]) == "blackouts" and not any(map(BLACKOUTS.is_in, (mpc, rule))):
        yield "Neither has a blackout."
    if site.connection and differ_in_demand(mpc, rule):
        own, rules = map(SERVED.text, (mpc, rule))
        yield f"They serve different demand: {own} with MPC and {rules} with the rule."
