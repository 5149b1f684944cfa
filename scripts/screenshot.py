"""Take the README's screenshot of the first screen: `python -m scripts.screenshot`."""

from __future__ import annotations

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests import chromium, processes
from tests.browser.driving import open_dashboard

PICTURE = Path(__file__).parents[1] / "docs" / "dashboard.png"


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        processes.launcher(folder) as app,
        sync_playwright() as driver,
    ):
        page = chromium.launch(driver).new_page(base_url=app.url, viewport={"width": 1440, "height": 900})
        open_dashboard(page).locator(".load-grid .swatch").first.wait_for()
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
