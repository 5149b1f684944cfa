"""How the dashboard feels: the first screen, keystroke to redraw and playback, in headless Chromium.

python -m benchmarks.dashboard
"""

from __future__ import annotations

import statistics
import tempfile
from typing import NamedTuple

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

from benchmarks import baseline
from benchmarks.tables import print_header, print_row
from loadsched_core.presets import PRESETS, preset
from tests import chromium, processes
from tests.browser.driving import button, field, load_example, new_result, open_dashboard

VISITS = 5
EDITS = 15
PLAY_MS = 4000
VIEWPORT: ViewportSize = {"width": 1440, "height": 900}

# From the start of navigation to the frame in which both the charts and the load table are there.
_TIME_FIRST_SCREEN = """window.firstScreen = new Promise((resolve) => {
    const parts = ["#result[data-run]", ".load-grid .ag-cell"];
    const isThere = () => parts.every((part) => document.querySelector(part));
    new MutationObserver((_, observer) => {
        if (!isThere()) return;
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now()));
    }).observe(document, { childList: true, subtree: true, attributeFilter: ["data-run"] });
})"""
_BYTES = """["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
    .reduce((sum, entry) => sum + entry.transferSize, 0)"""

# From the keystroke, so the pause that waits for more typing counts, to the frame after the new plot.
_TIME_NEXT_EDIT = """() => {
    window.redrawn = new Promise((resolve) => document.addEventListener("input", () => {
        const typedAt = performance.now();
        new MutationObserver((_, observer) => {
            observer.disconnect();
            requestAnimationFrame(() => resolve(performance.now() - typedAt));
        }).observe(document.getElementById("result"), { attributeFilter: ["data-run"] });
    }, { once: true, capture: true }));
}"""
_COUNT_FRAMES = """(ms) => new Promise((resolve) => {
    let frames = 0;
    const count = () => { frames++; requestAnimationFrame(count); };
    requestAnimationFrame(count);
    setTimeout(() => resolve(document.querySelector("#result.playing") ? frames : 0), ms);
})"""


class Timing(NamedTuple):
    wall_s: float
    cpu_s: float  # of the page's main thread, which other work on the machine changes far less


class Stopwatch:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._session = page.context.new_cdp_session(page)
        self._session.send("Performance.enable", {"timeDomain": "threadTicks"})
        self._used_s = 0.0

    def lap(self, promise: str) -> Timing:
        """Waits for the page's `promise` of milliseconds. The CPU time is that since the last lap."""
        wall_s = self._page.evaluate(promise) / 1000
        metrics = {
            each["name"]: each["value"] for each in self._session.send("Performance.getMetrics")["metrics"]
        }
        before_s, self._used_s = self._used_s, metrics["TaskDuration"]
        return Timing(wall_s, self._used_s - before_s)


def first_screen(browser: Browser, url: str) -> tuple[Timing, int]:
    """With the bytes sent, for a visitor whose browser has nothing cached."""
    with browser.new_context(viewport=VIEWPORT) as context:
        page = context.new_page()
        page.add_init_script(_TIME_FIRST_SCREEN)
        stopwatch = Stopwatch(page)
        page.goto(url, wait_until="commit")
        return stopwatch.lap("window.firstScreen"), page.evaluate(_BYTES)


def edits(page: Page) -> list[Timing]:
    stopwatch, timings = Stopwatch(page), []
    for edit in range(EDITS):
        field(page, "battery.soc_start").focus()
        page.wait_for_timeout(300)
        page.evaluate(_TIME_NEXT_EDIT)
        stopwatch.lap("0")
        field(page, "battery.soc_start").fill(str(51 + edit))
        timings.append(stopwatch.lap("window.redrawn"))
    return timings


def described(timings: list[Timing], unit_s: float) -> list[str]:
    walls_s, cpus_s = zip(*timings, strict=True)
    medians = (f"{each:.2f} s ({each / unit_s:.1f} B)" for each in map(statistics.median, (walls_s, cpus_s)))
    return [*medians, f"{max(walls_s):.2f} s"]


def frames_per_second(page: Page) -> float:
    button(page.locator("#result"), "Play").click()
    frames = page.evaluate(_COUNT_FRAMES, PLAY_MS)
    page.keyboard.press("Escape")
    return float(frames * 1000 / PLAY_MS)


def main() -> None:
    unit_s = baseline.seconds()
    print_header(f"B = {unit_s:.3f} s", "Step", "Median", "Browser's CPU", "Slowest", "Also")
    with (
        tempfile.TemporaryDirectory() as folder,
        processes.launcher(folder) as app,
        sync_playwright() as driver,
    ):
        browser = chromium.launch(driver)
        page = open_dashboard(browser.new_page(base_url=app.url, viewport=VIEWPORT))
        with new_result(page):  # until then the server's runners are still starting
            button(page, "Run").click()
        timings, sizes = zip(*(first_screen(browser, app.url) for _ in range(VISITS)), strict=True)
        print_row(["First screen", *described(list(timings), unit_s), f"{max(sizes) / 1e6:.2f} MB"])
        for name in (PRESETS[0], "paper_soc50"):
            load_example(page, preset(name).name)
            cells = described(edits(page), unit_s)
            print_row([f"Edit of {name}", *cells, f"plays at {frames_per_second(page):.0f} fps"])


if __name__ == "__main__":
    main()
