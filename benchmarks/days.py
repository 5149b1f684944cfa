"""The five measured days, as generation for a preset."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from loadsched_core import Scenario
from loadsched_core.readers import ReadOptions, read_series
from loadsched_core.scenario.clock import DAY_S

FOLDER = Path(__file__).parents[2] / "shared" / "days"
DAYS = ("clear", "broken_cloud", "broken_cloud_spring", "overcast", "home_pv_10s")


def on_measured_day(site: Scenario, day: str, folder: Path = FOLDER) -> Scenario:
    """`site` from midnight to midnight under a measured sky, dark where the file has no rows.

    The clear-sky peak of the site's own sky stands for 1000 W/m², or for the peak of a file of power.
    """
    if site.sky is None:
        raise ValueError(f"{site.name} has no sky to take the size of its plant from")
    path, peak_kw = folder / f"{day}.csv", site.sky.peak_kw
    size = "plant_kw" if b"w_m2" in path.read_bytes()[:100] else "peak_kw"
    series = read_series(path.read_bytes(), path.name, ReadOptions.from_dict({size: peak_kw})).to_series()
    time_s = np.arange(0, DAY_S + 1, series.step_s) - series.clock_s
    kw = np.where((time_s >= 0) & (time_s <= series.duration_s), series.at(time_s), 0)
    generation = {"kw": kw, "step_s": series.step_s, "start": site.timeframe.start, "source": path.name}
    return site.with_changes({"generation": generation})
