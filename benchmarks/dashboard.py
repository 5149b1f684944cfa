"""How the dashboard feels: edit to redrawn charts, and playback's frame rate, in headless Chromium.

python -m benchmarks.dashboard
"""

from __future__ import annotations

import statistics
import tempfile

from playwright.sync_api import Page, sync_playwright

from benchmarks import baseline
from benchmarks.tables import print_header, print_row
from loadsched_core.presets import preset
from tests import chromium, processes
from tests.browser.driving import button, field, load_example, open_dashboard

EDITS = 15
PLAY_MS = 4000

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
    const playhead = document.querySelector("#result .playhead");
    new MutationObserver(() => frames++).observe(playhead, { attributes: true });
    setTimeout(() => resolve(frames), ms);
})"""


def edit_seconds(page: Page) -> list[float]:
    times = []
    for edit in range(EDITS):
        page.evaluate(_TIME_NEXT_EDIT)
        field(page, "battery.soc_start").fill(str(51 + edit))
        times.append(page.evaluate("window.redrawn") / 1000)
        page.wait_for_timeout(300)
    return times


def frames_per_second(page: Page) -> float:
    button(page.locator("#result"), "Play").click()
    frames = page.evaluate(_COUNT_FRAMES, PLAY_MS)
    page.keyboard.press("Escape")
    return float(frames * 1000 / PLAY_MS)


def main() -> None:
    unit_s = baseline.seconds()
    print_header(f"B = {unit_s:.3f} s", "Example", "Edit to charts, median", "Slowest", "Playback")
    with (
        tempfile.TemporaryDirectory() as folder,
        processes.launcher(folder) as app,
        sync_playwright() as driver,
    ):
        page = chromium.launch(driver).new_page(base_url=app.url, viewport={"width": 1440, "height": 900})
        open_dashboard(page)
        for name in ("paper_soc50", "home"):
            load_example(page, preset(name).name)
            times = edit_seconds(page)
            median = statistics.median(times)
            edits = f"{median:.2f} s ({median / unit_s:.0f} B)", f"{max(times):.2f} s"
            print_row([name, *edits, f"{frames_per_second(page):.0f} fps"])


if __name__ == "__main__":
    main()
