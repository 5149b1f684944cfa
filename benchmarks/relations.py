"""What must never cost more, on random sites with fixed needs and a perfect forecast.

`python -m benchmarks.relations [FIRST_SEED COUNT]` exits with 1 if any is worse by over the tolerance.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.tables import print_header, print_row
from loadsched_core import InputError, Result, Scenario, simulate
from loadsched_core.scenario import TimeOfUse

TOLERANCE = 0.01  # of the site's demand at its mean price
HOURS = (("22:00", "06:00"), ("20:00", "02:00"), ("18:00", "07:00"), ("08:00", "18:00"), ("10:30", "15:30"))
UNSERVED_PRICE = 10  # times the dearest import


def random_site(seed: int) -> Scenario:
    rng = np.random.default_rng([seed, 27])
    while True:
        try:
            return Scenario.from_dict(_site(rng))
        except InputError:
            continue


def _pick(rng: np.random.Generator, *options: Any) -> Any:
    return options[rng.integers(len(options))]


def _load(rng: np.random.Generator) -> dict[str, Any]:
    need_s, hours = _pick(rng, 1, 2, 2, 4, 6, 8) * 1800, _pick(rng, None, None, *HOURS)
    return {
        "power_kw": _pick(rng, 0.5, 0.8, 1.5, 2, 3, 3.7, 7),
        "off": _pick(rng, "instant", "instant", {"time_constant_s": 5}),
        "min_on_s": _pick(rng, 0, 0, 1800, need_s),
        "hours": hours and [hours],
        "deadline": _pick(rng, None, None, hours and hours[1]),
        "daily_min_s": need_s,
        "daily_max_s": need_s,
        "max_starts_per_day": _pick(rng, None, None, 2),
        "timer_at": hours[0] if hours else f"{rng.integers(20):02}:00",
    }


def _grid(rng: np.random.Generator) -> dict[str, Any]:
    usual = round(rng.uniform(0.1, 0.45), 2)
    night = {"price": round(usual / 3, 2), "hours": [["01:00", "05:00"]]}
    evening = {"price": round(usual * 1.5, 2), "hours": [["17:00", "20:00"]]}
    noon = {"price": -0.04, "hours": [["12:00", "15:00"]]}
    periods = _pick(rng, [], [], [night], [night, evening], [evening], [noon])
    return {
        "import_price": {"otherwise": usual, "periods": periods} if periods else usual,
        "export_price": _pick(rng, 0, 0.05, 0.05, 0.1),
        "import_limit_kw": _pick(rng, None, None, None, 8),
        "export_limit_kw": _pick(rng, None, None, None, 2),
        "demand_per_kw_month": _pick(rng, 0, 0, 0, 12),
    }


def _site(rng: np.random.Generator) -> dict[str, Any]:
    sky = {
        "kind": _pick(rng, "clear", "broken_cloud", "overcast"),
        "peak_kw": round(rng.uniform(1, 10), 1),
        "days": _pick(rng, 1, 1, 2, 3, 7),
        "seed": int(rng.integers(10_000)),
    }
    capacity_kwh = _pick(rng, 0, 2, 5, 8, 10, 20)
    return {
        "loads": [_load(rng) for _ in range(_pick(rng, 0, 1, 1, 2, 2, 3, 4))],
        "generation": {"start": "2026-04-02T00:00", "sky": sky},
        "base_demand_kw": _pick(rng, 0, 0.3, 0.8),
        "battery": {
            "capacity_kwh": capacity_kwh,
            "power_kw": capacity_kwh * _pick(rng, 0.3, 0.5, 1),
            "grid_charging": _pick(rng, False, False, True),
        },
        "grid": _pick(rng, "none", *[_grid(rng)] * 4),
        "controller": _pick(rng, {"sample_s": 60, "interval_s": 300}, {"sample_s": 900, "interval_s": 900}),
    }


def cost_of(result: Result) -> float:
    """The bill, with unserved demand at a high price, and charge that is missing at the end at the dearest.

    Off the grid it is the unserved energy.
    """
    scenario, battery, unserved_kwh = result.scenario, result.scenario.battery, result.kwh(result.unserved_kw)
    if not scenario.has_prices:
        return unserved_kwh
    missing_kwh = (
        max(0.0, battery.soc_start - result.soc[-1]) * battery.capacity_kwh / battery.charge_efficiency
    )
    bill: float = result.summary()["bill"]
    return bill + float(result.import_price.max()) * (UNSERVED_PRICE * unserved_kwh + missing_kwh)


def pairs_of(site: Scenario) -> Iterator[tuple[str, Scenario, Scenario]]:
    """Each relation's name, the site that must cost no more, and the other."""
    battery, grid, sky = site.battery, site.connection, site.sky
    for kind in ("timer", "rule"):
        yield f"MPC against the {kind}", site, site.with_changes({"controller.kind": kind})
    price = grid.import_price if grid else None
    if sky and not (
        isinstance(price, TimeOfUse) and any(each.price < 0 for each in price.periods)
    ):  # paid to import
        yield "More sun", site.with_changes({"generation.sky.peak_kw": 1.3 * sky.peak_kw}), site
    larger = {
        "battery.capacity_kwh": 1.5 * battery.capacity_kwh or 5,
        "battery.power_kw": 1.5 * battery.power_kw or 2,
    }
    yield "A larger battery", site.with_changes(larger), site
    if wider := {
        f"loads[{at}].hours": None for at, load in enumerate(site.loads) if load.hours and not load.deadline
    }:
        yield "Wider hours", site.with_changes(wider), site
    if grid and (grid.import_limit_kw or grid.export_limit_kw):
        yield (
            "No limits",
            site.with_changes({"grid.import_limit_kw": None, "grid.export_limit_kw": None}),
            site,
        )
    if grid and not (battery.is_absent or battery.grid_charging):
        yield "Charging from the grid", site.with_changes({"battery.grid_charging": True}), site


def excesses(site: Scenario) -> dict[str, float]:
    """By how much each relation is broken, as a share of the site's demand at its mean price."""
    own = simulate(site)
    scale = own.kwh(own.load_kw) * (float(np.abs(own.import_price).mean()) if site.has_prices else 1.0)
    found = {}
    for name, *sites in pairs_of(site) if scale else ():
        better, other = (own if each is site else simulate(each) for each in sites)
        # One that skips a need, or a start that the supply does not carry, has saved nothing.
        if not other.missed and len(other.failed_starts) <= len(better.failed_starts):
            found[name] = (cost_of(better) - cost_of(other)) / scale
    return found


def main(first: int = 3000, count: int = 500) -> int:
    by_relation: dict[str, dict[int, float]] = defaultdict(dict)
    for seed in range(first, first + count):
        for name, excess in excesses(random_site(seed)).items():
            by_relation[name][seed] = excess
    print_header(
        "What must never cost more", "Relation", "Sites", "Worse by over 1 %", "Worst", "Their seeds"
    )
    for name, by_seed in by_relation.items():
        worse = sorted(
            (seed for seed in by_seed if by_seed[seed] > TOLERANCE), key=lambda seed: -by_seed[seed]
        )
        worst = f"{max(0, *by_seed.values()):.1%}"
        print_row([name, str(len(by_seed)), str(len(worse)), worst, " ".join(map(str, worse[:12]))])
    return int(any(max(each.values()) > TOLERANCE for each in by_relation.values()))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
