"""The time and memory that a year takes, and how they grow with the duration."""

from __future__ import annotations

import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import baseline
from benchmarks.sites.cases import reference
from benchmarks.sites.quality import cost_of
from benchmarks.solver.timing import best_of
from benchmarks.tables import print_header, print_row
from loadsched_core import Scenario, simulate

MOST_B = {"With its grid": 25, "Without its grid": 15}
MOST_BILL_CHANGE, MOST_MB, LONG_YEARS = 0.02, 400, 10


def home(years: int = 1, **changes: Any) -> dict[str, Any]:
    site = reference("years/home_year.json") | changes
    for key in ("generation", "base_demand_kw"):
        kw = site[key]["kw"]
        site[key]["kw"] = kw[:1] + kw[1:] * years
    return site


def year() -> bool:
    """From the file's data to the summary."""
    sites = {
        "With its grid": home(),
        "Without its grid": home(grid=None),
        "With persistence": home(forecast={"kind": "persistence"}),
    }
    print_header("A year of the benchmark home", "Case", "Time", "In B", "Target")
    met = True
    for name, site in sites.items():
        seconds = best_of(partial(_run, site))[0]
        in_b = seconds / baseline.seconds()
        met &= in_b <= MOST_B.get(name, np.inf)
        print_row([name, f"{seconds:.2f} s", f"{in_b:.1f}", f"{MOST_B[name]} B" if name in MOST_B else ""])
    auto, fine = (
        cost_of(Scenario.from_dict(site))
        for site in (home(), home(controller={"sample_s": 300, "interval_s": 300}))
    )
    print(f"\nThe bill is {auto:.2f}, and {fine:.2f} with 5-minute decisions: {auto / fine - 1:+.1%}.")
    return met and abs(auto / fine - 1) <= MOST_BILL_CHANGE


def growth() -> bool:
    """Each in a process of its own, so that its peak memory is its own."""
    print_header("Growth with the duration", "Years", "Time", "Peak memory", "Of that, the run's")
    rows = []
    for years in (1, LONG_YEARS):
        done = subprocess.run([sys.executable, "-m", __name__, str(years)], capture_output=True, check=True)
        seconds, before_mb, peak_mb = json.loads(done.stdout)
        rows.append((seconds, peak_mb))
        print_row([years, f"{seconds:.2f} s", f"{peak_mb:.0f} MB", f"{peak_mb - before_mb:.0f} MB"])
    # A tenth is allowed for the noise of two single timings.
    return rows[0][1] <= MOST_MB and bool((np.divide(rows[1], rows[0]) <= 1.1 * LONG_YEARS).all())


def _run(site: dict[str, Any]) -> None:
    simulate(Scenario.from_dict(site)).summary()


def _peak_mb() -> float:
    """Linux only. `ru_maxrss` would count the parent's memory too."""
    lines = Path("/proc/self/status").read_text("utf-8").splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


if __name__ == "__main__":
    from loadsched_core.simulation import warm_up

    warm_up()
    data, before = home(int(sys.argv[1])), _peak_mb()
    taken = best_of(partial(_run, data), repeats=3, patience_s=10)[0]
    print(json.dumps([taken, before, _peak_mb()]))
