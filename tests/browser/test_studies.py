"""The study pages, and what is shared from them."""

import io

import pandas as pd
from playwright.sync_api import expect

from loadsched_core import simulate
from loadsched_core.studies import best_split, size_battery, sweep
from tests.browser.driving import (
    assert_accessible,
    assert_fits_sideways,
    button,
    cell,
    choose,
    downloaded,
    field,
    new_result,
    open_dashboard,
    saved_scenario,
    type_in_cell,
    upload,
)
from tests.studies.sites import PUMPS, SMALL, TARIFF_HOME

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}


def open_small_site(page):
    open_dashboard(page)
    with new_result(page):
        upload(page, "open-scenario", "site.json", SMALL.to_json())


def go_to(page, title):
    page.get_by_role("navigation", name="Pages").get_by_role("link", name=title).click()
    return page.locator(".page.shown")


def ask(scope, question):
    """Presses a study's button, and waits for its view."""
    view = scope.locator(".study:not(.interim)")
    before = view.get_attribute("data-shown")
    button(scope, question).click()
    expect(scope.locator(f'.study[data-shown]:not([data-shown="{before}"])')).to_be_visible(timeout=60_000)
    return view


def shared_link(page, scope):
    button(scope, "Share").click()
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("listitem").first).to_contain_text(
        scope.get_by_role("heading", level=1).inner_text()
    )
    url = dialog.get_by_role("link", name="/r/").first.inner_text()
    button(dialog, "Close").click()
    return url


def assert_prints_whole(page, columns):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(page.locator(".study thead th:not(:first-child):visible")).to_have_count(columns)
    widths = page.locator(".study .table:visible").evaluate_all(
        "all => all.map((it) => it.getBoundingClientRect().width)"
    )
    assert max(widths) <= 680
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")


def test_runs_are_kept_compared_and_shared(page, new_page):
    open_small_site(page)
    button(page, "Keep for comparison").click()
    expect(button(page, "✓ Kept for comparison")).to_be_visible()
    compare = go_to(page, "Compare")
    expect(compare.locator("[data-question=kept]")).to_contain_text("Tick two runs")
    compare.get_by_label("Name of the kept run").fill("As <b>built</b>")
    with new_result(page):
        field(page, "battery.capacity_kwh").fill("0.05")
    expect(compare.locator("[data-question=kept]")).to_contain_text("2 runs")
    view = ask(compare, "Compare the ticked runs")
    expect(view.get_by_role("region", name="Inputs that differ").locator("tbody")).to_have_text(
        "Capacity 0.2 kWh 0.05 kWh", use_inner_text=True
    )
    verdict = view.locator(".verdict").inner_text()
    assert verdict.startswith("“Capacity 0.05 kWh” ") and "“As <b>built</b>”" in view.inner_text()
    socs = view.locator(".study-chart").evaluate(
        "(plot) => plot.data.filter((t) => t.yaxis === 'y2').map((t) => t.y)"
    )
    for drawn, capacity_kwh in zip(socs, (0.2, 0.05), strict=True):
        soc = simulate(SMALL.with_changes({"battery.capacity_kwh": capacity_kwh})).soc
        assert abs(drawn - soc * 100).max() < 0.01

    page.reload()
    expect(compare.get_by_label("Name of the kept run")).to_have_value("As <b>built</b>")
    expect(view.locator(".verdict")).to_have_text(verdict)
    url = shared_link(page, compare)
    expect(compare.locator(".stale")).to_have_count(0)
    with new_result(page):
        button(view, "As <b>built</b>").click()
    expect(go_to(page, "Compare").get_by_label("Name of the kept run")).to_have_count(2)
    expect(compare.locator("[data-question=kept]")).to_contain_text("2 runs")
    expect(compare.locator(".stale")).to_have_count(0)
    compare.get_by_label("Compare Capacity 0.05 kWh").uncheck()
    expect(compare.locator(".stale")).to_contain_text("Out of date")

    expect(ask(compare, "Is MPC worth it?")).to_contain_text("best-tuned rule")
    compare.get_by_label("Forecasts").fill("4")
    expect(ask(compare, "What if the forecast is wrong?")).to_contain_text("one of 4 forecasts")

    reader = new_page(**PHONE)
    reader.goto(url)
    expect(reader.locator(".verdict")).to_have_text(verdict)
    expect(reader.locator(".study-chart .main-svg").first).to_be_visible()
    assert_fits_sideways(reader)
    assert_accessible(reader)
    reader.get_by_role("link", name="Open a copy to edit").click()
    expect(reader.get_by_label("Name of the kept run")).to_have_count(2)
    expect(reader.locator(".page.shown .verdict")).to_have_text(verdict)
    expect(reader.locator(".page.shown .cost").first).to_contain_text("2 runs")
    expect(reader.locator(".page.shown .stale")).to_have_count(0)
    expect(ask(reader.locator(".page.shown"), "Compare the ticked runs").locator(".verdict")).to_have_text(
        verdict
    )
    assert_fits_sideways(reader)


def test_a_sweep_and_a_sizing_lead_to_their_runs(page, new_page, tmp_path):
    open_small_site(page)
    scope = go_to(page, "Sweep")
    choose(page.locator("#sweep-y"), "Horizon")
    page.fill("#sweep-x_count", "2000")
    expect(scope.locator(".cost")).to_contain_text("the limit is 2,500")
    for key, text in {"x_count": "2", "x_from": "0,1", "y_from": "3", "y_to": "6", "y_count": "2"}.items():
        page.fill(f"#sweep-{key}", text)
    view = ask(scope, "Start the sweep")
    expect(view).to_contain_text("2 points could not run")
    view.get_by_label("Show").select_option("Spilled")
    expect(view.locator(".verdict")).to_contain_text("Spilled is lowest")
    expected = sweep(SMALL, {"battery.capacity_kwh": [0.1, 0.5], "controller.horizon": [3, 6]})
    view.locator(".menu summary").click()
    table = pd.read_csv(io.BytesIO(downloaded(page, view.get_by_text("Table (CSV)"))[1]))
    pd.testing.assert_series_equal(table.spilled_kwh, expected.to_frame().spilled_kwh)
    view.locator(".menu summary").click()
    url = shared_link(page, scope)
    assert "Spilled is lowest" in page.request.get(url).text().partition("<script")[0]
    assert_prints_whole(page, columns=len(view.locator(".figure-choice option").all()))
    reader = new_page(**PHONE)
    reader.goto(url)
    expect(reader.locator(".study-chart .main-svg").first).to_be_visible()
    assert_fits_sideways(reader)
    assert_prints_whole(reader, columns=len(view.locator(".figure-choice option").all()))
    page.goto(url)
    page.get_by_role("link", name="Open a copy to edit").click()
    expect(page.locator("#sweep-y")).to_contain_text("Horizon")
    expect(scope.locator(".cost")).to_contain_text("4 runs")
    expect(scope.locator(".study[data-shown] .verdict")).to_contain_text("Spilled is lowest")
    expect(scope.locator(".stale")).to_have_count(0)

    area = view.locator(".nsewdrag").bounding_box()
    with new_result(page):
        page.mouse.click(area["x"] + 0.75 * area["width"], area["y"] + 0.25 * area["height"], delay=100)
    expect(page.locator("#result")).to_be_visible()
    assert saved_scenario(page) == expected.scenario_at(3).with_changes({"name": SMALL.name})
    expect(page.locator("#result-origin")).to_contain_text("Horizon 6")
    with new_result(page):
        button(page, "Undo").click()
    assert saved_scenario(page) == SMALL

    scope = go_to(page, "Battery size")
    expect(scope.locator(".cost")).to_contain_text(" runs, ")
    expect(page.locator("#run")).to_be_hidden()
    view, best = ask(scope, "Find the smallest battery"), size_battery(SMALL).recommended
    expect(view.locator(".verdict")).to_contain_text(f"a battery of {best.name} is the smallest")
    url = shared_link(page, scope)
    with new_result(page):
        view.get_by_role("button", name="recommended").press("Enter")
    battery = saved_scenario(page).battery
    assert (battery.capacity_kwh, battery.power_kw, battery.soc_start) == (
        best.capacity_kwh,
        best.power_kw,
        best.soc_start,
    )
    expect(go_to(page, "Battery size").locator(".stale")).to_have_count(0)
    field(page, "battery.soc_min").fill("30")
    expect(scope.locator(".stale")).to_contain_text("Out of date")

    (tmp_path / "report.html").write_bytes(page.request.get(f"{url}/files/report.html").body())
    offline = new_page(offline=True, **PHONE)
    offline.goto((tmp_path / "report.html").as_uri())
    expect(offline.locator(".verdict")).to_have_text(view.locator(".verdict").inner_text())
    expect(offline.locator(".study-chart .main-svg").first).to_be_visible()
    expect(offline.locator(".settings dt:text-is('Capacity') + dd")).to_have_text("varied")
    assert_fits_sideways(offline)
    assert_accessible(offline)


def test_an_off_grid_sizing_has_its_own_words_prints_whole_and_leads_to_a_year(page, new_page):
    open_dashboard(page)
    with new_result(page):
        site = PUMPS.with_changes({"generation": {"sky": {"peak_kw": 10}}})
        upload(page, "open-scenario", "farm.json", site.to_json())
    page.get_by_label("Live").uncheck()
    scope = go_to(page, "Battery size")
    expect(scope.get_by_label("Blackouts at most")).to_have_attribute("placeholder", "0")
    page.fill("#size-power_from", "0.01")
    expect(ask(scope, "Find the smallest battery").get_by_text("There is no base demand")).to_be_visible()
    paper = new_page(viewport={"width": 680, "height": 900})
    paper.goto(shared_link(page, scope))
    expect(paper.locator(".figures + .caution")).to_contain_text("in the dark")
    expect(paper.get_by_text("There is no base demand")).to_be_hidden()
    paper.emulate_media(media="print")
    assert paper.locator(".map thead th").count() > 12
    assert paper.locator(".map").evaluate("map => map.offsetWidth <= map.parentElement.clientWidth")

    button(scope, "Use example weather").click()
    expect(page.locator("#generation-held")).to_contain_text("12 kWp", timeout=60_000)
    expect(scope.locator(".year-offer")).to_be_hidden()
    page.locator("#generation-reading").get_by_text("One day").click()
    button(scope, "Use the whole file").click()
    expect(scope.locator(".year-offer")).to_be_hidden()


def test_a_sizing_for_value_shows_its_way_and_a_split_opens_its_run(page):
    open_dashboard(page)
    with new_result(page):
        upload(page, "open-scenario", "home.json", TARIFF_HOME.to_json())
    scope = go_to(page, "Battery size")
    expect(page.locator("#size-shortfall")).to_be_hidden()
    for key in ("capacity_from", "capacity_to", "power_from", "power_to"):
        page.fill(f"#size-{key}", "2")
    view, best = ask(scope, "Find the best value"), size_battery(TARIFF_HOME, [2], [2]).recommended
    expect(view.locator(".verdict")).to_contain_text(f"saves €{best.saving:.0f} a year")
    expect(view.locator(".study-chart.js-plotly-plot")).to_have_count(2)
    assert_accessible(page)
    for key in ("pv_from", "pv_to"):
        page.fill(f"#size-{key}", "4")
    verdict = ask(scope, "Find the best value").locator(".verdict").inner_text()
    view.get_by_text("Every size").click()
    with new_result(page):
        view.get_by_role("button", name="No PV").last.click()
    expect(go_to(page, "Battery size").locator(".cost")).to_contain_text("with the sun from before")
    page.fill("#size-pv_from", "3.9")
    expect(ask(scope, "Find the best value").locator(".verdict")).to_have_text(verdict)
    expect(scope.locator(".stale")).to_have_count(0)

    months = {"generation": {"sky": {"peak_kw": 4, "days": 120}}, "forecast.kind": "persistence"}
    upload(page, "open-scenario", "long.json", TARIFF_HOME.with_changes(months).to_json())
    expect(scope.locator(".stale")).to_be_visible()
    expect(page.locator("#size-power_to")).to_have_value("")  # that range was for the other site
    page.fill("#size-pv_from", "1")
    button(scope, "Find the best value").click()
    expect(scope.locator(".interim .verdict")).to_contain_text("After ")
    page.reload()
    expect(scope.locator(".interim .verdict")).to_contain_text("After ")
    expect(page.locator("#size-pv_from")).to_have_value("1")
    button(scope, "Cancel").click()
    expect(scope.locator(".job-message")).to_contain_text("cancelled")
    expect(scope.locator(".interim .main-svg").first).to_be_visible()
    expect(view).to_be_hidden()

    with new_result(page):
        upload(page, "open-scenario", "site.json", SMALL.to_json())
    scope = go_to(page, "Best split")
    choose(page.locator("#split-like"), "Fan")
    page.fill("#split-loads", "2")
    view = ask(scope, "Find the best sizes")
    with new_result(page):
        button(view, "2 units").click()
    assert saved_scenario(page).loads == best_split(SMALL, 2, "Fan").scenario_at(1).loads
    expect(go_to(page, "Best split").locator(".cost")).to_contain_text("2 runs")
    expect(scope.locator(".stale")).to_have_count(0)
    button(page, "Undo").click()
    expect(page.locator("#split-like")).to_contain_text("Fan")

    go_to(page, "Sweep")
    varied = page.locator("#sweep-x")
    choose(varied, "Fan: power")
    page.fill("#sweep-x_to", "7")
    cell(page, 1, "name").click()
    page.click("#raise-load")
    type_in_cell(page, 0, "name", "Blower")
    expect(varied).to_contain_text("Blower: power")
    page.click("#remove-load")
    expect(varied).to_contain_text("Battery capacity")
    expect(page.locator("#sweep-x_to")).to_have_value("")
    button(page, "Undo").click()
    expect(varied).to_contain_text("Blower: power")
    expect(page.locator("#sweep-x_to")).to_have_value("7")
