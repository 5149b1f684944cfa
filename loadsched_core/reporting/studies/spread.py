"""The account of a scenario under many forecast errors."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median
from typing import Any

from loadsched_core.formatting import counted, duration, percent
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies import panels
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table, headings
from loadsched_core.reporting.studies.measures import (
    LEADING,
    MEASURES,
    REAL_NOTE,
    Measure,
    measure_of,
    measures_for,
)
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies.aims import aim_of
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
    whole_day = f" Each day’s energy is misjudged too, by typically {percent(forecast.day_error)}."
    return Account(
        title="What if the forecast is wrong?",
        verdict=_verdict(study),
        blocks=[_fans(study), summary, _each_run(study, [each for each in measures if each.key in _LISTED])],
        notes=[
            f"The sun is the same in each run. The controller plans on one of {len(study.noisy)} forecasts, "
            f"whose errors grow with lead time to typically {percent(forecast.error)} and last about "
            f"{duration(forecast.correlation_s)}.{whole_day if forecast.day_error else ''}",
            REAL_NOTE,
        ],
        clickable="an underlined entry",
        is_warning=any(_faults_added(study)),
    )


def _faults_added(study: Spread) -> tuple[int, int]:
    """How many runs miss more of a need than with a perfect forecast, and how many fail more starts."""
    runs, perfect = study.noisy, study.perfect
    failing = sum((run.failed_starts or 0) > (perfect.failed_starts or 0) for run in runs)
    return sum(run.missed_s > perfect.missed_s for run in runs), failing if study.scenario.grid else 0


def _verdict(study: Spread) -> str:
    site, runs = study.scenario, study.noisy
    measure = measure_of(LEADING[aim_of([site])], site)
    noun, perfect, values = measure.label.lower(), measure.of(study.perfect), list(map(measure.of, runs))
    if measure.differs([perfect, *values]):
        typical, worst, best = (
            measure.show(each, 3 if site.grid else 2) for each in (median(values), max(values), perfect)
        )
        outcome = (
            f"{noun} is typically {typical} and at worst {worst}, against {best} with a perfect forecast"
        )
    else:
        outcome = f"{noun} stays at {measure.show(perfect, 2)} in all {len(runs)} runs"
    missing, failing = _faults_added(study)
    if missing:
        outcome += f"; more needed run time is missed in {counted(missing, 'run')}"
    elif failing:
        outcome += f"; more starts fail in {counted(failing, 'run')}"
    elif not (site.battery.is_absent or site.connection):
        outcome += f"; the charge falls to {percent(min(run.soc_min for run in runs))} at its lowest"
    whole_day = f", and of {percent(site.forecast.day_error)} over a day" if site.forecast.day_error else ""
    return f"With a forecast error of {percent(site.forecast.error)}{whole_day}, {outcome}."


def _summary_row(study: Spread, measure: Measure) -> list[Cell]:
    values = [measure.of(run) for run in study.noisy]

    def extreme(value: float) -> Cell:
        seed = values.index(value) + 1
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
    fans = {} if study.scenario.battery.is_absent else {"<b>State of charge</b>, %": (study.soc, 100)}
    if not fans or any(MEASURES["shortfall_kwh"].differs((0, run.shortfall_kwh)) for run in study.noisy):
        fans[f"<b>{_SHORTFALL_IS[aim_of([study.scenario])]} so far</b>, kWh"] = study.shortfall_kwh, 1
    traces = [
        trace for panel, (fan, scale) in enumerate(fans.values()) for trace in _fan(study, fan, scale, panel)
    ]
    figure = panels.stacked(Clock.of(study.scenario), list(fans), traces)
    return Chart(
        figure,
        "The spread of charge and shortfall over time. The tables give the extremes.",
        200 + 100 * len(fans),
    )


def _fan(study: Spread, fan: Fan, scale: int, panel: int) -> Iterator[dict[str, Any]]:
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
        yield panels.line(study.scenario, Clock.of(study.scenario), values, panel, **shown, **look)
