"""The reference cases, and fresh random ones of the same kinds on measured days."""

from __future__ import annotations

import json
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from loadsched_core import InputError, Scenario
from loadsched_core.arrays import Floats

SHARED = Path(__file__).parents[3] / "shared"
STEP_S, A_DAY = 900, 96
TARIFFS = ("flat", "night", "peak", "dynamic")
_HOURS = (
    None, [["06:00", "20:00"]], [["08:00", "16:00"]],
    [["07:00", "11:00"], ["13:00", "19:00"]], [["16:00", "09:00"]],
)  # fmt: skip


def reference(path: str) -> Any:
    return json.loads((SHARED / path).read_text("utf-8"))


def home_by_the_hour(**keys: Any) -> Scenario:
    """The home of the reference bills. The sample at 01:00 stands for the first hour."""
    table = pd.read_csv(SHARED / "years" / "home_hourly.csv")
    series = {
        key: {"start": table.hour_beginning[0], "step_s": 3600, "kw": [0, *table[column]]}
        for key, column in (("generation", "generation_kw"), ("base_demand_kw", "load_kw"))
    }
    return Scenario.from_dict({**series, "controller": {"sample_s": 3600, "interval_s": 3600}, **keys})


def measured_sun(first: date, days: int, peak_kw: float) -> dict[str, Any]:
    """Raises `KeyError` if one of the days was not measured."""
    shares = _pv_days().loc[pd.date_range(first, periods=days)].to_numpy().ravel()
    return {"start": first.isoformat(), "step_s": STEP_S, "kw": np.append(shares, 0) * peak_kw}


def measured_week(earliest: date, peak_kw: float) -> dict[str, Any]:
    """The first seven days in a row that were all measured."""
    days = _pv_days().index[_pv_days().index >= pd.Timestamp(earliest)]
    return measured_sun(days[int((days[6:].to_numpy() - days[:-6].to_numpy()).argmin())].date(), 7, peak_kw)


def random_site(seed: int, tariff: str | None) -> Scenario:
    """One or two days with one of the `TARIFFS`, or one day with no grid."""
    rng = np.random.default_rng([seed, bool(tariff)])
    while True:
        try:
            return Scenario.from_dict(_draw(rng, tariff))
        except (InputError, KeyError):
            continue


def prices(tariff: str, days: int, rng: np.random.Generator) -> dict[str, Any]:
    hour = np.arange(days * A_DAY) % A_DAY / 4
    spot = 0.1 + 0.05 * np.cos((hour - 19) * np.pi / 6) - rng.uniform(0, 0.15) * _bump(hour, 13, 3)
    spot += rng.normal(0, 0.02, len(hour) // 2).repeat(2)
    tariffs: dict[str, tuple[Any, Any]] = {
        "flat": (0.3, 0.08),
        "night": (np.where((hour >= 0.5) & (hour < 5.5), 0.09, 0.29), 0.15),
        "peak": (np.where((hour >= 16) & (hour < 21), 0.45, 0.22), 0.06),
        "dynamic": (2 * spot + 0.5 * spot * _bump(hour, 18, 2), spot),
    }
    buying, selling = tariffs[tariff]
    return {
        key: price if isinstance(price, float) else {"step_s": STEP_S, "per_kwh": np.round(price, 4)}
        for key, price in (("import_price", buying), ("export_price", selling))
    }


def _draw(rng: np.random.Generator, tariff: str | None) -> dict[str, Any]:
    days = int(rng.choice([1, 1, 2])) if tariff else 1
    loads = [_load(rng, is_exact=bool(tariff)) for _ in range(rng.integers(2, 6))]
    loads_kw, first = (
        sum(load["power_kw"] for load in loads),
        _pv_days().index[int(rng.integers(len(_pv_days())))],
    )
    hour = np.arange(days * A_DAY + 1) % A_DAY / 4
    base_kw = rng.uniform(0.15, 0.8) * (1 + _bump(hour, 7.5, 1) + 2 * _bump(hour, 19, 2))
    capacity_kwh = float(rng.choice([0, 0.3, 1, 2]) * loads_kw)
    battery = {
        "capacity_kwh": capacity_kwh,
        "power_kw": capacity_kwh * rng.choice([0.3, 0.5, 1]),
        "soc_max": 0.95,
    }
    site = {
        "loads": loads,
        "battery": battery | {"soc_start": rng.uniform(0.15, 0.5)},
        "controller": {"sample_s": STEP_S, "interval_s": STEP_S},
        "generation": measured_sun(first.date(), days, rng.uniform(0.5, 1.5) * loads_kw),
        "base_demand_kw": {"step_s": STEP_S, "kw": base_kw * rng.uniform(0.8, 1.2, len(hour))},
    }
    if not tariff:
        return site
    limits = (
        {"import_limit_kw": 2 + 0.7 * loads_kw, "export_limit_kw": rng.uniform(1, 3)}
        if rng.random() < 0.25
        else {}
    )
    use = {
        "soc_start": 0.1,
        "soc_min": 0,
        "grid_charging": bool(rng.random() < 0.6),
        "wear_per_kwh": rng.choice([0, 0.04]),
    }
    return site | {"battery": battery | use, "grid": prices(tariff, days, rng) | limits}


def _load(rng: np.random.Generator, is_exact: bool) -> dict[str, Any]:
    """Unless its need `is_exact`, it may run longer."""
    need_s, hours = STEP_S * int(rng.integers(6, 24)), _HOURS[rng.integers(len(_HOURS))]
    return {
        "power_kw": round(rng.uniform(0.6, 3.9), 1),
        "min_on_s": STEP_S * int(rng.choice([1, 2, 3, 4, 6])),
        "min_off_s": STEP_S * int(rng.choice([1, 2, 4])),
        "hours": hours,
        "deadline": None if hours or rng.random() < 0.5 else "16:00",
        "daily_min_s": need_s,
        "daily_max_s": need_s if is_exact or rng.random() < 0.3 else None,
        "max_starts_per_day": int(rng.integers(1, 5)) if rng.random() < 0.5 else None,
    }


def _bump(hour: Floats, at: float, width: float) -> Floats:
    return np.exp(-(((hour - at) / width) ** 2))


@cache
def _pv_days() -> pd.DataFrame:
    return pd.read_csv(SHARED / "years" / "pv_days_15min.csv", index_col="date", parse_dates=True)
