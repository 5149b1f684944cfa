"""The account of a scenario under many forecast errors."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median
from typing import Any

from loadsched_core.formatting import duration, percent
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies import panels
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table, Verdict, headings
from loadsched_core.reporting.studies.faults import possible_faults
from loadsched_core.reporting.studies.measures import (
    LEADING,
    MEASURES,
    REAL_NOTE,
    SERVED,
    Measure,
    leading_measure,
    measures_for,
)
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies.aims import aim_of
from loadsched_core.studies.curves import Means
from loadsched_core.studies.spread import Fan, Spread

_LISTED = (*LEADING.values(), "failed_starts", "solar_used_share", "missed_s", "soc_min", "soc_max", "starts")
_SHORTFALL_IS = {"cost": "Import", "import": "Import", "blackouts": "Lost to blackouts", "match": "Shortfall"}


def account_of(study: Spread) -> Account:
    forecast, measures = study.scenario.forecast, measures_for([study.scenario], study.noisy)
    summary = Table(
        "Figures",
        headings("", "Perfect forecast", "Lowest", "Median", "Highest"),
        [_summary_row(study, measure) for measure in measures],
    )
    verdict = _verdict(study)
    return Account(
        title="What if the forecast is wrong?",
        verdict=verdict.sentence,
        grounds=verdict.grounds,
        blocks=[_fans(study), summary, _each_run(study, [each for each in measures if each.key in _LISTED])],
        notes=[
            f"The sun is the same in each run. The controller plans on one of {len(study.noisy)} forecasts, "
            f"whose errors grow with lead time and last about {duration(forecast.correlation_s)}.",
            "What is typical is the median of the runs.",
            REAL_NOTE,
        ],
        clickable="an underlined entry",
        is_warning=verdict.is_warning,
    )


def _verdict(study: Spread) -> Verdict:
    """Faults that a wrong forecast adds come first, and then those that are there with any."""
    site, runs, perfect = study.scenario, study.noisy, study.perfect
    measure, added, standing = leading_measure(site), [], []
    for fault in possible_faults(site):
        if count := sum(fault.is_worse(run, perfect) for run in runs):
            added.append(f"A wrong forecast adds {fault.plural} in {count} of {len(runs)} runs.")
        elif fault.is_in(perfect):
            standing.append(f"Even with a perfect forecast, the site {fault.told(perfect)}.")
    outcomes = _outcomes(study, measure)
    sentence, *grounds = [*added, *standing, outcomes[0] if added or standing else fitting(*outcomes)]
    grounds += _behind_a_gain(study, measure)
    if not (site.battery.is_absent or site.connection):
        grounds.append(f"The charge falls to {percent(min(run.soc_min for run in runs))} at its lowest.")
    errors = f"The forecast is off by typically {percent(site.forecast.error)}"
    if site.forecast.day_error:
        errors += f", and each day’s energy by {percent(site.forecast.day_error)} besides"
    return Verdict(sentence, [*grounds, f"{errors}."], is_warning=bool(added or standing))


def _behind_a_gain(study: Spread, measure: Measure) -> Iterator[str]:
    """A wrong forecast can seem to do better, by leaving undone what a perfect one pays for."""
    perfect, run = study.perfect, sorted(study.noisy, key=measure.of)[(len(study.noisy) - 1) // 2]
    if measure.of(run) >= measure.of(perfect) or measure.text(run) == measure.text(perfect):
        return
    for other in (SERVED, MEASURES["soc_end"]):
        less, more = map(other.text, (run, perfect))
        if other.of(run) < other.of(perfect) and less != more:
            yield f"A typical run also has less {other.noun}: {less} against {more}."


def _outcomes(study: Spread, measure: Measure) -> list[str]:
    """From the fullest wording down."""
    perfect, values = measure.of(study.perfect), list(map(measure.of, study.noisy))
    opening = f"With a wrong forecast, {measure.noun}"
    if not measure.differs([perfect, *values]):
        return [f"{opening} stays at {measure.show(perfect)} in all {len(values)} runs."]
    typical, worst, best = map(measure.show, (median(values), max(values), perfect))
    if typical == worst == best:
        return [f"{opening} is no more than the {best} of a perfect one, in all {len(values)} runs."]
    return [
        f"{opening} is typically {typical} and at worst {worst}, against {best} with a perfect one.",
        f"{opening} is typically {typical}, against {best} with a perfect one.",
        f"{opening} is typically {typical} instead of {best}.",
    ]


def _summary_row(study: Spread, measure: Measure) -> list[Cell]:
    seeds = {seed: measure.of(run) for seed, run in enumerate(study.noisy, 1) if measure.applies_to(run)}
    values = list(seeds.values())

    def extreme(value: float) -> Cell:
        seed = list(seeds)[values.index(value)]
        text = measure.show(value)
        return Cell(text, row=seed, hint=f"{text}, with error pattern {seed}")

    perfect, middle = Cell(measure.text(study.perfect)), Cell(measure.show(median(values)))
    return [Cell(measure.label), perfect, extreme(min(values)), middle, extreme(max(values))]


def _each_run(study: Spread, measures: list[Measure]) -> Table:
    rows = [
        [
            Cell(f"Pattern {seed}" if seed else "Perfect", row=seed),
            *(Cell(each.text(run)) for each in measures),
        ]
        for seed, run in enumerate((study.perfect, *study.noisy))
    ]
    return Table("Each run", headings("Forecast", *(each.label for each in measures)), rows, folded=True)


def _fans(study: Spread) -> Chart:
    fans: dict[str, tuple[Fan, int, Means]] = {}
    if not study.scenario.battery.is_absent:
        fans[panels.title("State of charge", "%", study.means)] = study.soc, 100, study.means
    if not fans or any(MEASURES["shortfall_kwh"].differs((0, run.shortfall_kwh)) for run in study.noisy):
        title = panels.title(f"{_SHORTFALL_IS[aim_of([study.scenario])]} so far", "kWh")
        fans[title] = study.shortfall_kwh, 1, None
    traces = [trace for panel, each in enumerate(fans.values()) for trace in _fan(study, panel, *each)]
    figure = panels.stacked(Clock.of(study.scenario), list(fans), traces)
    return Chart(
        figure,
        "The spread of charge and shortfall over time. The tables give the extremes.",
        200 + 100 * len(fans),
    )


def _fan(study: Spread, panel: int, fan: Fan, scale: int, means: Means) -> Iterator[dict[str, Any]]:
    def band(opacity: float) -> dict[str, Any]:
        return {**edge, "fill": "tonexty", "fillcolor": style.translucent(style.BATTERY, opacity)}

    edge = {"line": {"width": 0, "color": style.BATTERY}, "hoverinfo": "skip"}
    looks = (
        (fan.lowest, "", edge),
        (fan.highest, "All runs", band(0.16)),
        (fan.p10, "", edge),
        (fan.p90, "Middle 80 %", band(0.3)),
        (fan.median, "Median", {"line": {"color": style.BATTERY, "width": 1.8}}),
        (fan.perfect, "Perfect forecast", {"line": {"color": "#c9569f", "width": 2, "dash": "5px,6px"}}),
    )
    for curve, name, look in looks:
        values = [round(value * scale, 6) for value in curve]
        shown = {"name": name, "showlegend": bool(name) and panel == 0}
        yield panels.line(study.scenario, Clock.of(study.scenario), values, panel, means, **shown, **look)
