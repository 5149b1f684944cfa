"""Typical appliances to start a load from, as rows of the load table. They are illustrations, not products.

Most times are multiples of 15 minutes, so that a year needs no finer steps.
"""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.presets import TRANSIENT_TEMPLATES
from loadsched_core.scenario.typed import format_transient


class Appliance(NamedTuple):
    about: str  # what its cells come to
    cells: dict[str, str]


def _appliance(about: str, behaves_like: str = "Heater", **cells: str) -> Appliance:
    on, off = map(format_transient, TRANSIENT_TEMPLATES[behaves_like])
    return Appliance(about, {"on": on, "off": off, **cells})


APPLIANCES = {
    "Car": _appliance(
        "charges overnight for about 60 km a day",
        power_kw="7",
        on="0:0; 10:1",
        min_on_s="30 min",
        min_off_s="15 min",
        hours="18:00–07:00",
        daily_min_s="10.5 kWh",
        daily_max_s="10.5 kWh",
        deadline="07:00",
        timer_at="18:00",
    ),
    "Water heater": _appliance(
        "heats a household's tank by the evening, and can store a little more",
        power_kw="3",
        min_on_s="15 min",
        min_off_s="15 min",
        daily_min_s="6 kWh",
        daily_max_s="9 kWh",
        deadline="18:00",
    ),
    "Heat pump": _appliance(
        "runs in long spells, all year unless you set its months",
        "Soft-start pump",
        power_kw="2",
        min_on_s="30 min",
        min_off_s="15 min",
        hours="05:00–22:00",
        daily_min_s="5 h",
        daily_max_s="7 h",
    ),
    "Pool pump": _appliance(
        "filters by day, with a motor's inrush",
        "Motor with inrush",
        power_kw="1.1",
        min_on_s="30 min",
        min_off_s="15 min",
        hours="08:00–20:00",
        daily_min_s="6 h",
        daily_max_s="8 h",
        max_starts_per_day="3",
    ),
    "Dishwasher": _appliance(
        "runs one unbroken programme, at its mean power",
        power_kw="0.6",
        hours="08:00–23:00",
        daily_min_s="one run of 2 h",
    ),
    "Bore pump": _appliance(
        "fills a tank, with a motor's inrush and few starts",
        "Motor with inrush",
        power_kw="2.2",
        min_on_s="15 min",
        min_off_s="15 min",
        daily_min_s="4 h",
        daily_max_s="8 h",
        max_starts_per_day="6",
    ),
    "Compressor": _appliance(
        "runs in working hours, with a hard start",
        "Compressor",
        power_kw="4",
        min_on_s="5 min",
        min_off_s="5 min",
        hours="07:00–17:00",
        daily_min_s="3 h",
        daily_max_s="4 h",
    ),
}
