"""The account of a sizing for best value: the decision, the money, one chart, and what they rest on."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from loadsched_core.formatting import counted, duration, energy, listed, period, price, quantity
from loadsched_core.reporting.studies.account import Account, Caution, Cell, Chart, Table, headings
from loadsched_core.reporting.studies.measures import currency_of
from loadsched_core.reporting.studies.sizing import parts, value_answer, value_charts
from loadsched_core.reporting.studies.sizing.parts import amount
from loadsched_core.reporting.words.assumptions import describe_total, source_of
from loadsched_core.scenario import Scenario, Series, YearlyDemand
from loadsched_core.scenario.sections.price import Price, rates_of
from loadsched_core.studies.budget import base_demand_kwh
from loadsched_core.studies.sizing.goals import appraisal, best_battery, featured
from loadsched_core.studies.sizing.sizes import Size, Sizing
from loadsched_core.studies.sizing.value import periods_a_year

_FACTORS = {0.7: "30 % less", 1: "As given", 1.3: "30 % more"}
_FORECASTS = {"perfect": "Perfect", "persistence": "None: the present power holds"}
_MOST_TIMERS = 3


def account_of(study: Sizing) -> Account:
    battery, subject = best_battery(study), featured(study)
    assert battery and subject
    blocks: list[Table | Chart] = [value_charts.by_capacity(study, battery), _rests_on(study, subject)]
    if len(study.stages) > 1:
        blocks.append(value_charts.sources(study)._replace(caption=_on_timers(study)))
    blocks.append(_sensitivity(study, subject))
    blocks += [_by_forecast(study, subject)] if study.foresights else []
    blocks += [_by_pv(study)] if study.pvs_kw else []
    return Account(
        title="Which PV and battery pay best?" if study.pvs_kw else "Which battery pays best?",
        **value_answer.answer_of(study, battery, subject)._asdict(),
        facts=_facts(study, subject),
        blocks=[*blocks, _by_capacity(study, battery), _every_size(study)],
        notes=list(_notes(study, battery)),
        clickable="a size",
        is_warning=study.recommended is None,
    )


def _lifetime(study: Sizing) -> str:
    return counted(study.costs.years if study.costs else 0, "year")


def _facts(study: Sizing, size: Size) -> list[tuple[str, str]]:
    is_bought = size is study.recommended
    return [
        *([("Recommended", parts.label(study.recommended))] if study.recommended else []),
        *([] if is_bought else [("Closest", parts.label(size))]),
        ("Investment", amount(study, size.investment)),
        ("Saving a year", amount(study, size.saving)),
        ("Payback", parts.years(size.payback_years).capitalize()),
        ("Net present value", amount(study, size.npv)),
    ]


def _rests_on(study: Sizing, size: Size) -> Table:
    costs, site, baseline = study.costs, study.days[0], study.sizes[0]
    assert costs
    prices = {"": costs.battery_fixed, " per kWh": costs.battery_per_kwh, " per kW": costs.battery_per_kw}
    battery = " + ".join(amount(study, cost) + per for per, cost in prices.items() if cost)
    discount, growth, fade = map(
        _rate, (costs.discount_rate, costs.price_growth, costs.battery_fade_per_year)
    )
    sun = listed(list(dict.fromkeys(source_of(day) or "the given generation" for day in study.days)))
    scaled = ", scaled to a year. Seasons differ: size on a whole year before buying."
    before, after = _before_and_after(study, baseline.yearly_cost or 0, size.yearly_cost or 0)
    rows = {
        "Saving": f"The yearly cost of power falls from {before} with "
        f"{baseline.name.replace(' with ', ' and ')} to {after}",
        "Battery cost": battery + ". These are examples: put in your own quote." * study.costs_are_examples,
        "PV cost": f"{amount(study, costs.pv_per_kw)} per kW" if study.pvs_kw else "",
        "Lifetime": f"{_lifetime(study)}, with later savings discounted by {discount} a year",
        "Battery fade": f"{fade} of its saving a year" if costs.battery_fade_per_year else "None",
        "Power prices": _tariff(site)
        + (f", changing by {growth} a year" if costs.price_growth else ", the same each year"),
        "Sun": f"{parts.span(study)}, with {sun}{'' if parts.is_a_year(study) else scaled}",
        "Base demand": _base_demand(study),
        "Forecast": "Perfect, which no real one is" if site.forecast.is_perfect else "",
    }
    cells = [[Cell(key), Cell(text)] for key, text in rows.items() if text]
    return Table("What this rests on", [], cells, "prose")


def _base_demand(study: Sizing) -> str:
    yearly_kwh = sum(map(base_demand_kwh, study.days)) * periods_a_year(parts.duration_s(study))
    demand = study.days[0].base_demand_kw
    if isinstance(demand, YearlyDemand):
        return describe_total(demand)
    if isinstance(demand, Series) and demand.duration_s <= study.days[0].duration_s / 2:
        return f"{energy(yearly_kwh, 4)} a year, from {period(demand.duration_s)} repeated"
    return f"{energy(yearly_kwh, 4)} a year" if yearly_kwh else ""


def _before_and_after(study: Sizing, before: float, after: float) -> tuple[str, str]:
    """Rounded so that a reader who subtracts them gets the saving that is shown."""
    shown_before = round(after) + round(before - after) if abs(before) >= 100 else before
    return amount(study, shown_before), amount(study, after)


def _tariff(site: Scenario) -> str:
    def extent(given: Price | None) -> str:
        rates = rates_of(given or 0.0)
        return " to ".join(dict.fromkeys(price(each, currency_of(site)) for each in (min(rates), max(rates))))

    grid = site.connection
    assert grid
    demand = " and a demand charge" if grid.demand_per_kw_month else ""
    return f"{extent(grid.import_price)} per kWh bought{demand}, {extent(grid.export_price)} per kWh sold"


def _rate(share: float) -> str:
    return quantity(share * 100, "%")


def _money_cells(study: Sizing, size: Size) -> list[Cell]:
    payback = parts.years(size.payback_years) if size.investment else "–"
    npv = amount(study, size.npv) if size.passes else "Fails on " + listed(size.failures)
    return [Cell(text) for text in (amount(study, size.investment), amount(study, size.saving), payback, npv)]


_MONEY_HEADINGS = ("Cost", "Saving a year", "Payback", "Net present value")


def _by_capacity(study: Sizing, battery: Size) -> Table:
    rows = []
    for below, size in pairwise(value_charts.worth_showing(parts.along_capacity(study, battery))):
        further = ((size.saving or 0) - (below.saving or 0)) / (size.capacity_kwh - below.capacity_kwh)
        name = parts.size_cell(study, size, quantity(size.capacity_kwh, "kWh", 4))
        rows.append(
            [
                name,
                *_money_cells(study, size),
                Cell(amount(study, round(further) if (battery.saving or 0) >= 100 else further)),
            ]
        )
    titles = headings("Capacity", *_MONEY_HEADINGS, "Each further kWh saves")
    with_pv = f", with {quantity(battery.pv_kw, 'kW', 4)} of PV" if battery.pv_kw else ""
    return Table("By capacity", titles, rows, caption=f"at {quantity(battery.power_kw, 'kW', 4)}{with_pv}")


def _by_pv(study: Sizing) -> Table:
    groups = ([size for size in study.sizes if size.pv_kw == pv_kw] for pv_kw in study.pvs_kw)
    best = (max(group, key=lambda size: (size.passes, size.npv)) for group in groups)
    rows = [[parts.size_cell(study, size), *_money_cells(study, size)] for size in best]
    return Table(
        "By PV size", headings("", *_MONEY_HEADINGS), rows, caption="each with the best battery tried"
    )


def _sensitivity(study: Sizing, size: Size) -> Table:
    costs, bare = study.costs, study.tried[size.design.bare]
    assert costs

    def cell(cost_factor: float, price_factor: float) -> Cell:
        outcome = appraisal(costs, study.sizes[0], bare, size, cost_factor, price_factor)
        return Cell(
            parts.years(outcome.payback_years),
            look="worse" if outcome.npv < 0 else "",
            detail="loses" * (outcome.npv < 0),
        )

    shown = _FACTORS if size.capacity_kwh else {1: ""}
    rows = [
        [
            Cell(f"Battery cost {words.lower()}" if words else "Payback"),
            *(cell(factor, each) for each in _FACTORS),
        ]
        for factor, words in shown.items()
    ]
    titles = headings("", *(f"Power prices {words.lower()}" for words in _FACTORS.values()))
    return Table("Payback if prices differ", titles, rows, caption=f"for {size.name}, on the same schedule")


def _by_forecast(study: Sizing, size: Size) -> Table:
    rows = []
    for each in study.foresights:
        costs = _before_and_after(study, each.baseline_cost, each.yearly_cost)
        saving = amount(study, each.baseline_cost - each.yearly_cost)
        rows.append([Cell(text) for text in (_FORECASTS[each.forecast], *costs, saving)])
    titles = headings("Forecast", "Yearly cost without", "With it", "Saving a year")
    return Table("With and without a forecast", titles, rows, caption=f"for {size.name}")


def _every_size(study: Sizing) -> Table:
    rows = [[parts.size_cell(study, size), *_money_cells(study, size)] for size in study.sizes]
    return Table("Every size", headings("Size", *_MONEY_HEADINGS), rows, folded=True)


def _notes(study: Sizing, battery: Size) -> Iterator[str]:
    yield (
        f"Net present value is what {_lifetime(study)} of savings are worth today, less the "
        "investment. Payback is "
        "not discounted. Upkeep, tax and subsidies are left out."
    )
    best = study.recommended
    if best and not best.capacity_kwh:
        yield "The closest battery earns back the largest share of its cost. A smaller one may lose less."
    if best and (edges := _edges(study, best)):
        yield f"The best {listed(edges)} is at the end of those tried. Widen the range to be sure."
    if sentence := parts.start_sentence(study):
        yield sentence
    if battery.missed_s:
        yield Caution(
            f"{duration(battery.missed_s)} of needed run time is missed, so look at the loads’ hours "
            "and limits."
        )
    if any(load.worth_per_kwh for load in study.days[0].loads):
        yield "What optional running is worth is not counted: only the bill and wear are."
    yield from parts.method_notes(study, battery)


def _on_timers(study: Sizing) -> str:
    """Why the battery's bar differs from the verdict's saving."""
    if [stage.adds for stage in study.stages][-2:] != ["battery", "scheduling"]:
        return ""
    timers = [f"{load.name} at {load.timer_at}" for load in study.days[0].loads if load.daily_min_s]
    named = listed(timers if len(timers) <= _MOST_TIMERS else [*timers[:_MOST_TIMERS], "so on"])
    return (
        f"The steps of the saving add the battery while the loads are on their timers ({named}). The "
        "verdict counts what it saves on top of scheduling, and the two compete for the same cheap and "
        "sunny hours."
    )


def _edges(study: Sizing, best: Size) -> list[str]:
    """An inverter that is small for its battery is no edge: a smaller one would not be sold with it."""
    axes = zip(("capacity", "power", "PV size"), study.lattice, best.design, strict=True)
    edges = [name for name, values, value in axes if len(values) > 1 and value in (values[0], values[-1])]
    is_small = best.power_kw == study.powers_kw[0] and best.power_kw <= best.capacity_kwh / 2
    return [name for name in edges if not (name == "power" and is_small)]
