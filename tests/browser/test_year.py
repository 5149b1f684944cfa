"""A long run: from the whole of it to one day and back, in the dashboard and in a report."""

from playwright.sync_api import expect

from loadsched_core import simulate
from loadsched_core.reporting.pages.frozen import FrozenRun
from loadsched_core.reporting.pages.page import report_html
from tests.browser.driving import (
    assert_accessible,
    assert_fits_sideways,
    button,
    downloaded,
    new_result,
    open_dashboard,
    upload,
)
from tests.reporting.sites import house, with_heater

# The clock goes forward on 29 March.
SPRING = with_heater(house(90, "2026-02-01", import_price=0.3)).with_changes({"time_zone": "Europe/Berlin"})


def click_day(view, day):
    cells = view.locator(".map .nsewdrag")
    cells.click(position={"x": cells.bounding_box()["width"] * (day + 0.5) / 91, "y": 40}, force=True)


def test_a_day_opens_from_the_map_and_explains_itself_on_the_local_clock(page):
    view = open_dashboard(page).locator("#result")
    with new_result(page):
        upload(page, "open-scenario", "spring.json", SPRING.to_json())
    expect(view.locator(".transport")).to_be_hidden()
    button(view, "Heater").click()
    expect(view.locator(".scale")).to_contain_text("2 kW")

    click_day(view, 69)
    expect(view.locator(".day-name")).to_have_text("Saturday 11 Apr 2026")
    expect(view.get_by_label("What each load did")).to_be_hidden()  # it is of the whole run
    page.keyboard.press("n")
    expect(view.locator(".day-name")).to_have_text("Sunday 12 Apr 2026")
    view.locator(".traceruns0 .js-fill").click(force=True, position={"x": 5, "y": 3})
    expect(view.locator(".clock")).to_have_text("20:00")
    expect(view.locator("[data-curve=import]")).to_have_text("3.00 kW")
    expect(page.locator(".why h2")).to_contain_text("12 Apr, 20:00")
    expect(view.locator("[data-plan=dayPlan]")).to_be_visible()
    expect(page.locator(".intentions")).to_contain_text("Heater runs until 22:00")
    assert view.locator(".plot").evaluate("plot => plot.layout.xaxis.range[0]").startswith("2026-04-12 00:00")
    assert page.request.get(f"/runs/{view.get_attribute('data-run')}/days/91").status == 404

    button(view, "Whole run").click()
    expect(page.locator(".why")).to_be_hidden()
    expect(view.locator(".map .hm")).to_be_visible()


def test_a_report_opens_its_days_on_a_phone_with_no_server(new_page, tmp_path):
    report = tmp_path / "report.html"
    report.write_text(report_html(FrozenRun.of(simulate(SPRING.with_changes({"grid": "none"})))), "utf-8")
    page = new_page(viewport={"width": 390, "height": 844})
    page.goto(report.as_uri())
    expect(page.locator(".map .hm")).to_be_visible()
    assert_accessible(page)
    assert_fits_sideways(page)
    page.locator(".menu summary").click()
    _, table = downloaded(page, page.get_by_text("Monthly table"))
    assert table.splitlines()[1].startswith(b"2026-02,1,336,784,")  # 28 days of 12 and of 28 kWh

    page.get_by_label("Open a day", exact=True).fill("2026-03-29")
    expect(page.locator(".day-summary")).to_contain_text("demand 27 kWh")  # it has 23 hours
    assert_fits_sideways(page)
    button(page, "Next decision").click()
    expect(page.locator(".plan-limit")).to_be_hidden()
    page.get_by_label("Open a day", exact=True).fill("2026-04-20")
    expect(page.locator(".day-name")).to_contain_text("20 Apr")
    button(page, "Next decision").click()
    expect(page.locator(".plan-limit")).to_contain_text("first 1,500 decisions")
    page.locator(".findings button").first.click()
    expect(page.locator(".day-name")).to_have_text("Sunday 1 Feb 2026")
    expect(page.locator(".clock")).to_have_text("20:00")
    expect(page.locator(".plot .tracefailed .point")).to_have_count(1)
