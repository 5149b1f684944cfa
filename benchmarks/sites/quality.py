"""How close the schedules come to the optimum, and what they gain over the baselines."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from benchmarks.sites import cases
from benchmarks.sites.optimum import least_cost
from benchmarks.tables import print_header, print_row
from loadsched_core import Scenario, simulate

LEAST_SAVING = 0.98
MOST_GAP, MOST_POOLED_GAP = 0.03, {"perfect": 0.0015, "persistence": 0.02}
LEAST_YEARLY_SAVING = {"tou": 0.99, "tou_demand_fixed": 0.8}
WEEKS = date(2013, 1, 1), date(2013, 4, 1), date(2013, 7, 1), date(2013, 10, 1)
CONTROLLERS = {
    "Perfect forecast": {},
    "Persistence": {"forecast.kind": "persistence"},
    "Surplus rule": {"controller.kind": "rule"},
    "Timers": {"controller.kind": "timer"},
}


def cost_of(scenario: Scenario) -> float:
    summary = simulate(scenario).summary()
    if not summary["needs_met"]:
        raise RuntimeError(f"A need was missed, so costs cannot be compared: {summary['notes']}")
    return float(summary["bill"] + summary["wear_cost"])


def saving_share(sites: Iterable[tuple[Scenario, float, float]]) -> float:
    """Pooled over sites, each with its least cost and its cost when nothing is scheduled."""
    ours, least, unscheduled = np.sum([(cost_of(site), *costs) for site, *costs in sites], axis=0)
    return float((unscheduled - ours) / (unscheduled - least))


def shortfall_gaps(sites: Sequence[tuple[Scenario, float]], forecast: str) -> tuple[float, float]:
    """The largest and the pooled shortfall beyond the least, as shares of demand."""
    runs = [simulate(site.with_changes({"forecast.kind": forecast})).summary() for site, _ in sites]
    gap_kwh = np.array([run["shortfall_kwh"] - least for run, (_, least) in zip(runs, sites, strict=True)])
    demand_kwh = np.array([run["load_kwh"] for run in runs])
    return float((gap_kwh / demand_kwh).max()), float(gap_kwh.sum() / demand_kwh.sum())


def reference_costs() -> list[tuple[Scenario, float, float]]:
    entries = cases.reference("sites/least_cost.json")
    return [
        (Scenario.from_dict(each["scenario"]), each["least_cost"], each["unscheduled_cost"])
        for each in entries
    ]


def reference_shortfalls() -> list[tuple[Scenario, float]]:
    entries = cases.reference("sites/least_shortfall.json")
    return [(Scenario.from_dict(each["scenario"]), each["least_shortfall_kwh"]) for each in entries]


def cost(seeds: range, seconds: float) -> bool:
    fresh = []
    for seed in seeds:
        site = cases.random_site(seed, cases.TARIFFS[seed % len(cases.TARIFFS)])
        plain = site.with_changes(
            {"controller.kind": "timer", "battery.capacity_kwh": 0, "grid.import_limit_kw": None}
        )
        if not math.isnan(least := least_cost(site, seconds)):
            fresh.append((site, least, cost_of(plain)))
    print_header("Least cost", "Sites", "Count", "Share of the possible saving")
    shares = []
    for name, sites in (("Reference", reference_costs()), ("Random", fresh)):
        shares.append(saving_share(sites))
        print_row([name, len(sites), f"{shares[-1]:.1%}"])
    return min(shares) >= LEAST_SAVING


def shortfall(seeds: range, seconds: float) -> bool:
    drawn = (cases.random_site(seed, None) for seed in seeds)
    fresh = [(site, least) for site in drawn if not math.isnan(least := least_cost(site, seconds))]
    print_header("Least shortfall", "Sites", "Count", "Forecast", "Largest gap", "Pooled gap")
    met = True
    for name, sites in (("Reference", reference_shortfalls()), ("Random", fresh)):
        for forecast, most_pooled in MOST_POOLED_GAP.items():
            largest, pooled = shortfall_gaps(sites, forecast)
            met &= pooled <= most_pooled and (largest <= MOST_GAP or forecast != "perfect")
            print_row([name, len(sites), forecast, f"{largest:.1%}", f"{pooled:.2%}"])
    return met


def bills() -> bool:
    reference, met = cases.reference("years/bills.json"), True
    print_header(
        "A year's bills",
        "Tariff",
        "No battery",
        "SAM",
        "With a battery",
        "SAM's best",
        "Least",
        "Share of the saving",
    )
    for name, tariff in reference["tariffs"].items():
        plain, best = tariff["bill_with_pv"], tariff.get("with_battery")
        without = cost_of(cases.home_by_the_hour(grid=tariff["grid"]))
        ours = cost_of(cases.home_by_the_hour(grid=tariff["grid"], battery=reference["battery"]))
        met &= abs(without - plain) < 0.005
        others = ["", "", ""]
        if best:
            share = (plain - ours) / (plain - best["least"])
            met &= ours < best["sam_best"] and share >= LEAST_YEARLY_SAVING[name]
            others = [f"{best['sam_best']:.2f}", f"{best['least']:.2f}", f"{share:.1%}"]
        print_row([name, f"{without:.2f}", f"{plain:.2f}", f"{ours:.2f}", *others])
    return met


def weeks() -> bool:
    """The benchmark home under four measured weeks, one in each season."""
    home = Scenario.from_dict(cases.reference("years/home_year.json"))
    suns = [cases.measured_week(first, peak_kw=5) for first in WEEKS]
    grids = {name: cases.prices(name, 7, np.random.default_rng(0)) for name in cases.TARIFFS}
    grids["demand charge"] = grids["flat"] | {"demand_per_kw_month": 12}
    print_header("Four measured weeks", "Tariff", *CONTROLLERS)
    for name, grid in grids.items():
        sites = [home.with_changes({"generation": sun, "grid": grid}) for sun in suns]
        costs = (
            sum(cost_of(site.with_changes(changes)) for site in sites) for changes in CONTROLLERS.values()
        )
        print_row([name, *(f"{each:.2f}" for each in costs)])
    return True
