"""Editing, running and recovering, as a user does them."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from loadsched_core import simulate
from loadsched_core.control.cost import weights_of
from loadsched_core.drafts import scenario_of
from loadsched_core.presets import preset
from loadsched_core.readers import ReadOptions, read_series
from tests.browser.driving import (
    PAPER,
    add_load,
    assert_accessible,
    assert_charts_show,
    button,
    card,
    cell,
    choose,
    downloaded,
    field,
    load_example,
    new_result,
    open_dashboard,
    paste,
    saved_scenario,
    start_new,
    type_in_cell,
    upload,
)

FIXTURES = Path(__file__).parents[1] / "fixtures"
UNCOVERED = """(control) => {
    const { x, y, width, height } = control.getBoundingClientRect();
    return control.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""
NOTE_STALENESS = """() => {
    const notice = document.getElementById("out-of-date");
    new MutationObserver(() => (window.wasStale ||= notice.textContent)).observe(notice, { childList: true });
}"""


@pytest.fixture
def paper(page):
    return open_dashboard(page, PAPER)


def test_edit_upload_run_cancel_and_run_again(paper, shared):
    page, day = paper, shared / "days" / "broken_cloud.csv"
    page.get_by_label("Live").uncheck()
    upload(page, "generation-upload", day.name, day.read_bytes())
    plant = page.locator("#generation-reading").get_by_label("Plant size")
    plant.fill("150")
    plant.press("Enter")
    expect(page.locator("#generation-held")).to_contain_text(day.name)
    expect(page.locator("#out-of-date")).to_have_text("Out of date: press Run.")

    field(page, "controller.horizon").fill("300")  # long enough to outlast a reload
    button(page, "Run").click()
    expect(button(page.locator("#run-job"), "Cancel")).to_be_visible()
    assert button(page, "Save").evaluate(UNCOVERED)
    page.get_by_label("Live").check()
    field(page, "name").fill("Edited meanwhile")
    page.reload()
    expect(page.locator("#run-job")).to_contain_text("Scheduling")
    page.get_by_label("Live").uncheck()
    button(page, "Undo").click()
    button(page.locator("#run-job"), "Cancel").click()
    expect(page.locator(".toolbar")).to_contain_text("cancelled")

    field(page, "controller.horizon").fill("6")
    type_in_cell(page, 0, "power_kw", "45,5", finish=None)  # Run must see a cell that is still open
    with new_result(page):
        button(page, "Run").click()
    series = read_series(day.read_bytes(), day.name, ReadOptions(plant_kw=150)).to_series()
    expected = preset("paper_soc50").with_changes(
        {"loads[0].power_kw": 45.5, "generation": series.model_dump()}
    )
    assert_charts_show(page, simulate(expected))
    expect(page.locator("#out-of-date")).to_be_empty()
    expect(page.locator("#result .xtick").first).to_contain_text(":00")


def test_live_mode_shows_the_latest_edit_and_the_change(paper):
    page = paper
    for capacity in ("5", "7", "2,5"):
        field(page, "battery.capacity_kwh").fill(capacity)
        field(page, "battery.capacity_kwh").press("Enter")
    result = simulate(preset("paper_soc50").with_changes({"battery.capacity_kwh": 2.5}))
    expect(page.locator("[data-figure=soc] b")).to_contain_text(
        f"{result.soc.min() * 100:.0f}–{result.soc.max() * 100:.0f}"
    )
    expect(page.locator("#out-of-date")).to_be_empty()
    expect(page.locator("[data-change=soc]")).to_contain_text("points")
    expect(page.locator("#result .traceprevioussoc")).to_have_count(1)
    assert_charts_show(page, result)
    button(page, "Run").click()  # the same inputs keep what they are compared with
    expect(page.locator("#out-of-date")).to_be_empty()
    expect(page.locator("#result [data-change=soc]")).to_contain_text("points")
    field(page, "controller.weights.empty").fill("1001")
    expect(page.locator("#result [data-change=soc]")).to_have_text("no change")
    page.get_by_label("Previous run").uncheck()
    expect(page.locator("#result .traceprevioussoc")).to_have_count(0)

    slider = page.get_by_role("slider", name="Adjust capacity")
    slider.hover()
    box = slider.bounding_box()
    page.mouse.down()
    for share in (0.7, 0.9):
        with new_result(page):  # while the button is still down
            page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    page.evaluate(NOTE_STALENESS)
    with new_result(page):  # faster than the server answers
        page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2, steps=8)
    page.mouse.up()
    assert not page.evaluate("window.wasStale")
    assert saved_scenario(page).battery.capacity_kwh > 4
    button(page, "Undo").click()
    expect(field(page, "battery.capacity_kwh")).to_have_value("2,5")

    field(page, "choose.weights").get_by_text("Auto").click()
    automatic = weights_of(result.scenario.with_changes({"controller.weights": "auto"}))
    expect(field(page, "controller.weights.low")).to_have_value(f"{automatic.low:.4g}")
    field(page, "controller.weights.power").fill("3")
    own = saved_scenario(page).controller.weights
    assert dict(own) == pytest.approx({**dict(automatic), "power": 3}, rel=1e-3)


def test_invalid_inputs_are_marked_in_place_and_nothing_is_lost(paper):
    page = paper
    field(page, "battery.power_kw").fill("12")
    field(page, "battery.soc_start").fill("150")
    type_in_cell(page, 1, "min_on_s", "soon")
    expect(page.locator("[data-place='battery.soc_start'] .error")).to_contain_text("from 0 % to 100 %")
    expect(field(page, "battery.soc_start")).to_have_attribute("aria-invalid", "true")
    expect(cell(page, 1, "min_on_s")).to_contain_class("invalid")
    expect(page.locator("#load-min_on_s ~ .error")).to_contain_text(
        'Load "Load 2": minimum on time: "soon" is not a duration'
    )
    expect(page.locator("#out-of-date")).to_contain_text("correct “Loads” and 1 more")
    button(page, "Show me").click()
    expect(page.locator("#load-min_on_s")).to_be_focused()

    field(page, "battery.soc_start").fill("40")
    type_in_cell(page, 1, "min_on_s", "10 min")
    button(page.locator(".load-editor"), "Close").click()
    expect(page.locator(".load-table > .error")).to_contain_text("Set the horizon to 11 or more")
    with new_result(page):
        field(page, "controller.horizon").fill("auto")
    expect(page.locator(".invalid")).to_have_count(0)
    changes = {
        "battery.power_kw": 12,
        "battery.soc_start": 0.4,
        "loads[1].min_on_s": 600,
        "controller.horizon": "auto",
    }
    assert saved_scenario(page) == preset("paper_soc50").with_changes(changes)


def test_table_buttons_undo_and_reload(paper):
    page, names = paper, paper.locator('.load-grid [role=gridcell][col-id="name"]')
    cell(page, 1, "name").click()
    button(page, "Duplicate").click()
    add_load(page, "Blank")
    expect(names).to_have_count(5)
    button(page, "Move up").click()
    expect(names).to_have_text(["Load 1", "Load 2", "Load 4", "Load 5", "Load 3"])
    cell(page, 0, "name").click()
    button(page, "Remove").click()
    expect(names).to_have_text(["Load 2", "Load 4", "Load 5", "Load 3"])
    assert [load.power_kw for load in saved_scenario(page).loads] == [25.86, 25.86, 1, 12.22]

    load_example(page, "Paper: start at 100 %")
    expect(field(page, "battery.soc_start")).to_have_value("100")
    button(page, "Undo").click()
    expect(field(page, "battery.soc_start")).to_have_value("50")
    page.keyboard.press("Control+z")
    expect(names).to_have_count(5)
    button(page, "Redo").click()
    expect(names).to_have_count(4)

    edited = saved_scenario(page)
    page.get_by_role("link", name="Method").click()
    page.reload()
    page.get_by_role("link", name="Explore").click()
    expect(page.locator("#result .plot .main-svg").first).to_be_visible()
    expect(names).to_have_count(4)
    assert_charts_show(page, simulate(edited))

    start_new(page, "As in the paper")
    page.reload()
    button(page, f"Go back to “{edited.name}”").click()
    assert saved_scenario(page) == edited
    button(page, "Undo").click()
    expect(card(page, "demand").locator("summary .brief").first).to_have_text("none")
    add_load(page, "Blank")
    expect(cell(page, 2, "name")).to_be_focused()
    for text in ("Pump", "2.4", "", "", "16 min", "10 min"):  # while Live runs each finished cell
        page.keyboard.type(text, delay=40)
        page.keyboard.press("Tab")
    expect(cell(page, 2, "min_off_s")).to_have_text("10 min")
    typed = saved_scenario(page).loads[2]
    assert (typed.name, typed.power_kw, typed.min_on_s, typed.min_off_s) == ("Pump", 2.4, 960, 600)


def test_a_tariff_and_an_appliance_are_typed_into_a_draft_of_the_first_release(page):
    stored = (FIXTURES / "drafts" / "v1-sky.json").read_text(encoding="utf-8")
    page.add_init_script(f"localStorage.setItem('loadsched-draft', {json.dumps(stored)})")
    open_dashboard(page).get_by_label("Live").uncheck()
    before = saved_scenario(page)
    assert before == scenario_of(json.loads(stored))
    expect(field(page, "battery.grid_charging")).to_be_hidden()

    field(page, "choose.grid").get_by_text("Grid", exact=True).click()
    field(page, "grid.import_price").fill("0,30")
    field(page, "grid.import_price").press("Enter")
    choose(field(page, "choose.import_price"), "Timetable")
    periods = field(page, "grid.import_price.periods")
    periods.fill("0.42 5-8pm in summer")
    expect(page.locator("[data-place='grid.import_price.periods'] .error")).to_contain_text(
        'Line 1: "summer"'
    )
    periods.fill("0.42 5-8pm weekdays")
    expect(page.locator("#price-preview .legendtext")).to_have_text(
        ["Import, Mon–Fri", "Import, Sat, Sun", "Export"]
    )

    add_load(page, "Water heater")
    type_in_cell(page, len(before.loads), "daily_min_s", "one run of 4,5 kWh")
    assert_accessible(page)
    periods.fill("0.44 5-8pm weekdays")  # Save must see what was typed a moment ago
    saved = saved_scenario(page)
    peak = {"price": 0.44, "hours": [["17:00", "20:00"]], "days": ["mon", "tue", "wed", "thu", "fri"]}
    assert saved.to_dict()["grid"]["import_price"] == {"otherwise": 0.3, "periods": [peak], "clock": "wall"}
    assert (saved.loads[-1].daily_min_s, saved.loads[-1].min_on_s) == (5400, 5400)
    expect(cell(page, len(before.loads), "daily_min_s")).to_contain_text("one run of 4,5 kWh by 18:00")


def test_a_maximum_that_equals_the_need_follows_it_in_one_step(page):
    open_dashboard(page)
    maximum = page.locator("#load-daily_max_s")
    with new_result(page):
        type_in_cell(page, 0, "daily_min_s", "2 h")
    expect(maximum).to_have_value("2 h")
    button(page, "Undo").click()
    expect(maximum).to_have_value("1 h 30 min")
    page.locator("#load-daily_min_s").clear()
    page.keyboard.type("50 min", delay=200)  # it reports at each key
    expect(maximum).to_have_value("50 min")
    maximum.fill("4 h")
    type_in_cell(page, 0, "daily_min_s", "3 h")
    car = saved_scenario(page).loads[0]
    assert (car.daily_min_s, car.daily_max_s) == (3 * 3600, 4 * 3600)


def test_loads_paste_import_and_export(paper):
    page = paper
    cell(page, 2, "name").click()
    paste(page, "Pump\t1,5\r\n=Fan\t0,75\r\n")
    expect(cell(page, 3, "name")).to_have_text("=Fan")
    pasted = saved_scenario(page)
    assert [(load.name, load.power_kw, load.min_on_s) for load in pasted.loads[2:]] == [
        ("Pump", 1.5, 0),
        ("=Fan", 0.75, 0),
    ]

    name, exported = downloaded(page, button(page, "Export"))
    load_example(page, "Paper: start at 10 %")
    upload(page, "import-loads", name, exported)
    expect(page.locator("#loads-message")).to_contain_text("Imported 4 loads")
    assert saved_scenario(page).loads == pasted.loads


def test_transient_editor(paper):
    page = paper
    cell(page, 2, "name").click()
    expect(page.locator("#transient-preview .scatterlayer .trace")).to_have_count(1)
    expect(page.locator("#load-on")).to_have_value("-0.02")
    button(page, "Motor with inrush").click()
    expect(cell(page, 2, "on")).to_have_text("4× inrush, 5 s")
    page.wait_for_function(
        "() => Math.max(...document.querySelector('#transient-preview .js-plotly-plot').data[0].y) === 48.88"
    )
    assert page.locator("script[src*=plotly]").count() == 1  # Dash's graph has not fetched the whole one
    page.locator("#load-off").fill("-0.05 ± j0.06")
    expect(cell(page, 2, "off")).to_have_text("-0.05 ± j0.06")
    assert saved_scenario(page).loads[2].off.poles == (-0.05 + 0.06j, -0.05 - 0.06j)


def test_scenario_files_open_and_users_text_stays_text(paper):
    page, markup = paper, "<img src=x><b>$a$ %{y}</b>"
    upload(
        page,
        "open-scenario",
        "typo.json",
        json.dumps({"loads": [{"powr_kw": 1}], "generation": {"kw": [0, 1]}}),
    )
    expect(page.locator("#file-message")).to_contain_text('Did you mean "power_kw"?')
    assert saved_scenario(page) == preset("paper_soc50")
    field(page, "name").fill("Moved on")
    expect(page.locator("#file-message")).to_be_empty()

    scenario = preset("paper_soc10").with_changes({"name": markup, "loads[0].name": markup})
    with new_result(page):
        upload(page, "open-scenario", "mine.json", scenario.to_json())
    page.locator("#result .plot").click()
    for place in ("#result-title", "#result .readout.loads", ".reasons", ".load-grid"):
        expect(page.locator(place).first).to_contain_text(markup)
    expect(page.locator("#result .y4tick").first).to_contain_text(markup[:20])
    expect(page.locator("#result .plot .hoverlayer")).to_contain_text(markup)
    expect(page.locator("img")).to_have_count(0)
    assert saved_scenario(page) == scenario


def test_an_edit_that_the_server_never_saw_marks_the_result(page, watch):
    watch.allow("ERR_|Failed to fetch|did not respond|Callback (error|failed)")
    open_dashboard(page).context.set_offline(True)
    field(page, "battery.soc_start").fill("70")
    expect(page.locator("#out-of-date")).to_have_text("Out of date: press Run.")
    with new_result(page):
        page.context.set_offline(False)
