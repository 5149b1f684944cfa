"""Uploading a series, and correcting how it was understood."""

import functools
import re
from datetime import datetime

import numpy as np
import pytest
from playwright.sync_api import expect

from loadsched_core.presets import preset
from loadsched_core.readers import MAX_BYTES
from loadsched_core.readers.weather.example import example_weather
from tests.browser.driving import (
    PAPER,
    button,
    choose,
    downloaded,
    field,
    new_result,
    open_dashboard,
    plotted,
    saved_scenario,
    start_new,
    unfold,
    upload,
)
from tests.readers.sunny_day import text
from tests.readers.test_home_exports import history

PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(200)
BELL = np.maximum(0, np.sin((np.arange(24) - 6) / 12 * np.pi))


def three_days(heading):
    rows = (
        f"{day}.06.2026 {hour:02}:00;{BELL[hour] * day * 1000:.0f};7"
        for day in (14, 15, 16)
        for hour in range(24)
    )
    return "\n".join([f"Zeit;{heading};Temperatur", *rows])


def option(page, name):
    return page.locator(f"#generation-reading [id*='\"{name}\"']:is(button, input)")


@pytest.fixture
def paper(page):
    return open_dashboard(page, PAPER)


def test_a_file_is_explained_corrected_and_remembered(paper):
    page = paper
    with new_result(page):
        upload(page, "generation-upload", "anlage.csv", three_days("PV-Leistung [W]"))
    expect(page.locator("#generation-reading .facts")).to_contain_text("PV-Leistung [W]")
    expect(page.locator("#generation-reading .scatterlayer .trace")).to_have_count(1)
    assert saved_scenario(page).generation.duration_s <= 86_400

    with new_result(page):
        choose(option(page, "first_day"), "16 Jun 2026")
    generation = saved_scenario(page).generation
    assert (generation.start.day, max(generation.kw)) == (16, pytest.approx(16, rel=0.02))

    page.reload()
    expect(option(page, "first_day")).to_contain_text("16 Jun 2026")
    expect(page.locator("#result[data-run]")).to_be_visible()
    with new_result(page):
        option(page, "peak_kw").fill("80,5")
        option(page, "peak_kw").press("Enter")
    assert max(saved_scenario(page).generation.kw) == pytest.approx(80.5)

    button(page, "Undo").click()
    expect(option(page, "peak_kw")).to_have_value("")
    assert saved_scenario(page).generation == generation


def test_pasted_values_wait_for_their_answers(paper):
    page = paper
    unfold(page, "sun").get_by_text("Paste values, or get a template").click()
    page.locator("#generation-pasted").fill("kW\n0\n20,5\n61\n20\n0")
    page.locator("#generation-read-pasted").click()
    expect(page.locator("#generation-reading .question")).to_contain_text("Step")
    assert saved_scenario(page) == preset("paper_soc50")
    with new_result(page):
        option(page, "step_s").fill("30 min")
        option(page, "step_s").press("Enter")
    assert max(saved_scenario(page).generation.kw) == pytest.approx(61)

    name, template = downloaded(page, page.locator("#generation-template"))
    with new_result(page):
        upload(page, "generation-upload", name, template)
    expect(page.locator("#generation-held")).to_contain_text(name)


def test_a_second_column_serves_as_the_forecast(paper):
    page = paper
    rows = (
        f"2026-06-{day} {hour:02}:00,{BELL[hour] * 90:.1f},{BELL[hour] * 60:.1f}"
        for day in (14, 15)
        for hour in range(24)
    )
    with new_result(page):
        upload(
            page, "generation-upload", "both.csv", "\n".join(["time,PV measured (kW),Expected (kW)", *rows])
        )
    choose(field(page, "forecast.kind"), "A second series")
    expect(page.locator("[data-place='series.forecast'] > .error")).to_contain_text("waits for a file")
    with new_result(page):
        page.locator("#forecast-same-file").click()
    with new_result(page):
        choose(page.locator("#forecast-reading button[id*='\"column\"']"), "Expected (kW)")
    assert (plotted(page, "sun")[1].max(), plotted(page, "forecast")[1].max()) == pytest.approx(
        (90, 60), rel=0.02
    )
    scenario = saved_scenario(page)
    assert scenario.forecast.series.start == scenario.generation.start


def test_a_homes_demand_follows_the_suns_days_and_clock(new_page, dashboard):
    page = new_page(base_url=dashboard.url, timezone_id="Europe/Berlin")

    def used():
        scenario = saved_scenario(page)
        series = scenario.generation, scenario.base_demand_kw
        return {(each.start.isoformat(), each.duration_s / 3600) for each in series}

    open_dashboard(page)
    with new_result(page):
        upload(page, "generation-upload", "history.csv", history([1000, 3000, 6000, 5000, 2000]))
    offer = page.get_by_role("button", name="as base demand")
    offer.click()
    question = page.locator("#demand-reading .question")
    expect(question).to_be_in_viewport()
    with new_result(page):
        choose(question.locator("button").first, "W")
    expect(offer).to_be_hidden()
    expect(field(page, "time_zone")).to_have_value("Europe/Berlin")
    assert used() == {("2026-06-16T00:00:00+02:00", 24)}

    with new_result(page):
        choose(option(page, "last_day"), "18 Jun 2026")
    for step, hours in (("Undo", 24), ("Redo", 72)):
        with new_result(page):
            button(page, step).click()
        assert used() == {("2026-06-16T00:00:00+02:00", hours)}
    field(page, "time_zone").fill("Europe/London")
    page.keyboard.press("Tab")
    for slot in ("generation", "demand"):
        expect(page.locator(f"#{slot}-reading .facts")).to_contain_text("UTC+01:00")
    assert used() == {("2026-06-16T00:00:00+01:00", 72)}

    renamed = saved_scenario(page).with_changes({"name": "Saved"})
    upload(page, "open-scenario", "saved.json", renamed.to_json())  # the same series without their file
    expect(field(page, "name")).to_have_value("Saved")
    expect(page.locator("#generation-reading .facts")).to_contain_text("2026-06-16 to 2026-06-18")


def test_a_year_of_sun_demand_and_prices_is_set_up_and_a_day_picked_from_it(page):
    open_dashboard(page)
    page.get_by_label("Live").uncheck()
    button(unfold(page, "sun"), "Use an example year").click()
    choose(field(page, "choose.demand"), "Yearly total")
    page.get_by_label("Yearly use").fill("4,000")
    field(page, "choose.grid").get_by_text("Grid", exact=True).click()
    choose(field(page, "choose.import_price"), "File")
    expect(page.get_by_text("Waiting for a file, or an answer about it: “Import price”")).to_be_visible()
    prices = text("time,price", lambda r: f"{r.t},{r.t.hour - 3}", 60, 9, start=datetime(2025, 6, 28))
    feed_in = text("time,ct/kWh", lambda r: f"{r.t},{r.t.hour}", 60, 9, start=datetime(2025, 6, 28))
    upload(page, "import_price-upload", "spot.csv", prices)
    choose(page.locator("#import_price-reading .question button").first, "per MWh")
    expect(page.locator("#import_price-reading")).to_contain_text("a market's prices")
    choose(field(page, "choose.export_price"), "File")
    upload(page, "export_price-upload", "feed-in.csv", feed_in)
    expect(page.locator("#export_price-held")).to_contain_text("feed-in.csv")
    expect(page.locator("#generation-reading")).to_contain_text("PVGIS", timeout=60_000)

    preview = page.locator("#generation-reading .nsewdrag")
    preview.hover()
    preview.click()
    expect(page.locator("#generation-held")).to_contain_text("Jul 2025")
    scenario = saved_scenario(page)
    assert (scenario.duration_s, scenario.base_demand_kw.yearly_kwh, scenario.generation.example) == (
        86_400,
        4000,
        True,
    )
    assert scenario.grid.import_price.per_kwh == pytest.approx(np.tile(np.arange(-3, 21) / 1000, 9))
    assert scenario.grid.export_price.per_kwh == pytest.approx(np.tile(np.arange(24) / 100, 9))


def test_a_demand_that_is_read_while_the_suns_days_change_ends_on_the_new_days(page):
    open_dashboard(page)
    rows = text("time,PV (kW),Consumption (kW)", lambda r: f"{r.t},{BELL[r.t.hour]},0.5", 60, 4)
    with new_result(page):
        upload(page, "generation-upload", "home.csv", rows)
    controls = [page.get_by_label("Whole file, 4 days"), page.get_by_role("button", name="as base demand")]
    page.evaluate("(both) => both.forEach((it) => it.click())", [each.element_handle() for each in controls])
    for slot in ("generation", "demand"):
        expect(page.locator(f"#{slot}-held")).to_contain_text(re.compile(r"home.csv.*: (4\sdays|9\d\sh)"))


def test_with_no_pv_a_meters_year_sets_the_period(page):
    open_dashboard(page)
    page.get_by_label("Live").uncheck()
    unfold(page, "demand")
    year = text("time,Consumption (kW)", lambda r: f"{r.t},0.5", 60, 366, start=datetime(2024, 1, 1))
    upload(page, "demand-upload", "meter.csv", year)
    offer = button(page.locator("#demand-reading"), "A year with no PV")
    offer.click()
    expect(page.locator("#demand-held")).to_contain_text(re.compile(r"1\syear"))
    expect(offer).to_be_hidden()
    site = saved_scenario(page)
    assert (site.generation, site.calendar.origin, site.duration_s) == (
        None,
        datetime(2024, 1, 1),
        366 * 86_400,
    )
    upload(page, "demand-upload", "three.csv", three_days("Verbrauch (W)"))
    expect(page.locator("#demand-held")).to_contain_text("three.csv")
    assert saved_scenario(page).duration_s == 3 * 86_400


def test_a_meter_file_dropped_on_the_sun_moves_to_the_demand(page):
    open_dashboard(page)
    upload(page, "generation-upload", "meter.csv", three_days("Verbrauch (W)"))
    button(page, "This looks like consumption: move it to base demand").click()
    expect(page.locator("#demand-held")).to_contain_text("meter.csv")
    expect(page.locator("#generation-reading")).to_be_empty()
    scenario = saved_scenario(page)
    assert scenario.generation.sky and "meter.csv" in scenario.base_demand_kw.source


def test_a_year_of_weather_is_asked_for_its_tilt_and_a_plant_of_zero_is_no_pv(page):
    open_dashboard(page)
    page.get_by_label("Live").uncheck()
    upload(page, "generation-upload", "tmy.csv", example_weather())
    asked = page.locator("#generation-reading .question")
    expect(asked).to_contain_text(["Plant size", "Tilt"], timeout=60_000)
    option(page, "plant_kw").fill("6")
    page.keyboard.press("Tab")
    page.keyboard.type("25", delay=700)  # at a pace at which the panel could be redrawn in between
    page.keyboard.press("Enter")
    expect(page.locator("#generation-held")).to_contain_text("at 25° facing 180°, 6 kWp", timeout=60_000)
    expect(asked).to_have_count(0)

    option(page, "plant_kw").fill("-1")
    page.keyboard.press("Enter")
    refusal = page.locator("#read-generation-job-message")
    expect(refusal).to_have_text(re.compile("^Plant size"))
    page.get_by_role("link", name="Battery size").click()
    expect(button(page, "Find the best value")).to_be_visible()
    expect(refusal).not_to_be_empty()  # for its value is still in the field
    option(page, "plant_kw").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_label("No PV")).to_be_checked()
    expect(field(page, "period.days")).to_have_value("365")
    expect(refusal).to_be_empty()


def test_refused_files_leave_the_scenario_alone(paper, tmp_path):
    page = paper
    upload(page, "generation-upload", "photo.csv", PICTURE)
    expect(page.locator("#read-generation-job-message")).not_to_be_empty()
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(MAX_BYTES + 1)
    page.locator("#generation-upload input[type=file]").set_input_files(huge.name)
    expect(page.locator("#generation-message")).to_contain_text("the limit is 50 MB")
    assert saved_scenario(page) == preset("paper_soc50")


def test_a_files_error_lasts_until_the_user_moves_on(page):
    open_dashboard(page)
    areas = {
        "generation-upload": page.locator("#read-generation-job-message"),
        "import-loads": page.locator("#loads-message"),
        "open-scenario": page.locator("#file-message"),
    }
    edit = functools.partial(field(page, "battery.soc_start").fill, "61")
    for move_on in (edit, page.get_by_role("link", name="Compare").click, lambda: start_new(page, "A home")):
        for control, area in areas.items():
            upload(page, control, "photo.csv", PICTURE)
            expect(area).not_to_be_empty()
        move_on()
        for area in areas.values():
            expect(area).to_be_empty()
