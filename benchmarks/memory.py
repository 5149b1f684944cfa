"""How far a web process grows while it serves a year: a row for each thing that it does with a run or a link.

It starts real gunicorn on loopback for each year, and exits 1 on a missed target.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import psutil

from benchmarks.tables import print_header, print_row
from layouts import ids
from loadsched_core import Scenario, simulate
from loadsched_core.machine import MB
from loadsched_core.presets import preset
from loadsched_core.scenario.clock import DAY_S
from server.runs import published
from tests import processes
from tests.visitor import Visitor

TARGET_MB = 80  # over what the process holds after a short run
CLASS = 30
_LOOK_EVERY_S = 0.002
_BY_THE_MINUTE = {"controller.sample_s": 60, "controller.interval_s": 900}


class Use(NamedTuple):
    name: str
    act: Callable[[], object]


def off_grid(loads: int) -> Scenario:
    """Motors with inrush under a sky given by the minute. The surplus rule makes it quick to run."""
    site = preset("pumping_off_grid")
    motors = [
        site.to_dict()["loads"][index % 2]
        | {"name": f"Pump {index + 1}", "power_kw": (8 + index % 5) / loads}
        for index in range(loads)
    ]
    sky = {"kind": "broken_cloud", "peak_kw": 14, "days": 365}
    changes = {"loads": motors, "generation": {"sky": sky}, "controller.kind": "rule"}
    return site.with_changes(changes | _BY_THE_MINUTE)


YEARS: dict[str, Callable[[], Scenario]] = {
    "home_year": lambda: preset("home_year"),
    "home_by_the_minute": lambda: preset("home_year").with_changes(_BY_THE_MINUTE),
    "off_grid_12_loads": lambda: off_grid(12),
    "off_grid_30_loads": lambda: off_grid(30),
}


def fetch(url: str) -> None:
    with processes.http() as session, session.get(url, stream=True, timeout=600) as response:
        response.raise_for_status()
        for _ in response.iter_content(MB):
            pass


def uses(visitor: Visitor, run_id: str, scenario: Scenario) -> Iterator[Use]:
    run, links = f"{visitor.url}/runs/{run_id}", []
    end_s, middle = scenario.duration_s, scenario.decisions // 2

    def share() -> None:
        answer = visitor.write(ids.SHARE_SUBJECT, {"kind": "run", "id": run_id, "title": "A year"})
        links.append(answer[ids.MY_LINKS]["data"][0]["id"])

    def crowd(path: str) -> None:
        with ThreadPoolExecutor(CLASS) as pool:
            list(pool.map(fetch, [f"{visitor.url}/r/{links[0]}{path}"] * CLASS))

    yield Use("Zoom", lambda: fetch(f"{run}/detail?from={end_s / 2}&to={end_s / 2 + 3600}"))
    yield Use("Zoom out to all of it", lambda: fetch(f"{run}/detail?from=0&to={end_s}"))
    yield Use("A day", lambda: fetch(f"{run}/days/{int(end_s / DAY_S / 2)}"))
    for file in ("series.csv", "schedule.csv", "scenario.json"):
        yield Use(file, partial(fetch, f"{run}/files/{file}"))
    yield Use("Keep the run", lambda: visitor.write(ids.RUN_TO_KEEP, {"run": run_id})[ids.KEPT])
    yield Use("Make a link", share)
    yield Use(f"{CLASS} open its page at once", lambda: crowd(""))
    yield Use(f"{CLASS} open a day at once", lambda: crowd(f"/days/{int(end_s / DAY_S / 2)}"))
    yield Use("Open a copy", lambda: visitor.write(ids.LINK_TO_COPY, links[0])[ids.PATCH])
    yield Use("report.html, with plans", lambda: fetch(f"{run}/files/report.html"))
    yield Use("Plans", lambda: fetch(f"{run}/plans/{middle // 100}"))
    yield Use("A decision", lambda: fetch(f"{run}/decisions/{middle}"))


def peak_bytes(web: psutil.Process, act: Callable[[], object]) -> int:
    peak = 0
    with ThreadPoolExecutor(1) as pool:
        acting = pool.submit(act)
        while wait([acting], _LOOK_EVERY_S).not_done:
            peak = max(peak, web.memory_info().rss)
        acting.result()
    return max(peak, web.memory_info().rss)


def stored(scenario: Scenario) -> str:
    return published(simulate(scenario))["run"]


def measure(name: str, folder: str) -> Iterator[str]:
    """Print the year's table, and yield the targets missed."""
    year, short = YEARS[name](), preset("home_tariff")
    year_id, short_id = stored(year), stored(short)
    with processes.gunicorn(folder) as service, Visitor(service.url, ids.RUN_JOB) as visitor:
        [web] = psutil.Process(service.process.pid).children()
        for use in uses(visitor, short_id, short):
            use.act()
        before = web.memory_info().rss
        title = f"{name}: {year.samples:,} samples, {len(year.loads)} loads, from {before / MB:.0f} MB"
        print_header(title, "Use", "Peak growth", "Time")
        for use in uses(visitor, year_id, year):
            began = time.perf_counter()
            growth_mb = (peak_bytes(web, use.act) - before) / MB
            print_row([use.name, f"{growth_mb:.0f} MB", f"{time.perf_counter() - began:.2f} s"])
            if growth_mb > TARGET_MB:
                yield f"{name}: {use.name} took the process {growth_mb:.0f} MB up"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--year", choices=YEARS, action="append", help="default: all")
    chosen = parser.parse_args().year or YEARS
    with tempfile.TemporaryDirectory(prefix="loadsched-") as folder:
        processes.isolate(folder)
        missed = [each for name in chosen for each in measure(name, folder)]
    for each in missed:
        print(f"Missed on {each}", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
