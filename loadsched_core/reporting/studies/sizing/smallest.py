"""The account of a search for the smallest battery that works."""

from __future__ import annotations

import math
from collections.abc import Iterator

from loadsched_core.formatting import counted, duration, energy, listed, number, percent, quantity
from loadsched_core.reporting.studies.account import Account, Caution, Cell, Table, Tip, headings
from loadsched_core.reporting.studies.measures import REAL_NOTE
from loadsched_core.reporting.studies.sizing import parts
from loadsched_core.reporting.studies.sizing.parts import Answer, faults, past, share, span, words_of
from loadsched_core.reporting.studies.sizing.remedies import more_sun_sentence, remedies_table
from loadsched_core.reporting.studies.sizing.smallest_chart import chart_of
from loadsched_core.reporting.words.two_lines import fitting, sentence
from loadsched_core.scenario.sections.grid import OFF_GRID
from loadsched_core.studies import budget
from loadsched_core.studies.sizing.plan import LONG_S
from loadsched_core.studies.sizing.sizes import Goal, Size, Sizing

_NOTABLE_SHARE = 1e-4
_ROUNDING = 1e-9
_FAR_SHARE = 0.05  # past the goal by more than this, a size is shaded as far off


def account_of(study: Sizing) -> Account:
    row = _closest_row(study) if study.recommended_row is None else study.recommended_row
    size, words = study.sizes[row], words_of(study)
    answer = _answer(study, size).resting_on(
        more_sun_sentence(study), *_causes(study, size), _least_tried(study)
    )
    blocks = remedies_table(study), map_of(study), chart_of(study, size), _every_size(study)
    return Account(
        title="How small can the battery be?",
        **answer._asdict(),
        facts=[
            ("Recommended" if study.recommended else "Closest", size.name.replace(" and ", ", ")),
            *_plant_fact(study),
            *([(words.shortfall.capitalize(), share(size.shortfall_share))] * parts.has_demand(study, size)),
            *([(words.spilled.capitalize(), share(size.spilled_share))] * parts.has_sun(study)),
            *_needs_fact(study, size),
            *(
                [("Failed starts", f"{size.failed_starts or 'None'}")]
                if size.failed_starts is not None
                else []
            ),
            *([("Investment", parts.amount(study, size.investment))] if size.investment else []),
            *([("Lowest charge", percent(size.soc_min))] if size.capacity_kwh else []),
        ],
        blocks=list(filter(None, blocks)),
        notes=list(_notes(study, size)),
        clickable="a size",
        is_warning=study.recommended is None or bool(size.failed_starts),
    )


def _plant_fact(study: Sizing) -> list[tuple[str, str]]:
    label = "Array" if budget.array_kw(study.days) else "Solar peak"
    return [(label, quantity(budget.plant_kw(study.days), "kW"))] if study.goal.checks_starts else []


def _needs_fact(study: Sizing, size: Size) -> list[tuple[str, str]]:
    met = "Met if all start" if size.failed_starts else "All met"
    outcome = f"{duration(size.missed_s)} missed" if size.missed_s else met
    return [("Needs", outcome)] if budget.has_needs(study.days) else []


def _lack_of_sun(study: Sizing) -> str | None:
    """Says so if not even a boundless battery without losses could meet the goal."""
    sun_kwh, base_kwh, needs_kwh = (
        sum(map(part, study.days))
        for part in (budget.generation_kwh, budget.base_demand_kwh, budget.needs_kwh)
    )
    must_kwh = base_kwh + needs_kwh
    if any(size.passes for size in study.sizes) or not must_kwh:
        return None
    if sun_kwh >= must_kwh * (1 - study.goal.max_shortfall_share):
        return None
    takers = {"base demand takes": base_kwh, "the loads need": needs_kwh}
    uses = listed([f"{words} {energy(kwh)}" for words, kwh in takers.items() if kwh])
    return f"the sun gives {energy(max(0, sun_kwh))}, but {uses}"


def _excess(goal: Goal, size: Size) -> float:
    shortfall = size.shortfall_share - goal.max_shortfall_share
    return max(0, shortfall) + max(0, size.spilled_share - goal.max_spilled_share)


def _closest_row(study: Sizing) -> int:
    def distance(row: int) -> tuple[float, ...]:
        size = study.sizes[row]
        failed_starts = study.goal.excesses_of(size).get("starts", 0)
        return (
            size.missed_s,
            failed_starts,
            round(_excess(study.goal, size), 4),
            -size.power_kw * bool(failed_starts),
        )

    return min(range(len(study.sizes)), key=lambda row: (not study.sizes[row].passes, distance(row)))


def _covered(goal: Goal) -> str:
    return f"at least {share(1 - goal.max_shortfall_share)} of" if goal.max_shortfall_share else "all"


def _answer(study: Sizing, size: Size) -> Answer:
    if study.recommended:
        return _recommendation(study, size)
    if lack := _lack_of_sun(study):
        return parts.answer("there is too little sun for any battery to meet the goal", lack)
    if not size.passes:
        gist = (
            "there is too little sun for the sizes tried"
            if study.more_sun
            else "no size tried meets the goal"
        )
        return parts.answer(gist, f"the closest, {size.name}, {faults(study, size)}")
    doubt = (
        "no larger size was tried to confirm it"
        if size is study.sizes[-1]
        else "a slightly larger battery does not, so that may be luck"
    )
    return parts.answer("no size meets the goal reliably", f"{size.name} passes, but {doubt}")


def _recommendation(study: Sizing, size: Size) -> Answer:
    """A start that would fail, or a blackout that the goal allows, is never left to the small print."""
    aims, smallest = listed(_aims(study, size)), f"a battery of {size.name} is the smallest tried that"
    briefer = f"{size.name} is the smallest tried that meets the goal", f"{size.name} meets the goal"
    gists = [f"{smallest} meets the goal", *briefer] if size.capacity_kwh else ["no battery is needed"]
    if size.failed_starts:
        lead = f"without a grid {counted(size.failed_starts, 'start')} would fail, but otherwise"
    elif _has_blackouts(study, size):
        lead = f"with {share(size.shortfall_share)} of demand lost to blackouts,"
    else:
        lead = f"over these {span(study)},"
        gists.insert(
            0, f"{smallest} {aims}" if size.capacity_kwh else f"{gists[0]}: without one, the site {aims}"
        )
    verdict = fitting(*(sentence(f"{lead} {gist}") for gist in gists))
    goal = f"{'It' if size.capacity_kwh else 'The site'} {aims}."
    return Answer(verdict).resting_on(
        parts.reach(study) * study.goal.checks_starts, goal * (aims not in verdict)
    )


def _has_blackouts(study: Sizing, size: Size) -> bool:
    return study.days[0].grid == OFF_GRID and size.shortfall_share >= _NOTABLE_SHARE


def _aims(study: Sizing, size: Size) -> list[str]:
    goal, aims = study.goal, ["meets every need"] if budget.has_needs(study.days) else []
    if goal.checks_starts and study.sizes[0].failed_starts:
        aims.append("carries every start")
    if _has_blackouts(study, size):
        aims.append(f"loses at most {share(goal.max_shortfall_share)} of demand to blackouts")
    else:
        aims.append(f"covers {_covered(goal)} demand")
    if goal.limits_spill and parts.has_sun(study):
        aims.append(f"{words_of(study).spills} at most {share(goal.max_spilled_share)} of the sun")
    return aims


def _causes(study: Sizing, size: Size) -> list[str]:
    """What sets the size, or which start it leaves in doubt."""
    if study.more_sun:
        return []
    if start := size.hardest_start:
        name, needed = parts.load_name(study, start.load), quantity(start.battery_kw, "kW")
        call = "finds the battery empty" if start.battery_is_empty else f"calls for {needed} from the battery"
        if study.goal.checks_starts:
            return [f"Starting {name} {call}{': try more PV, or less run time' * start.battery_is_empty}."]
        failed = counted(size.failed_starts or 0, "start")
        return [
            f"Without a grid, {failed} would fail: starting {name} {call}.",
            "If there is no grid, set the connection to off-grid and size again.",
        ]
    if not study.goal.checks_starts:
        return []
    if start_sets_it := parts.limiting_start(study):
        return [start_sets_it]
    for step, noun in (((-1, 0), "capacity"), ((0, -1), "power")):
        if (below := study.step_below(step)) and below.capacity_kwh:
            return [f"With less {noun}, at {below.name}, it {faults(study, below)}."]
    return []


def _least_tried(study: Sizing) -> str:
    """Where the answer is only the end of a range."""
    if not (best := study.recommended):
        return ""
    ends = [quantity(best.capacity_kwh, "kWh", 4)] * (best.capacity_kwh == study.capacities_kwh[0])
    ends += [quantity(best.power_kw, "kW", 4)] * (best.power_kw == study.powers_kw[0])
    return f"Less than {listed(ends, 'or')} was not tried, and may do." if ends else ""


def _notes(study: Sizing, size: Size) -> Iterator[str]:
    words = words_of(study)
    yield from _advice(study, size) if study.recommended else _notes_on_failure(study, size)
    if size.passes and size.capacity_kwh and size.soc_min < (reserve := study.days[0].battery.soc_min):
        yield (Caution if study.goal.checks_starts else str)(
            f"This battery dips into its {percent(reserve)} reserve, which the goal allows. "
            "Choose a larger one if the reserve must stay untouched."
        )
    if _has_blackouts(study, size):
        line = parts.along_capacity(study, size)
        whole = next((each for each in line if each.passes and each.shortfall_share < _ROUNDING), None)
        if whole:
            yield f"At this power, the first tried with no blackout is {energy(whole.capacity_kwh, 4)}."
    if size.investment and study.costs_are_examples:
        yield "The investment rests on example costs."
    if parts.has_sun(study):
        yield from _on_spill(study)
    rounds = (
        "So that a full battery is no head start, each size begins with the charge that the end of the "
        "period leaves."
        if study.was_searched and parts.duration_s(study) >= LONG_S
        else f"So that a full battery is no head start, each size runs the {span(study)} twice. What counts "
        "is the second round, from the charge that the first left."
    )
    yield (
        f"{rounds} Charge that is still not put back counts as {words.shortfall}, and charge that piles up "
        f"as {words.spilled}."
    )
    if (added_kwh := size.borrowed_kwh + size.banked_kwh) >= parts.NOTABLE_KWH:
        figure = words.shortfall if size.borrowed_kwh else words.spill
        yield f"For {size.name}, that adds {energy(added_kwh)} to the {figure} that the run itself shows."
    yield from parts.method_notes(study, size)
    yield Tip(REAL_NOTE) if study.goal.checks_starts else REAL_NOTE


def _on_spill(study: Sizing) -> Iterator[str]:
    if not study.goal.limits_spill:
        export = "" if study.days[0].grid else ", which a grid would take as export"
        yield f"{words_of(study).spill.capitalize()} is not limited: it is sun to spare{export}."
    elif study.goal.spill_is_automatic:
        least = share(min(each.spilled_share for each in study.sizes))
        yield f"No goal for spill was given. It is set a little above the least of any size, {least}."


def _passed_over(study: Sizing) -> int:
    return sum(size.passes for size in study.sizes[: study.recommended_row or 0])


def _notes_on_failure(study: Sizing, closest: Size) -> Iterator[str]:
    if study.goal.checks_starts and study.sizes[0].failed_starts:
        yield Caution(parts.dark_start(study))
    if not study.more_sun:
        yield Tip(_advice_on_failure(study, closest))


def _advice_on_failure(study: Sizing, closest: Size) -> str:
    if all(each.missed_s for each in study.sizes):
        return "Every size misses a need, so look at the loads' hours and limits."
    if "starts" in closest.failures and closest.hardest_start and not closest.hardest_start.battery_is_empty:
        return "Try larger sizes or a surge rating, or give that load a soft starter."
    if _lack_of_sun(study):
        more_sun = "more PV" if parts.duration_s(study) >= LONG_S else "a sunnier day"
        eased = _least_goal_with_an_answer(study)
        allow = f", or allow {share(eased)} of {words_of(study).shortfall}" if eased else ""
        return f"Try {more_sun} or less demand{allow}."
    return "Try larger sizes, or ease the goal. A battery cannot make up for too little sun or demand."


def _least_goal_with_an_answer(study: Sizing) -> float | None:
    """The least limit on shortfall, to a tenth of a per cent, under which a size would be recommended."""
    sound = {size.design: size.shortfall_share for size in study.sizes if set(size.failures) <= {"shortfall"}}

    def has_an_answer(limit: float) -> bool:
        return study.lattice.first_sure(lambda design: sound.get(design, 1) <= limit) is not None

    limits = sorted({math.ceil(each * 1000) / 1000 for each in sound.values()})
    return next((limit for limit in limits if limit < 1 and has_an_answer(limit)), None)


def _advice(study: Sizing, size: Size) -> Iterator[str]:
    row = study.recommended_row
    if lucky := _passed_over(study):
        yield (
            f"Passed over: {counted(lucky, 'smaller size')} that met the goal while a larger neighbour "
            "did not. On/off loads make outcomes jump, so such a pass may be luck."
        )
    if row == 0 and any(each.borrowed_kwh and "shortfall" in each.failures for each in study.sizes):
        yield "A battery can still fail, if it lets the loads run on charge that the sun does not put back."
    if budget.has_needs(study.days) and not any(day.base_demand_kw for day in study.days):
        yield Tip(
            "There is no base demand here. If the battery must also carry the site overnight, add that."
        )
    if row and len(study.lattice.larger_neighbours(size.design)) < 3:
        yield "The recommended size is at the edge of those tried, so fewer neighbours confirm it."
    if gap_kwh := study.untried_below_kwh:
        yield f"No capacity between {listed([quantity(kwh, 'kWh', 4) for kwh in gap_kwh])} was tried."


def _map_cell(study: Sizing, row: int) -> Cell:
    size = study.sizes[row]
    if size.passes:
        if row == study.recommended_row:
            return Cell("★", "", "pass best", row, f"{size.name}: recommended")
        if row < (study.recommended_row or 0):
            return Cell(
                "(✓)", "", "pass", row, f"{size.name}: meets the goal, but a larger neighbour does not"
            )
        return Cell("✓", "", "pass", row, f"{size.name}: meets the goal")
    short = "blackouts" if study.days[0].grid == OFF_GRID else "short"
    value, word = {
        "needs": (duration(size.missed_s), "missed"),
        "starts": (number(size.failed_starts or 0, 6), "failed start" + "s" * (size.failed_starts != 1)),
        "shortfall": (past(size.shortfall_share, study.goal.max_shortfall_share), short),
        "spill": (past(size.spilled_share, study.goal.max_spilled_share), words_of(study).spilled),
    }[size.failures[0]]
    look = (
        "fail far"
        if size.missed_s or "starts" in size.failures or _excess(study.goal, size) > _FAR_SHARE
        else "fail"
    )
    return Cell(value, word, look, row, f"{size.name}: {faults(study, size)}")


def map_of(study: Sizing) -> Table:
    places = {size.design[:2]: row for row, size in enumerate(study.sizes)}

    def cell(kwh: float, kw: float) -> Cell:
        return _map_cell(study, places[kwh, kw]) if (kwh, kw) in places else Cell("·", look="untried")

    untried = ", · not tried" if len(places) < len(study.lattice.designs) else ""
    lucky = ", (✓) perhaps by luck" if _passed_over(study) else ""
    rows = [
        [Cell(quantity(kwh, "kWh", 4)), *(cell(kwh, kw) for kw in study.powers_kw)]
        for kwh in study.capacities_kwh
    ]
    return Table(
        "Capacity against power",
        headings("", *(quantity(kw, "kW", 4) for kw in study.powers_kw)),
        [[Cell("No battery"), _map_cell(study, 0)], *rows],
        look="map",
        caption=f"★ recommended, ✓ meets the goal{lucky}{untried}. "
        "The others show what fails first, in red if by far.",
    )


def _every_size(study: Sizing) -> Table:
    words = words_of(study)
    names = {"shortfall": words.shortfall, "spill": words.spill}
    rows = [
        [
            Cell(parts.label(size), row=row),
            Cell(parts.of_demand(study, size, size.shortfall_share)),
            Cell(parts.spilled(study, size)),
            Cell(duration(size.missed_s)),
            Cell(number(size.starts, 6)),
            Cell(
                "Passes"
                if size.passes
                else "Fails on " + listed([names.get(each, each) for each in size.failures])
            ),
        ]
        for row, size in enumerate(study.sizes)
    ]
    titles = headings(
        "Battery", words.shortfall.capitalize(), words.spilled.capitalize(), "Needs missed", "Starts", "Goal"
    )
    return Table("Every size", titles, rows, folded=True)
