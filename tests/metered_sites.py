"""Random sites as the files that people have, with the bill that a plain sum over their rows gives."""

import random
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

ZONES = {  # with a month in which the clock goes forward, and one in which it goes back
    "Europe/Berlin": (3, 10),
    "Europe/London": (3, 10),
    "America/New_York": (3, 11),
    "America/Los_Angeles": (3, 11),
    "America/Santiago": (9, 4),
    "Australia/Sydney": (10, 4),
    "Australia/Adelaide": (10, 4),
    "Pacific/Auckland": (9, 4),
    "Asia/Kolkata": (3, 10),
}
CLOCKS = ("wall", "offset", "Z", "epoch", "UTC in the heading", "UTC unsaid", "standard", "another zone")
DEAR_HOURS, RATES, EXPORT_PRICE, PER_KW = (17, 20), (0.12, 0.41), 0.05, 9.0


class File(NamedTuple):
    text: str
    options: dict


def written(starts, step, values, heading, zone, clock, at_end):
    """`starts` are in UTC."""
    times, options = starts + step * int(at_end), {}
    name = "Period end" if at_end else "Period start"
    if clock == "epoch":
        stamps = [str(int(each.timestamp())) for each in times]
    elif clock in ("offset", "Z"):
        stamps = [each.isoformat() for each in times.tz_convert(zone if clock == "offset" else "UTC")]
    else:
        winter = timezone(min(ZoneInfo(zone).utcoffset(datetime(2024, month, 1)) for month in (1, 7)))
        own = {"wall": zone, "standard": winter, "another zone": "Europe/Athens"}.get(clock, "UTC")
        stamps = times.tz_convert(own).strftime("%Y-%m-%d %H:%M")
        name += " (UTC)" * (clock == "UTC in the heading")
        said = {"UTC unsaid": "UTC", "standard": "standard", "another zone": "Europe/Athens"}
        options = {"zone": said[clock]} if clock in said else {}
    return File("\n".join([f"{name},{heading}", *map("{},{}".format, stamps, values)]), options)


@dataclass
class MeteredSite:
    zone: str
    step: timedelta
    meter: File
    prices: File | None  # else it has a timetable
    sun: File | None
    rows: pd.DataFrame  # by the local time of their start: import_kwh, export_kwh and price

    @property
    def settings(self):
        hours = [[f"{hour}:00" for hour in DEAR_HOURS]]
        timetable = {"otherwise": RATES[0], "periods": [{"price": RATES[1], "hours": hours}]}
        grid = {"import_price": timetable, "export_price": EXPORT_PRICE, "demand_per_kw_month": PER_KW}
        return {
            "time_zone": self.zone,
            "controller": {"sample_s": "auto", "interval_s": "auto"},
            "grid": {**grid, "demand_window_s": self.step.total_seconds() if self._is_even else 60},
        }

    @property
    def peak_kw(self):
        return self.rows.import_kwh.max() / (self.step / timedelta(hours=1))

    @property
    def energy_bill(self):
        return (self.rows.import_kwh * self.rows.price - self.rows.export_kwh * EXPORT_PRICE).sum()

    @property
    def _is_even(self):
        """Whether its rows are the clock's own windows."""
        first = self.rows.index[0]
        return not timedelta(hours=1) % self.step and not timedelta(minutes=first.minute) % self.step


def metered_site(seed, clocks=CLOCKS):
    draw, numbers = random.Random(seed), np.random.default_rng(seed)
    zone = draw.choice(list(ZONES))
    step = timedelta(minutes=draw.choice([5, 7, 10, 15, 15, 20, 30, 30, 45, 60, 60]))
    has_sun = draw.random() < 0.4 and not timedelta(hours=1) % step
    starts = _starts(draw, zone, step)
    hours = step / timedelta(hours=1)
    kwh = (numbers.exponential(1, len(starts)) * hours).round(4) + 0.01

    def write(starts, step, values, heading):
        return written(starts, step, values, heading, zone, draw.choice(clocks), draw.random() < 0.4)

    local = starts.tz_convert(zone)
    sun_kwh = (has_sun * 3 * hours * np.sin((local.hour + local.minute / 60 - 6.5) / 12 * np.pi)).to_numpy()
    sun_kwh = (sun_kwh.clip(0) * numbers.uniform(0.3, 1, len(starts))).round(4)
    price_step = timedelta(minutes=draw.choice([15, 30, 60]))
    first = local[0].normalize().tz_convert("UTC") - timedelta(days=draw.choice([0, 2, 200]))
    price_starts = pd.date_range(first, starts[-1] + timedelta(days=1), freq=price_step)
    per_mwh = numbers.uniform(20, 400, len(price_starts)).round(2)
    has_prices = draw.random() < 0.7
    # Minute by minute, since a row may span several prices.
    minutes = pd.date_range(starts[0], periods=len(starts) * (step // timedelta(minutes=1)), freq="min")
    is_dear = np.isin(minutes.tz_convert(zone).hour, range(*DEAR_HOURS))
    prices = per_mwh[(minutes - first) // price_step] / 1000 if has_prices else np.array(RATES)[is_dear * 1]
    columns = {
        "import_kwh": (kwh - sun_kwh).clip(0),
        "export_kwh": (sun_kwh - kwh).clip(0),
        "price": prices.reshape(len(starts), -1).mean(axis=1),
    }
    return MeteredSite(
        zone=zone,
        step=step,
        meter=write(starts, step, kwh.round(4), "Consumption (kWh)"),
        prices=write(price_starts, price_step, per_mwh, "Price (EUR/MWh)") if has_prices else None,
        sun=write(starts, step, sun_kwh, "PV generation (kWh)") if has_sun else None,
        rows=pd.DataFrame(columns, local),
    )


def _starts(draw, zone, step):
    """Some days or weeks, mostly across a clock change, and often from and to the middle of a day."""
    year, month = draw.choice([2023, 2024, 2025]), draw.choice([*ZONES[zone], *ZONES[zone], 1, 7])
    days = pd.date_range(f"{year}-{month}-01 12:00", periods=31, freq="D", tz=zone)
    changed = [day for day in days if day.utcoffset() != (day - timedelta(days=1)).utcoffset()]
    noon = (changed or [draw.choice(days)])[0].tz_localize(None) - timedelta(days=draw.choice([1, 2, 9, 20]))
    first = (noon + timedelta(hours=draw.choice([-12, -12, 2, 7]))).tz_localize(zone).tz_convert("UTC")
    length = timedelta(days=draw.choice([3, 12, 31]), hours=draw.choice([0, 0, 5]))
    return pd.date_range(first, periods=length // step - draw.choice([0, 0, 1]), freq=step)
