"""The best split against reference answers on a year of sun. Exits with 1 if it falls short of one."""

from __future__ import annotations

import json
import sys
import time
from pathlib import Path

import pandas as pd

from benchmarks import baseline
from benchmarks.tables import print_header, print_row
from loadsched_core import Scenario, best_split
from loadsched_core.simulation import warm_up

YEARS = Path(__file__).parents[2] / "shared" / "years"
TOLERANCE = 0.003


def main() -> int:
    hourly_kw = pd.read_csv(YEARS / "home_hourly.csv").generation_kw
    references = [each["static_used_share"] for each in json.loads((YEARS / "best_split.json").read_bytes())]
    steps = {"sample_s": 3600, "interval_s": 3600}
    site = Scenario.from_dict({"controller": steps, "generation": {"kw": [0, *hourly_kw], "step_s": 3600}})
    warm_up()
    b_s, start = baseline.seconds(), time.perf_counter()
    shares = [each.static_used_share for each in best_split(site).options]
    wall_s = time.perf_counter() - start
    pairs = list(zip(shares, references, strict=True))
    print_header("Share of the sun", "Units", "Found", "Reference")
    for count, pair in enumerate(pairs, start=1):
        print_row([count, *(f"{100 * each:.2f} %" for each in pair)])
    print(f"B = {b_s:.3f} s; with the six runs: {wall_s:.1f} s = {wall_s / b_s:.0f} B")
    return int(any(share < reference - TOLERANCE for share, reference in pairs))


if __name__ == "__main__":
    sys.exit(main())
