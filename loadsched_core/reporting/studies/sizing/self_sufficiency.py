"""The account of a sizing for a connected site without prices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from loadsched_core.formatting import energy, listed, quantity
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table, Tip, headings
from loadsched_core.reporting.studies.sizing import parts
from loadsched_core.reporting.studies.sizing.parts import Answer
from loadsched_core.reporting.words.two_lines import fitting, sentence
from loadsched_core.studies.sizing.goals import LEVELLED_KWH
from loadsched_core.studies.sizing.sizes import Size, Sizing


def account_of(study: Sizing) -> Account:
    most = max(study.sizes, key=lambda size: (size.passes, -size.shortfall_share, size.power_kw))
    size = study.recommended or most
    line = parts.along_capacity(study, size)
    return Account(
        title="How much does a battery add to self-sufficiency?",
        **_answer(study, size, most)._asdict(),
        facts=[
            ("Recommended" if study.recommended else "Best tried", parts.label(size)),
            ("Self-sufficiency", _own(study, size)),
            ("Without a battery", _own(study, study.sizes[0])),
            *([("Investment", parts.amount(study, size.investment))] if size.investment else []),
        ],
        blocks=[curve(study, line), _by_capacity(study, line), _every_size(study)],
        notes=list(_notes(study, size)),
        clickable="a size",
        is_warning=not size.passes,
    )


def _own(study: Sizing, size: Size) -> str:
    return parts.of_demand(study, size, size.self_sufficiency_share or 0)


def _answer(study: Sizing, size: Size, most: Size) -> Answer:
    period, reach = f"over these {parts.span(study)}", parts.reach(study)
    without, at_most = _own(study, study.sizes[0]), _own(study, most)
    if not size.passes:
        return parts.answer(
            "no size tried keeps the site supplied", f"{size.name} still {parts.faults(study, size)}"
        )
    if not parts.has_demand(study, study.sizes[0]):
        return parts.answer(f"{period}, a battery has no import to avoid", "without one, nothing runs")
    if not study.recommended or size.capacity_kwh == study.capacities_kwh[-1]:
        gist = f"{period}, self-sufficiency does not level off within the sizes tried"
        return parts.answer(gist, f"it rises from {without} to {at_most} with {most.name}").resting_on(reach)
    if not size.capacity_kwh:
        gist = f"{period}, a battery adds next to nothing for its size"
        return parts.answer(gist, f"self-sufficiency is {without} without one").resting_on(reach)
    gain = f"a battery of {size.name} raises self-sufficiency from {without} to {_own(study, size)}"
    return Answer(fitting(sentence(f"{period}, {gain}"), sentence(gain))).resting_on(
        reach, f"There it levels off: the most of any size tried is {at_most}.", parts.start_sentence(study)
    )


def curve(study: Sizing, line: Sequence[Size]) -> Chart:
    is_best = [size is study.recommended for size in line]
    trace = {
        "x": [size.capacity_kwh for size in line],
        "y": [100 * (size.self_sufficiency_share or 0) for size in line],
        "mode": "lines+markers",
        "cliponaxis": False,
        "line": {"color": style.BATTERY, "width": 2},
        "marker": {
            "size": [17 if best else 7 for best in is_best],
            "symbol": ["star" if best else "circle" for best in is_best],
            "opacity": 1,
        },
        "customdata": list(map(study.sizes.index, line)),
        "hovertext": [f"{parts.label(size)}: {_own(study, size)}" for size in line],
        "hoverinfo": "text",
    }
    layout = style.base_layout(
        hovermode="closest",
        annotations=[style.panel_title("<b>Self-sufficiency</b>, %", 1)],
        xaxis=parts.capacity_axis() | {"type": "linear"},
        yaxis=style.axis(fixedrange=True, range=[0, 104]),
    )
    description = "Self-sufficiency against capacity. The table by capacity has the same numbers."
    return Chart({"data": [trace], "layout": layout}, description, 290)


def _by_capacity(study: Sizing, line: Sequence[Size]) -> Table:
    rows = [[parts.size_cell(study, line[0]), Cell(_own(study, line[0])), Cell("–")]]
    for below, size in pairwise(line):
        points = (
            100 * (below.shortfall_share - size.shortfall_share) / (size.capacity_kwh - below.capacity_kwh)
        )
        further = Cell(quantity(round(points, 3), "points", 2))
        rows.append([parts.size_cell(study, size), Cell(_own(study, size)), further])
    return Table("By capacity", headings("Battery", "Self-sufficiency", "Each further kWh adds"), rows)


def _every_size(study: Sizing) -> Table:
    def supply(size: Size) -> str:
        faults = [each for each in size.failures if each != "shortfall"]
        return "Fails on " + listed(faults) if faults else "Holds"

    rows = [
        [parts.size_cell(study, size), Cell(_own(study, size)), Cell(supply(size))] for size in study.sizes
    ]
    return Table("Every size", headings("Battery", "Self-sufficiency", "Supply"), rows, folded=True)


def _notes(study: Sizing, size: Size) -> Iterator[str]:
    yield (
        "Self-sufficiency is the share of demand that is not imported. It levels off where a further kWh of "
        f"capacity avoids less than {energy(LEVELLED_KWH)} of import a day."
    )
    yield "Starting charge that is not put back counts as import."
    if not study.days[0].has_prices:
        yield Tip("Give the grid an import price to learn which battery pays.")
    yield from parts.method_notes(study, size)
