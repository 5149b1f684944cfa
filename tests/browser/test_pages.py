"""Lessons, the method, and how every page looks and handles."""

import pytest
from playwright.sync_api import expect

from loadsched_core import simulate
from loadsched_core.lessons import LESSONS
from tests.browser.driving import (
    assert_accessible,
    assert_charts_show,
    assert_fits_sideways,
    button,
    field,
    open_dashboard,
)


def test_the_first_screen_is_solved_and_needs_no_scrolling_and_keeps_its_theme(page):
    open_dashboard(page)
    expect(page.locator(".verdict")).to_be_in_viewport(ratio=1)
    expect(page.locator(".charts")).to_be_in_viewport(ratio=1)
    button(page, "Dark").click()
    page.reload()
    expect(button(page, "Light")).to_be_visible()
    expect(page.locator("body")).to_have_css("background-color", "rgb(18, 22, 27)")


def test_what_the_first_screen_preloads_is_not_fetched_again(page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    open_dashboard(page)
    expect(page.locator(".load-grid .ag-cell").first).to_be_visible()
    preloaded = page.locator("link[rel=preload]").evaluate_all("(links) => links.map((link) => link.href)")
    assert [requested.count(url) for url in preloaded] == [1] * 4


def test_a_lesson_asks_before_it_tells(page):
    lesson = LESSONS["energy-limits"]
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto("/learn")
    expect(page.locator("#lesson-result")).to_have_attribute("data-case", "tracking/0", timeout=60_000)
    button(page, "Next lesson").click()
    expect(page.locator("#lesson-result")).to_have_attribute("data-case", "energy-limits/0")
    page.go_back()
    expect(page.locator("#lesson-result")).to_have_attribute("data-case", "tracking/0")
    page.go_forward()
    expect(page.locator("#lesson-result")).to_have_attribute("data-case", "energy-limits/0")
    assert page.url.endswith("/learn/energy-limits")
    expect(page.locator("#lesson-outcome")).to_be_empty()
    page.get_by_label(lesson.choices[0]).check()
    button(page, "Show the outcome").click()
    expect(page.locator("#lesson-outcome")).to_contain_text("Not this time")
    expect(page.locator("#lesson-outcome")).to_contain_text("peaks at 110 %")
    expect(page.locator("#lesson-result")).to_have_attribute("data-case", "energy-limits/1")
    assert_charts_show(page, simulate(lesson.cases[1].scenario()), "#lesson-result")
    expect(page.locator("#lesson-result .charts")).to_be_in_viewport(ratio=1)
    page.locator("#lesson-result .plot").click()
    expect(page.locator(".lesson-why .why")).to_be_visible()
    text, why = (page.locator(part).bounding_box() for part in (".lesson", ".lesson-why .why"))
    assert why["y"] >= text["y"] + text["height"]
    button(page, "Open in Explore").click()
    expect(field(page, "controller.weights.high")).to_have_value("0")
    expect(page.locator("#result-title")).to_have_text("Without energy limits")
    expect(page.locator("#result .verdict")).to_be_visible()


@pytest.mark.parametrize(("width", "scheme"), [(1440, "light"), (390, "dark")])
def test_every_page_fits_and_is_accessible(new_page, dashboard, width, scheme):
    page = open_dashboard(
        new_page(base_url=dashboard.url, viewport={"width": width, "height": 900}, color_scheme=scheme)
    )
    for summary in page.locator(".inputs summary:visible").all():
        summary.click()
    field(page, "battery.soc_min").fill("lots")
    page.locator("#result .plot").click()
    expect(page.locator(".why")).to_be_visible()
    ready = {"Learn": "#lesson-result[data-case]", "Method": ".method mjx-container[display] svg"}
    for link in page.locator(".masthead nav a").all():
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        expect(page.locator(ready.get(link.inner_text(), ".page.shown")).first).to_be_visible()
        assert_fits_sideways(page)
        assert_accessible(page)


def test_the_keyboard_alone_edits_runs_and_plays(page):
    open_dashboard(page)

    def tab_to(selector):
        for _ in range(150):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to('[role=gridcell][col-id="power_kw"]')
    page.keyboard.type("1,25\n")
    tab_to("[data-card=battery] > summary")
    page.keyboard.press("Enter")
    tab_to("#field-battery-capacity_kwh")
    page.keyboard.type("7")
    page.keyboard.press("Control+Enter")
    page.wait_for_function("() => loadsched.explore.view.previous")
    expect(page.locator("#out-of-date")).to_be_empty()
    assert page.evaluate("loadsched.editor.draft.loads[0].power_kw") == "1,25"
    tab_to("[data-act=play]")
    page.keyboard.press("Space")
    expect(button(page, "Pause")).to_be_visible()
    page.keyboard.press("End")
    expect(page.locator(".why")).to_be_visible()
