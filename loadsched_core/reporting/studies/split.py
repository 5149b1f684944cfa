"""The account of the best split."""

from __future__ import annotations

from collections.abc import Iterator

from loadsched_core.formatting import counted, energy, listed, number, quantity
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.plant.starts import lack_at_start_kw
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table, Verdict, headings
from loadsched_core.reporting.studies.faults import faults_in
from loadsched_core.reporting.studies.measures import MEASURES, REAL_NOTE, measures_for
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.scenario import Scenario
from loadsched_core.studies.split import Split, Units

_SHARE = MEASURES["solar_used_share"]
_OF_THE_RUN = ("failed_starts", "unserved_kwh", "import_kwh", "export_kwh", "shortfall_kwh", "starts")
_WORTHWHILE = 0.05  # of the sun, for a further unit
_NOTABLE = 0.01  # of the sun


def account_of(study: Split) -> Account:
    verdict = _verdict(study)
    return Account(
        title="Which unit sizes suit this sun?",
        verdict=verdict.sentence,
        grounds=verdict.grounds,
        is_warning=verdict.is_warning,
        blocks=[_chart(study), _table(study)],
        notes=list(_notes(study)),
        clickable="a number of units",
    )


def _share(share: float) -> str:
    return _SHARE.show(share * 100)


def _points(share: float) -> str:
    return quantity(round(share * 100, 1), "points")


def _sizes(units: Units) -> str:
    return listed([*map(number, units.sizes_kw[:-1]), quantity(units.sizes_kw[-1], "kW")])


def _verdict(study: Split) -> Verdict:
    """About the most units of which the last is still worth having, by the figure that its run opens with."""
    options = study.options
    row = max((row for row in range(len(options)) if study.gain_share(row) >= _WORTHWHILE), default=0)
    best = options[row]
    faults = [fault.told(best.figures) for fault in faults_in(best.figures, study.scenario)]
    faults += _never_starting(study.scenario_at(row))
    units, used = counted(best.count, "unit"), f"uses {_SHARE.text(best.figures)} of its sun"
    if faults:
        outcomes = [f"{faults[0]}, and {used}"]
    else:
        outcomes = [f"{used}, against {_SHARE.text(options[0].figures)} with one", used] if row else [used]
    subjects = f"{units} of {_sizes(best)}", units
    sentence = fitting(
        *(f"With {subject}, the site {outcome}." for subject in subjects for outcome in outcomes)
    )
    further = [f"It also {fault}." for fault in faults[1:]]
    return Verdict(sentence, [*further, *_grounds(study, row)], is_warning=bool(faults))


def _never_starting(site: Scenario) -> list[str]:
    """The controller leaves off a unit whose inrush is more than there ever is, so no start of it fails."""
    count = int((lack_at_start_kw(site, peak_kw(site, "generation")) > 0).sum()) if site.grid else 0
    which = f"{count} of them" if count < len(site.loads) else "them" if count > 1 else "it"
    return [f"lacks the power to start {which}"] if count else []


def _grounds(study: Split, row: int) -> Iterator[str]:
    best = study.options[row]
    shares = [round(each.figures.solar_used_share, 3) for each in study.options[: row + 1]]
    if (fewest := shares.index(max(shares))) < row:
        fewer, more = study.options[fewest], "more" if shares[fewest] > shares[row] else "as much"
        units, used = counted(fewer.count, "unit"), _SHARE.text(fewer.figures)
        yield f"Under the controller it uses {more} with {units}: {used}."
    if (stored_kwh := best.figures.stored_kwh) > _NOTABLE * best.figures.generation_kwh:
        yield f"The sun that is used includes {energy(stored_kwh)} that is left in the battery."
    own, alone = (_share(each.static_used_share) for each in (best, study.options[0]))
    taken = f"they take {own}, and one alone {alone}" if row else f"it takes {own}"
    yield f"Switching freely with no battery, {taken}."
    if row + 1 < len(study.options):
        yield f"A further unit adds only {_points(study.gain_share(row + 1))} to that."


def _chart(study: Split) -> Chart:
    rows = list(range(len(study.options)))
    common = {
        "x": [str(each.count) for each in study.options],
        "customdata": rows,
        "hovertemplate": "%{y:.1f} %",
    }
    static = {
        "type": "bar",
        "name": "Switching freely",
        "y": [100 * each.static_used_share for each in study.options],
        "marker": {"color": style.translucent(style.SUN, 0.6)},
    }
    controlled = {
        "name": "Under the controller",
        "y": [_SHARE.of(each.figures) for each in study.options],
        "mode": "lines+markers",
        "line": {"color": style.BATTERY, "width": 2},
        "marker": {"size": 9},
    }
    title = {"text": "Units", "standoff": 8, "font": {"size": 12}}
    layout = style.base_layout(
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": -0.2, "yanchor": "top"},
        annotations=[style.panel_title("<b>Solar used</b>, %", 1)],
        xaxis=style.axis(type="category", title=title, automargin=True, fixedrange=True, showgrid=False),
        yaxis=style.axis(range=[0, 104], fixedrange=True),
        bargap=0.4,
    )
    figure = {"data": [common | static, common | controlled], "layout": layout}
    return Chart(figure, "The share of the sun that is used with each number of units, as in the table.", 320)


def _table(study: Split) -> Table:
    runs = [each.figures for each in study.options]
    measures = [each for each in measures_for([study.scenario_at(0)], runs) if each.key in _OF_THE_RUN]
    rows = [
        [
            Cell(counted(each.count, "unit"), row=row),
            Cell(" + ".join(map(number, each.sizes_kw)), look="wraps"),
            Cell(_share(each.static_used_share)),
            Cell(_points(study.gain_share(row)) if row else "–"),
            Cell(_SHARE.text(each.figures)),
            *(Cell(measure.text(each.figures)) for measure in measures),
        ]
        for row, each in enumerate(study.options)
    ]
    titles = "", "Sizes, kW", "Switching freely", "The last unit adds", "Solar used under the controller"
    return Table("Each number of units", headings(*titles, *(each.label for each in measures)), rows)


def _notes(study: Split) -> Iterator[str]:
    site = study.scenario
    yield (
        "Switching freely, the largest sum of sizes that fits is on at each sample, and there is no battery."
    )
    like = (
        "switch at once"
        if study.like is None
        else f"have the transients and minimum times of “{site.loads[study.like].name}”, but no needs"
    )
    yield f"Under the controller, the units take the place of all loads and base demand. They {like}."
    if not site.battery.is_absent:
        yield "Sun that charges the battery counts as used, so that can pass the share for switching freely."
        yield REAL_NOTE
