"""A verdict takes at most two lines on a desktop."""

from loadsched_core import preset, simulate
from loadsched_core.presets import PRESETS
from loadsched_core.reporting.studies.view import account_of
from loadsched_core.reporting.words.headline import headline_of
from tests.browser.driving import open_dashboard
from tests.reporting.studies.test_sizing_answers import random_sizing
from tests.reporting.weak_sites import weak_site

TOO_LONG = """(line, texts) => texts.filter((text) => {
  line.textContent = text;
  return line.offsetHeight > 2.5 * parseFloat(getComputedStyle(line).lineHeight);
})"""


def test_verdicts_fit_beside_the_inputs(page):
    sites = [*map(preset, PRESETS), *map(weak_site, range(20))]
    verdicts = [headline_of(simulate(site)).verdict for site in sites]
    verdicts += [account_of(random_sizing(seed)).verdict for seed in range(4)]
    three_lines = "word " * 45
    open_dashboard(page)
    for width in (1440, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.locator("#result .verdict p").evaluate(TOO_LONG, [*verdicts, three_lines]) == [
            three_lines
        ]
