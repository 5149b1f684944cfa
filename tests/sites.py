"""Sites for the tests: a home like the one that pure tracking failed, and random ones with every rule."""

import numpy as np
from hypothesis import strategies as st

from loadsched_core import InputError, Scenario

HOUR = 3600
HEATER, HEAT_PUMP, POOL_PUMP = range(3)


def home(sky="clear", heater=(), heat_pump=(), pool_pump=(), **changes):
    """Loads of 2, 1.5 and 1.1 kW, 5 kW of PV and 10 kWh. `battery__soc_target` sets `battery.soc_target`."""
    loads = [
        {"name": name, "power_kw": kw, "min_on_s": 600, "min_off_s": 300, **dict(rules)}
        for name, kw, rules in (
            ("Heater", 2, heater),
            ("Heat pump", 1.5, heat_pump),
            ("Pump", 1.1, pool_pump),
        )
    ]
    scenario = Scenario.from_dict(
        {
            "loads": loads,
            "battery": {"capacity_kwh": 10, "power_kw": 3},
            "controller": {"sample_s": 60},
            "generation": {"sky": {"kind": sky, "peak_kw": 5}},
        }
    )
    return scenario.with_changes({key.replace("__", "."): value for key, value in changes.items()})


def one_load(kw, start="2026-06-01T00:00", step_s=HOUR, changes=(), **rules):
    """A 2 kW load with these rules and no battery, decided every ten minutes."""
    scenario = Scenario.from_dict(
        {
            "loads": [{"name": "Pump", "power_kw": 2, **rules}],
            "controller": {"sample_s": 600, "interval_s": 600},
            "generation": {"kw": kw, "step_s": step_s, "start": start},
        }
    )
    return scenario.with_changes(dict(changes))


def runs_h(result, load=0):
    """The hours of the run from which and to which a load was on."""
    edges = np.flatnonzero(np.diff(result.on[:, load], prepend=False, append=False))
    return (edges.reshape(-1, 2) * result.scenario.steps.interval_s / HOUR).round(3).tolist()


def clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def random_site(seed, most_loads=3):
    """Decided every half hour, for up to two and a half days, so that an exhaustive search can follow."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    def load():
        edges = np.sort(rng.choice(96, 2 * rng.integers(1, 5), replace=False)) * 15 + pick(0, 600)
        need_s = int(pick(0, rng.integers(1, 8), rng.integers(1, 24))) * 1800
        rules = {
            "power_kw": rng.uniform(0.5, 3),
            "on": pick("instant", {"time_constant_s": 900}),
            "min_on_s": pick(0, 3600, 5000, 7200),
            "min_off_s": pick(0, 3600, 9000),
            "hours": pick(None, *3 * [[[clock(a), clock(b)] for a, b in edges.reshape(-1, 2)]]),
            "daily_min_s": need_s,
            "daily_max_s": pick(None, need_s, need_s + 1800, need_s + 9000),
            "deadline": pick(None, clock(15 * rng.integers(1, 96))),
            "max_starts_per_day": pick(None, 1, 2, 3),
            "priority": pick(0, 0, 1),
            "starts_on": pick(False, False, True),
        }
        try:
            one_load([0, 0], start, hours * HOUR, changes={"controller.interval_s": 1800, "loads": [rules]})
        except InputError:
            return load()
        return rules

    hours, first = pick(24, 24, 48, rng.integers(6, 60)), pick(0, 0, rng.integers(48))
    start = f"2026-03-01T{clock(30 * first)}"
    sun = np.maximum(0, -np.cos((first / 2 + np.arange(hours + 1)) * np.pi / 12)) * pick(0, 2, 8)
    return Scenario.from_dict(
        {
            "loads": [load() for _ in range(rng.integers(1, most_loads + 1))],
            "battery": {
                "model": pick("real", "real", "ideal"),
                "capacity_kwh": pick(0, 2, 10),
                "power_kw": pick(1, 5),
                "soc_target": pick(None, 0.8),
            },
            "controller": {
                "kind": pick("mpc", "mpc", "rule"),
                "sample_s": 600,
                "interval_s": 1800,
                "horizon": pick("auto", 7),
                "fewer_starts": pick(0, 0.5),
                "margin_kw": pick(0, 1),
                "ignore_transients": pick(False, True),
            },
            "forecast": {
                "kind": pick("perfect", "persistence", "noisy", "series"),
                "series": {"kw": sun, "step_s": HOUR},
            },
            "base_demand_kw": pick(0, 0.3, {"kw": rng.uniform(0, 1, 24), "step_s": HOUR}),
            "generation": {
                "kw": sun * rng.uniform(0.2, 1, len(sun)),
                "step_s": HOUR,
                "start": start,
            },
        }
    )


def tight_load(seed):
    """A site with no rules, and rules for its one load that leave little or no room for the need.

    Decisions are an hour or more apart, need not divide the day, and may look several days ahead.
    """
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    step = pick(60, 120, 120, 100, 170)
    step_s, windows = 60 * step, 60 * np.sort(rng.choice(24, 2 * rng.integers(2, 4), False)).reshape(-1, 2)
    need_s = step_s * int(rng.integers(1, max(1, np.diff(windows).sum() // step) + 1))
    rules = {
        "hours": [[clock(edge) for edge in window] for window in windows + pick(0, 0, 600)],
        "min_on_s": step_s * pick(1, 2, 3),
        "min_off_s": step_s * pick(1, 2, 3),
        "daily_min_s": need_s,
        "daily_max_s": pick(None, need_s),
        "deadline": pick(None, None, clock(30 * rng.integers(48))),
        "max_starts_per_day": pick(None, 1, 2),
        "starts_on": pick(False, False, True),
    }
    controller = {"sample_s": step_s, "interval_s": step_s, "horizon": pick(4, 30, 60)}
    changes = {"controller": controller | {"kind": pick("mpc", "rule")}}
    kw, start = 5 * rng.integers(2, size=1 + 24 * pick(1, 2, 3)), clock(pick(0, 30 * rng.integers(48)))
    return one_load(kw, f"2026-03-01T{start}", changes=changes), rules


def sites(most_loads=3):
    return st.integers(0, 2**32).map(lambda seed: random_site(seed, most_loads))


def connected(kw, demand, grid, battery=None, loads=(), start="2026-06-01T00:00", **keys):
    """By the hour. Each value stands for its hour, and the battery has no losses unless it is given some."""
    lossless = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1, "soc_start": 0}
    return Scenario.from_dict(
        {
            "loads": list(loads),
            "battery": lossless | (battery or {"capacity_kwh": 0, "power_kw": 0}),
            "controller": {"sample_s": HOUR, "interval_s": HOUR},
            "grid": grid,
            "base_demand_kw": {"kw": [0, *demand], "step_s": HOUR, "start": start},
            "generation": {"kw": [0, *kw], "step_s": HOUR, "start": start},
            **keys,
        }
    )


def hourly(*prices):
    return {"step_s": HOUR, "per_kwh": prices}


def random_connected_site(seed):
    """A `random_site` with any mix of the grid's keys, including export that pays more than import costs."""
    rng = np.random.default_rng([seed, 1])

    def pick(*options):
        return options[rng.integers(len(options))]

    def price(low, high):
        periods = [
            {"price": rng.uniform(low, high), "hours": [["22:10", "05:00"]], "days": pick(None, ["sun"])}
        ]
        series = {"step_s": 900, "per_kwh": rng.uniform(low, high, 250)}
        return pick(rng.uniform(low, high), {"otherwise": rng.uniform(low, high), "periods": periods}, series)

    site = random_site(seed)
    grid = {
        "import_price": pick(None, price(-0.1, 0.5), price(0.1, 0.5), price(0.1, 0.5)),
        "export_price": price(-0.1, 0.2),
        "import_limit_kw": pick(None, None, 2.5),
        "export_limit_kw": pick(None, 0, 1),
        "fixed_per_month": pick(0, 12),
        "demand_per_kw_month": pick(0, 0, 10),
        "demand_window_s": pick(600, 1800),
    }
    changes = {
        "grid": grid,
        "loads": [
            load.as_given() | {"worth_per_kwh": pick(None, None, 0.2)} for load in site.loads[pick(0, 0, 1) :]
        ],
        "controller.kind": pick("mpc", "mpc", "mpc", "rule", "timer"),
        "battery.model": "real",
        "battery.grid_charging": pick(False, True),
        "battery.may_export": pick(False, True),
        "battery.wear_per_kwh": pick(0, 0.03),
    }
    return site.with_changes(changes)


def connected_sites():
    return st.integers(0, 2**32).map(random_connected_site)


def plain_site():
    """With no needs, base demand, target or connection."""
    return Scenario.from_dict(
        {
            "name": "My site",
            "loads": [{"name": "Load 1", "power_kw": 1}],
            "battery": {"capacity_kwh": 5, "power_kw": 3},
            "controller": {"sample_s": "auto", "interval_s": "auto"},
            "generation": {"sky": {"kind": "clear", "peak_kw": 5}},
        }
    )


def random_motor_site(seed):
    """Motors with inrush on a weak supply, under flickering sun. It is decided every ten minutes."""
    rng = np.random.default_rng([seed, 2])

    def pick(*options):
        return options[rng.integers(len(options))]

    def motor():
        return {
            "power_kw": rng.uniform(0.5, 3),
            "on": pick("instant", {"profile": [[0, 0], [1, pick(3, 5)], [4, 1]]}),
            "min_on_s": pick(0, 1200, 2400),
            "min_off_s": pick(0, 1200),
            "daily_min_s": pick(0, 3600, 3 * 3600),
            "max_starts_per_day": pick(None, 2, 4),
            "priority": pick(0, 0, 1),
        }

    battery = {"capacity_kwh": pick(0, 3, 10), "power_kw": pick(2, 5), "wear_per_kwh": pick(0, 0.25)}
    prices = {"import_price": hourly(*rng.uniform(-0.2, 0.4, 25)), "export_price": pick(0, 0.05)}
    return Scenario.from_dict(
        {
            "loads": [motor() for _ in range(rng.integers(2, 5))],
            "battery": battery | {"grid_charging": pick(False, True)},
            "controller": {"sample_s": 300, "interval_s": 600, "fewer_starts": pick(0, 0.5)},
            "forecast": {"kind": pick("perfect", "persistence")},
            "grid": pick("none", "none", {"import_limit_kw": 2}, prices, prices | {"import_limit_kw": 3}),
            "base_demand_kw": pick(0, 0.3),
            "generation": {
                "start": "2026-04-01T00:00",
                "sky": {"kind": "broken_cloud", "peak_kw": pick(5, 10), "seed": seed % 1000},
            },
        }
    )
