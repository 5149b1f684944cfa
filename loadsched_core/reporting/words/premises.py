"""What an answer takes for granted, which its reader must know before trusting it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from loadsched_core.formatting import NBSP, listed, percent, period
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.reporting.words.assumptions import NO_PV, source_of
from loadsched_core.scenario import Scenario, YearlyDemand
from loadsched_core.scenario.sections.price import PriceSeries

_MOST_VARIANTS = 2  # of one premise, among the runs of a study


def premises_of(scenarios: Sequence[Scenario]) -> list[str]:
    """For one run or those of a study. The weightiest first, so a sun that is the site's own comes last."""
    sun = f"Simulated on {listed(list(dict.fromkeys(map(_sun_of, scenarios))))}."
    others = [_across(scenarios, each) for each in (_battery, _forecast, _demand)]
    is_stand_in = any(map(_has_stand_in_sun, scenarios))
    return list(filter(None, [sun, *others] if is_stand_in else [*others, sun]))


def _across(scenarios: Sequence[Scenario], premise_of: Callable[[Scenario], str | None]) -> str:
    """`premise_of` gives None where it has no bearing on a run, and nothing where it is no simplification."""
    variants = list(dict.fromkeys(each for each in map(premise_of, scenarios) if each is not None))
    if len(variants) == 1:
        return variants[0] and f"{variants[0][0].upper()}{variants[0][1:]}."
    said = list(filter(None, variants))[:_MOST_VARIANTS]
    return f"In some runs {'; in others '.join(said)}." if said else ""


def _has_stand_in_sun(scenario: Scenario) -> bool:
    sun = scenario.generation
    return bool(sun and source_of(scenario) != NO_PV and (sun.sky or sun.example))


def _sun_of(scenario: Scenario) -> str:
    span, start, source = period(scenario.duration_s), scenario.calendar.origin, source_of(scenario)
    if source == NO_PV:
        return f"{span} with {NO_PV}"
    if scenario.sky:
        return f"{span} of synthetic sky, not measured weather"
    if _has_stand_in_sun(scenario):
        return f"{span} of example weather, not the site’s own"
    dated = f" from {start.day}{NBSP}{start:%B %Y}" * scenario.calendar.is_dated
    return f"{span} of {f'“{source}”' if source else 'generation'}{dated}"


def _battery(scenario: Scenario) -> str | None:
    if scenario.battery.is_absent:
        return None
    return "the battery is ideal: it has no losses, and never stops at a limit" * (
        scenario.battery.model == "ideal"
    )


def _plans_ahead(scenario: Scenario) -> bool:
    """Beside timers the battery is still planned. The surplus rule goes by the present alone."""
    kind = scenario.controller.kind
    return (kind == "mpc" and bool(scenario.loads)) or (kind != "rule" and scenario.has_inverter_settings)


def _forecast(scenario: Scenario) -> str | None:
    forecast = scenario.forecast
    if not _plans_ahead(scenario) or peak_kw(scenario, "generation") <= 0:
        return None
    if forecast.kind == "persistence":
        return "the controller has no forecast of the sun, and goes by what it has seen"
    if forecast.kind == "series":
        return "the controller goes by a given forecast of the sun"
    if forecast.is_perfect or not (forecast.error or forecast.day_error):
        return "the controller has a perfect forecast of the sun, which no real one has"
    errors = [percent(forecast.error)] * bool(forecast.error)
    errors += [f"{percent(forecast.day_error)} in a day’s energy"] * bool(forecast.day_error)
    return f"the forecast of the sun has a random error of {', and '.join(errors)}"


def _demand(scenario: Scenario) -> str | None:
    grid, demand = scenario.connection, scenario.base_demand_kw
    is_smooth = isinstance(demand, YearlyDemand)
    profile = "base demand is a standard profile, smoother than a real site’s"
    if not _plans_ahead(scenario):
        return profile if is_smooth else None
    known = ["demand"] * bool(demand or any(load.daily_min_s for load in scenario.loads))
    if grid and scenario.has_prices:
        known += ["prices"] * any(
            isinstance(each, PriceSeries) for each in (grid.import_price, grid.export_price)
        )
    if not known:
        return None
    return (
        f"{listed(known)} {'is' if known == ['demand'] else 'are'} known in advance"
        + f", and {profile}" * is_smooth
    )
