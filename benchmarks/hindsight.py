"""Our shortfall beside the hindsight optimum, for the site presets on the five measured days.

python -m benchmarks.hindsight [--site home] [--battery preset] [--day clear] [--flicker] [--seconds 20]
"""

from __future__ import annotations

import argparse
import itertools
import sys
from pathlib import Path

from benchmarks.days import DAYS, FOLDER, on_measured_day
from benchmarks.hindsight_programme import hindsight
from loadsched_core import Scenario, simulate
from loadsched_core.presets import preset

SITES = ("home", "pumping", "cold_store")
BATTERY_SHARES = {"preset": 1.0, "quarter": 0.25, "none": 0.0}
TARGET_GAP = 0.03  # of the day's demand, with a perfect forecast
HEADINGS = (
    "Site", "Battery", "Day", "Demand", "Hindsight shortfall", "Ours", "Gap", "Gap with persistence",
    "Hindsight waste", "Ours",
)  # fmt: skip


def with_battery(site: Scenario, share: float) -> Scenario:
    sizes = {f"battery.{key}": share * getattr(site.battery, key) for key in ("capacity_kwh", "power_kw")}
    return site.with_changes(sizes)


def compare(scenario: Scenario, seconds: float, flicker: bool) -> tuple[float, list[str]]:
    """The gap with a perfect forecast, and the day's figures. Gaps are taken from the proven bound."""
    best = hindsight(scenario, seconds, flicker)
    ours, blind = (
        simulate(scenario.with_changes({"forecast.kind": kind})).summary()
        for kind in ("perfect", "persistence")
    )
    if not (ours["needs_met"] and blind["needs_met"]):
        raise RuntimeError("A need was missed, so the shortfalls cannot be compared")
    gaps = [(run["shortfall_kwh"] - best.least_shortfall_kwh) / run["load_kwh"] for run in (ours, blind)]
    stored_kwh = (ours["soc_end"] - scenario.battery.soc_start) * scenario.battery.capacity_kwh
    wasted_kwh = ours["generation_kwh"] + ours["shortfall_kwh"] - ours["load_kwh"] - stored_kwh
    shortfalls = (ours["load_kwh"], best.least_shortfall_kwh, ours["shortfall_kwh"])
    return gaps[0], [
        *(f"{kwh:z.2f}" for kwh in shortfalls),
        *(f"{gap * 100:z.1f} %" for gap in gaps),
        *(f"{kwh:z.1f}".replace("nan", "timed out") for kwh in (best.spilled_kwh, wasted_kwh)),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--site", nargs="+", choices=SITES, default=SITES)
    parser.add_argument("--battery", nargs="+", choices=BATTERY_SHARES, default=["preset"])
    parser.add_argument("--day", nargs="+", choices=DAYS, default=DAYS)
    parser.add_argument("--flicker", action="store_true", help="let the programme see dips within its steps")
    parser.add_argument("--seconds", type=float, default=20, help="time limit of each programme")
    parser.add_argument("--folder", type=Path, default=FOLDER, help="folder of the measured days")
    options = parser.parse_args()
    print("Energy in kWh. Waste is what is spilled or lost in the battery.\n")
    print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
    gaps = []
    for site, battery, day in itertools.product(options.site, options.battery, options.day):
        scenario = on_measured_day(with_battery(preset(site), BATTERY_SHARES[battery]), day, options.folder)
        gap, figures = compare(scenario, options.seconds, options.flicker)
        gaps.append(gap)
        print(f"| {' | '.join([site, battery, day, *figures])} |", flush=True)
    print(f"\nLargest gap {max(gaps) * 100:.1f} %; the target is {TARGET_GAP * 100:g} %.")
    return int(max(gaps) > TARGET_GAP)


if __name__ == "__main__":
    sys.exit(main())
