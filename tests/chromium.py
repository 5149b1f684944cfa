"""Finds a Chromium for the browser tests. `python -m tests.chromium` fails if there is none that starts."""

import os
import shutil
import sys

from playwright.sync_api import Error, sync_playwright

ADVICE = (
    "The browser tests need Chromium. Install it (Debian: `sudo apt install chromium`; anywhere: "
    f"`{sys.executable} -m playwright install --with-deps chromium`), or set LOADSCHED_CHROMIUM to the "
    "path of Chromium or Chrome."
)
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_SHELL = (
    "chromium-headless-shell"  # the same engine with no window around it, which saves a quarter of the time
)


def launch(playwright, lean=False):
    """The browser named by the setting, or else the first that starts of the PATH's and Playwright's own."""
    chosen = os.environ.get("LOADSCHED_CHROMIUM")
    names = (_SHELL, *_NAMES) if lean else (*_NAMES, _SHELL)
    for path in [chosen] if chosen else [*filter(None, map(shutil.which, names)), None]:
        try:
            return playwright.chromium.launch(executable_path=path)
        except Error as error:
            reason = error.message.splitlines()[0]
    raise RuntimeError(f"{ADVICE}\n({reason})")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        try:
            launch(playwright, lean=True).close()
        except RuntimeError as error:
            sys.exit(str(error))
