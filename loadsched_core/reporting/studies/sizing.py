"""A sizing study's account."""

from __future__ import annotations

from collections.abc import Iterator

from loadsched_core.formatting import (
    beside_limit,
    counted,
    duration,
    energy,
    listed,
    number,
    percent,
    quantity,
)
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table, headings
from loadsched_core.reporting.studies.measures import MEASURES, REAL_NOTE
from loadsched_core.studies import budget
from loadsched_core.studies.sizes import Goal, Size, Sizing, larger_neighbours

_NOTABLE_KWH = 0.001
_FAR_SHARE = 0.05  # past the goal by more than this, a size is shaded as far off


def account_of(study: Sizing) -> Account:
    row = _closest_row(study) if study.recommended_row is None else study.recommended_row
    size = study.sizes[row]
    return Account(
        title="How small can the battery be?",
        verdict=_verdict(study, size),
        facts=[
            ("Recommended" if study.recommended else "Closest", size.name.replace(" and ", ", ")),
            ("Shortfall", _share(size.shortfall_share)),
            ("Spilled", _share(size.spilled_share)),
            *_needs_fact(study, size),
            *([("Lowest charge", percent(size.soc_min))] if size.capacity_kwh else []),
        ],
        blocks=[_map(study), _curves(study, size), _every_size(study)],
        notes=list(_notes(study, size)),
        clickable="a size",
        is_warning=study.recommended is None,
    )


def _share(share: float) -> str:
    return MEASURES["solar_used_share"].show(share * 100)


def _past(share: float, goal_share: float) -> str:
    """Never rounded to the goal that it fails."""
    text = _share(share)
    return beside_limit(share * 100, goal_share * 100, "%") if text == _share(goal_share) else text


def _needs_fact(study: Sizing, size: Size) -> list[tuple[str, str]]:
    outcome = f"{duration(size.missed_s)} missed" if size.missed_s else "All met"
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
    parts = {"base demand takes": base_kwh, "the loads need": needs_kwh}
    uses = listed([f"{words} {energy(kwh)}" for words, kwh in parts.items() if kwh])
    return f"the sun gives {energy(max(0, sun_kwh))}, but {uses}"


def _excess(goal: Goal, size: Size) -> float:
    shortfall = size.shortfall_share - goal.max_shortfall_share
    return max(0, shortfall) + max(0, size.spilled_share - goal.max_spilled_share)


def _closest_row(study: Sizing) -> int:
    def distance(row: int) -> tuple[float, float]:
        return study.sizes[row].missed_s, round(_excess(study.goal, study.sizes[row]), 4)

    return min(range(len(study.sizes)), key=lambda row: (not study.sizes[row].passes, distance(row)))


def _faults(goal: Goal, size: Size) -> str:
    wording = {
        "needs": f"misses {duration(size.missed_s)} of needed run time",
        "shortfall": f"falls short by {_past(size.shortfall_share, goal.max_shortfall_share)} of demand "
        f"(goal {_share(goal.max_shortfall_share)})",
        "spill": f"spills {_past(size.spilled_share, goal.max_spilled_share)} of the sun "
        f"(goal {_share(goal.max_spilled_share)})",
    }
    return listed([wording[failure] for failure in size.failures])


def _span(study: Sizing) -> str:
    return duration(sum(day.generation.duration_s for day in study.days))


def _covered(goal: Goal) -> str:
    return f"at least {_share(1 - goal.max_shortfall_share)} of" if goal.max_shortfall_share else "all"


def _verdict(study: Sizing, size: Size) -> str:
    goal = study.goal
    if study.recommended:
        aims = ["meets every need"] if budget.has_needs(study.days) else []
        aims.append(f"covers {_covered(goal)} demand")
        if goal.limits_spill:
            aims.append(f"spills at most {_share(goal.max_spilled_share)} of the sun")
        aim = listed(aims)
        period = f"Over these {_span(study)}"
        if not size.capacity_kwh:
            return f"{period}, no battery is needed: without one, the site {aim}."
        return f"{period}, a battery of {size.name} is the smallest tried that {aim}."
    if lack := _lack_of_sun(study):
        return f"There is too little sun for any battery to meet the goal: {lack}."
    if not size.passes:
        return f"No size tried meets the goal: the closest, {size.name}, {_faults(goal, size)}."
    doubt = (
        "no larger size was tried to confirm it"
        if size is study.sizes[-1]
        else "a slightly larger battery does not, so that may be luck"
    )
    return f"No size meets the goal reliably: {size.name} passes, but {doubt}."


def _notes(study: Sizing, size: Size) -> Iterator[str]:
    yield from _advice(study, size)
    if size.capacity_kwh and size.soc_min < (reserve := study.days[0].battery.soc_min):
        yield (
            f"This battery dips into its {percent(reserve)} reserve, which the goal allows. "
            "Choose a larger one if the reserve must stay untouched."
        )
    if not study.goal.limits_spill:
        yield "Spill is not limited: it is sun to spare, which a grid would take as export."
    elif study.goal.spill_is_automatic:
        least = _share(min(each.spilled_share for each in study.sizes))
        yield f"No goal for spill was given. It is set a little above the least of any size, {least}."
    yield (
        f"So that a full battery is no head start, each size runs the {_span(study)} twice. What counts "
        "is the second round, from the charge that the first left. Charge that is still not put back counts "
        "as shortfall, and charge that piles up as spilled."
    )
    if (added_kwh := size.borrowed_kwh + size.banked_kwh) >= _NOTABLE_KWH:
        figure = "shortfall" if size.borrowed_kwh else "spill"
        yield f"For {size.name}, that adds {energy(added_kwh)} to the {figure} that the run itself shows."
    yield REAL_NOTE


def _passed_over(study: Sizing) -> int:
    return sum(size.passes for size in study.sizes[: study.recommended_row or 0])


def _advice(study: Sizing, size: Size) -> Iterator[str]:
    row = study.recommended_row
    if row is None:
        if all(each.missed_s for each in study.sizes):
            yield "Every size misses a need, so look at the loads' hours and limits."
        elif _lack_of_sun(study):
            least = _share(min(each.shortfall_share for each in study.sizes))
            yield f"Try a sunnier day or less demand, or allow more shortfall than {least}, the least here."
        else:
            yield "Try larger sizes, or ease the goal. A battery cannot make up for too little sun or demand."
        return
    if lucky := _passed_over(study):
        yield (
            f"Passed over: {counted(lucky, 'smaller size')} that met the goal while a larger neighbour "
            "did not. On/off loads make outcomes jump, so such a pass may be luck."
        )
    if row == 0 and any(each.borrowed_kwh and "shortfall" in each.failures for each in study.sizes):
        yield "A battery can still fail, if it lets the loads run on charge that the sun does not put back."
    if budget.has_needs(study.days) and not any(day.base_demand_kw for day in study.days):
        yield "There is no base demand here. If the battery must also carry the site overnight, add that."
    if row and len(larger_neighbours(row, len(study.sizes), len(study.powers_kw))) < 3:
        yield "The recommended size is at the edge of those tried, so fewer neighbours confirm it."
    if size.capacity_kwh == study.capacities_kwh[0]:
        yield "That is the smallest capacity tried. A still smaller one may do."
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
    value, word = {
        "needs": (duration(size.missed_s), "missed"),
        "shortfall": (_past(size.shortfall_share, study.goal.max_shortfall_share), "short"),
        "spill": (_past(size.spilled_share, study.goal.max_spilled_share), "spilled"),
    }[size.failures[0]]
    look = "fail far" if size.missed_s or _excess(study.goal, size) > _FAR_SHARE else "fail"
    return Cell(value, word, look, row, f"{size.name}: {_faults(study.goal, size)}")


def _map(study: Sizing) -> Table:
    width = len(study.powers_kw)
    lucky = ", (✓) perhaps by luck" if _passed_over(study) else ""
    rows = [
        [Cell(quantity(kwh, "kWh", 4)), *(_map_cell(study, 1 + at * width + each) for each in range(width))]
        for at, kwh in enumerate(study.capacities_kwh)
    ]
    return Table(
        "Capacity against power",
        headings("", *(quantity(kw, "kW", 4) for kw in study.powers_kw)),
        [[Cell("No battery"), _map_cell(study, 0)], *rows],
        look="map",
        caption=f"★ recommended, ✓ meets the goal{lucky}. "
        "The others show what fails first, in red if by far.",
    )


def _every_size(study: Sizing) -> Table:
    rows = [
        [
            Cell(size.name.replace(" and ", ", ").replace("no ", "No "), row=row),
            *(Cell(_share(share)) for share in (size.shortfall_share, size.spilled_share)),
            Cell(duration(size.missed_s)),
            Cell(number(size.starts, 6)),
            Cell("Passes" if size.passes else "Fails on " + listed(size.failures)),
        ]
        for row, size in enumerate(study.sizes)
    ]
    titles = headings("Battery", "Shortfall", "Spilled", "Needs missed", "Starts", "Goal")
    return Table("Every size", titles, rows, folded=True)


def _curves(study: Sizing, chosen: Size) -> Chart:
    """Along the capacities, at the chosen size's power."""
    power_kw = chosen.power_kw or study.powers_kw[0]
    sizes = {row: size for row, size in enumerate(study.sizes) if size.power_kw in (0, power_kw)}
    x = [number(size.capacity_kwh, 10) if row else "None" for row, size in sizes.items()]
    data = []
    for name, key, colour in (
        ("Shortfall", "shortfall_share", style.FAULT),
        ("Spilled", "spilled_share", style.SUN),
    ):
        y = [getattr(size, key) * 100 for size in sizes.values()]
        pen = {"color": colour, "width": 2}
        marker = {"size": 8, "symbol": "circle" if name == "Shortfall" else "diamond"}
        look = {"mode": "lines+markers", "line": pen, "marker": marker, "hovertemplate": "%{y:.1f} %"}
        goal = {"mode": "lines", "line": {**pen, "width": 1, "dash": "4px,3px"}, "hoverinfo": "skip"}
        data.append({"x": x, "y": y, "name": name, "customdata": list(sizes), "cliponaxis": False, **look})
        if (limit := getattr(study.goal, f"max_{key}")) < 1:
            data.append({"x": x, "y": [limit * 100] * len(x), "showlegend": False, **goal})
    title = f"<b>At {quantity(power_kw, 'kW', 4)}</b>, % (goals dashed)"
    layout = style.base_layout(
        showlegend=True,
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"},
        annotations=[style.panel_title(title, 1)],
        xaxis=style.axis(
            type="category",
            title={"text": "Capacity, kWh", "standoff": 8, "font": {"size": 12}},
            automargin=True,
            fixedrange=True,
        ),
        yaxis=style.axis(rangemode="tozero", fixedrange=True),
    )
    description = "Shortfall and spill against capacity. The table of every size has the same numbers."
    return Chart({"data": data, "layout": layout}, description, 260)
