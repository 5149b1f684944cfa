"""Do the guide's jobs in the dashboard, and take the manual's pictures: `python -m scripts.screenshot`.

It types what the guide says to type, and stops if a control is missing or a quoted verdict is not on screen.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from loadsched_core.drafts import FIELDS
from scripts import guide
from tests import chromium, processes
from tests.browser.driving import (
    PAPER,
    add_load,
    button,
    choose,
    field,
    load_example,
    new_result,
    open_dashboard,
    start_new,
    unfold,
)

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
_KEYS = {each.about.label: key for key, each in FIELDS.items()}
PATIENCE_MS = 300_000
SETTLING_MS = 1_500  # charts are drawn after their text, and a study's form follows the inputs


def main() -> None:
    jobs = {job.__name__: job for job in (first_screen, home, pumps, lecture)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(jobs)} (default: all)")
    names = parser.parse_args().jobs or list(jobs)
    if unknown := set(names) - set(jobs):
        parser.error(f"there is no job {', '.join(unknown)}")
    expect.set_options(timeout=PATIENCE_MS)
    with (
        tempfile.TemporaryDirectory() as folder,
        processes.launcher(folder) as app,
        sync_playwright() as driver,
    ):
        browser = chromium.launch(driver)
        for name in names:
            with browser.new_context(base_url=app.url, viewport={"width": 1440, "height": 900}) as visitor:
                jobs[name](open_dashboard(visitor.new_page()))


def first_screen(page: Page) -> None:
    page.wait_for_timeout(SETTLING_MS)
    page.screenshot(path=PICTURES / "dashboard.png")


def home(page: Page) -> None:
    start_new(page, "A home")
    with new_result(page):
        button(unfold(page, "sun"), "Use an example year").click()
    with new_result(page):
        add_load(page, "Car")
    choose(field(page, "choose.import_price"), "Timetable")
    fill(page, guide.HOME, *guide.HOME.typed)
    go_to(page, "Battery size")
    study = ask(page, "Find the best value")
    confirm(study, guide.HOME.verdicts[0])
    crop("home-value", study.locator(".verdict"), study.locator(".study-chart").first)


def pumps(page: Page) -> None:
    load_example(page, "Off-grid pumping")
    with new_result(page):
        choose(field(page, "generation.sky.kind"), "Broken cloud")
    with new_result(page):
        field(page, "battery.surge_kw").clear()
    result = page.locator("#result")
    confirm(result, guide.PUMPS.verdicts[0])
    result.get_by_label("Previous run").uncheck()
    crop("pumps-start", result.locator(".verdict"), result.locator(".plot"))
    go_to(page, "Battery size")
    study = ask(page, "Find the smallest battery")
    confirm(study, guide.PUMPS.verdicts[1])
    crop("pumps-size", study.locator(".verdict"), study.locator("table.map tbody tr").nth(4))


def lecture(page: Page) -> None:
    page.set_viewport_size({"width": 1280, "height": 720})
    load_example(page, PAPER)
    edit(page, guide.LECTURE, *guide.LECTURE.typed)
    go_to(page, "Learn")
    page.get_by_label("Lessons").get_by_text("Plan, take one step, plan again").click()
    page.get_by_label("About half").check()
    button(page, "Show the outcome").click()
    result = page.locator("#lesson-result")
    expect(result).to_have_attribute("data-case", "receding-horizon/1")
    page.wait_for_timeout(SETTLING_MS)
    for _ in range(3):
        button(result, "Next decision").click()
    crop("lecture-forecast", result.locator(".transport"), result.locator(".plot"))
    with new_result(page):
        button(page, "Open in Explore").click()
    go_to(page, "Compare")
    confirm(ask(page, "Is MPC worth it?"), guide.LECTURE.verdicts[0])


def go_to(page: Page, title: str) -> None:
    page.get_by_role("navigation", name="Pages").get_by_role("link", name=title).click()


def fill(page: Page, job: guide.Job, *labels: str) -> None:
    for label in labels:
        box = field(page, _KEYS[label.partition(" (")[0]])
        box.fill(job.typed[label])
        box.blur()


def edit(page: Page, job: guide.Job, *labels: str) -> None:
    """Waits for each field's run."""
    for label in labels:
        with new_result(page):
            fill(page, job, label)


def ask(page: Page, question: str) -> Locator:
    page.wait_for_timeout(SETTLING_MS)
    button(page, question).click()
    study = page.locator(".page.shown .study[data-shown]:not(.interim)")
    expect(study).to_be_visible()
    return study


def confirm(view: Locator, quote: str) -> None:
    if not guide.is_in(quote, shown := view.inner_text()):
        raise SystemExit(f"The guide quotes:\n{quote}\n\nThe dashboard shows:\n{shown}")


def crop(name: str, top: Locator, bottom: Locator, margin: int = 3) -> None:
    """From one part of a view down to another."""
    top.page.mouse.move(0, 0)
    top.page.wait_for_timeout(SETTLING_MS)
    first, last = top.bounding_box(), bottom.bounding_box()
    assert first and last, f"{name} is not on screen"
    x, y, width = first["x"] - margin, first["y"] - margin, first["width"] + 2 * margin
    top.page.screenshot(
        path=PICTURES / f"{name}.png",
        clip={"x": x, "y": y, "width": width, "height": last["y"] + last["height"] - y},
    )


if __name__ == "__main__":
    main()
