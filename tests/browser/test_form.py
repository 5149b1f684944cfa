"""A form that stays calm, and keeps what was typed."""

import re
from datetime import datetime

import pytest
from playwright.sync_api import expect

from loadsched_core.presets import PRESETS, YEAR, preset
from loadsched_core.presets.new_sites import SITE_KINDS
from tests.browser.driving import (
    PAPER,
    add_load,
    assert_accessible,
    assert_fits_sideways,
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
    unfold,
    upload,
)
from tests.readers.sunny_day import text
from tests.typing_users import typed_texts

SHOWN = """() => [...document.querySelectorAll("#inputs [data-key]")]
    .filter((control) => control.type !== "radio" || control.checked)
    .map((control) => [control.dataset.key, control.value])"""


def brief(page, name):
    return card(page, name).locator("> summary")


def test_every_example_is_read_without_scrolling_and_shows_no_points(page):
    open_dashboard(page)
    expect(brief(page, "battery")).to_contain_text("8 kWh, 4 kW, charges from the grid")
    expect(cell(page, 0, "daily_min_s")).to_contain_text("1 h 30 min by 07:00")
    expect(brief(page, "weights")).to_contain_text("idle, as each load runs its need and no more")
    expect(page.locator("#inputs .field > [data-key]:visible")).to_have_count(4)  # its name, period and zone
    for name in [each for each in PRESETS[1:8] if each != YEAR]:
        load_example(page, preset(name).name)
        expect(brief(page, "weights")).to_be_in_viewport(ratio=1)
        expect(page.locator(".load-grid")).not_to_contain_text("0:0")
        assert page.locator("#field-controller-weights-high").is_visible() == (name != "business")
    expect(page.locator("#field-controller-weights-low")).to_be_in_viewport(ratio=1)
    expect(page.locator("#inputs .field > [data-key]:visible")).to_have_count(
        5
    )  # the paper's name and weights
    expect(page.locator(".load-grid .ag-header-cell")).to_have_text(
        ["Name", "kW", "On transient", "Off transient", "Min. on", "Min. off"], use_inner_text=True
    )


def test_a_folded_card_counts_what_it_hides_and_opens_for_a_fault(page):
    open_dashboard(page, PAPER)
    field(page, "battery.surge_kw").fill("12")
    expect(brief(page, "battery")).to_contain_text("3.5 kWh, 10 kW, ideal, surge power 12 kW")
    type_in_cell(page, 0, "min_on_s", "2 h")
    expect(page.locator("#load-min_on_s ~ .error")).to_contain_text(
        "Minimum on time is 2 h", ignore_case=True
    )
    button(page, "Undo").click()
    with new_result(page):
        field(page, "controller.interval_s").fill("2 min")
    field(page, "controller.interval_s").fill("1,5 s")
    error = page.locator("[data-place='controller.interval_s'] .error")
    expect(error).to_be_visible()
    button(page, "Undo").click()
    expect(error).to_be_hidden()
    brief(page, "controller").click()
    button(page, "Redo").click()
    expect(error).to_be_visible()
    page.reload()
    expect(page.locator("#field-battery-capacity_kwh")).to_be_visible()


def test_new_asks_for_the_kind_and_brings_nothing_of_an_example(page):
    open_dashboard(page)
    for kind in SITE_KINDS.values():
        start_new(page, kind.title)
        assert saved_scenario(page) == kind.scenario()
    for capacity in ("6", "9"):
        start_new(page, "A home")
        field(page, "battery.capacity_kwh").fill(capacity)
    start_new(page, "A business")
    expect(page.locator(".set-aside li")).to_contain_text(["My home: 9 kWh", "My home: 6 kWh"])


def test_a_table_is_pasted_into_an_empty_site_and_its_notes_go_with_the_fix(page):
    open_dashboard(page)
    start_new(page, "A home")
    page.locator(".no-loads-yet").click()
    paste(page, "Name\tkW\tNeeds a day\tDone by\tAllowed hours\tColour\nPool pump\t1,1\t2\t18:00\t9-5\tblue")
    expect(page.locator("#loads-message")).to_contain_text("Colour")
    expect(page.locator("#load-daily_min_s ~ .error")).to_contain_text("needs a unit")
    expect(page.locator("#load-hours ~ .error")).to_contain_text("two ways")
    assert_accessible(page)
    page.locator("#load-daily_min_s").fill("2 h")
    with new_result(page):
        page.locator("#load-hours").fill("9-5pm")
    expect(page.locator("#loads-message")).to_be_empty()
    expect(cell(page, 0, "daily_min_s")).to_have_text("at least 2 h by 18:00, 9-5pm")
    (pump,) = saved_scenario(page).loads
    assert (pump.power_kw, pump.daily_min_s, pump.hours) == (1.1, 7200, (("09:00", "17:00"),))


def test_the_editor_stays_with_the_row_in_hand_and_a_maximum_with_its_need(page):
    open_dashboard(page)
    type_in_cell(page, 0, "daily_min_s", "2", finish="Tab")
    expect(page.locator(".load-table > .error")).to_have_text(
        re.compile(r'^Load "Car"[^\n]*needs a unit[^\n]*$')
    )
    expect(page.get_by_label("The load to edit")).to_have_value("Water heater")
    type_in_cell(page, 0, "daily_min_s", "2 h by 06:30")
    cell(page, 1, "daily_min_s").click()
    paste(page, "3 h")
    expect(page.locator("#load-daily_max_s")).to_have_value("3 h")
    page.locator("#load-hours").fill("10:00-16:00")
    cell(page, 2, "name").click()  # before the field has reported
    expect(cell(page, 1, "daily_min_s")).to_contain_text("10:00-16:00")
    expect(cell(page, 2, "name")).to_be_focused()
    car, heater, _ = saved_scenario(page).loads
    assert (car.daily_min_s, car.daily_max_s, car.deadline, heater.daily_max_s) == (
        7200,
        7200,
        "06:30",
        10_800,
    )


def test_an_open_cell_survives_a_reload_and_a_fault_does_not_survive_new(page):
    open_dashboard(page)
    choose(field(page, "choose.demand"), "Yearly total")
    field(page, "base_demand_kw.yearly_kwh").fill("-5")
    expect(page.locator(".side")).to_contain_text("Yearly use is -5")  # the message moves the table down
    type_in_cell(page, 1, "power_kw", "2,75", finish=None)
    page.reload()
    expect(cell(page, 1, "power_kw")).to_have_text("2,75")
    expect(page.locator(".side")).to_contain_text("Yearly use is -5")
    start_new(page, "A home")
    expect(page.locator(".side")).not_to_contain_text("-5")


def test_the_currency_follows_the_price_file(page):
    open_dashboard(page).get_by_label("Live").uncheck()
    choose(field(page, "choose.import_price"), "File")
    for heading, currency in (("SEK/kWh", "SEK"), ("price per kWh", ""), ("£/kWh", "£")):
        prices = text(f"time,{heading}", lambda r: f"{r.t},0.3", 60, start=datetime(2026, 4, 1))
        upload(page, "import_price-upload", "prices.csv", prices)
        expect(page.locator("#import_price-held")).to_contain_text(heading)
        expect(field(page, "grid.currency")).to_have_value(currency)
    for form, currency in (("Timetable", "€"), ("File", "£")):
        choose(field(page, "choose.import_price"), form)
        expect(field(page, "grid.currency")).to_have_value(currency)


def test_a_year_of_demand_opens_as_a_year_until_the_sun_has_a_file(page):
    open_dashboard(page).get_by_label("Live").uncheck()
    year = text("time,Consumption (kW)", lambda r: f"{r.t},0.5", 60, 366, start=datetime(2024, 1, 1))
    choose(field(page, "choose.demand"), "File")
    upload(page, "demand-upload", "meter.csv", year)
    expect(field(page, "period.days")).to_have_value("366")
    name, file = downloaded(page, button(page, "Save"))
    with new_result(page):
        upload(page, "open-scenario", name, file)
    expect(page.locator("#result .verdict")).to_contain_text(re.compile("no seasons.*for the year"))
    button(unfold(page, "sun"), "Use an example year").click()
    expect(brief(page, "sun")).to_contain_text("kWp, 1 year, example weather of Greensboro", timeout=60_000)
    expect(field(page, "period.days")).to_have_value("")


def type_everything(page, seed):
    """A field is typed with the switches set so that it shows, and those are then set as drawn."""
    fields, loads = typed_texts(seed)
    switches = {
        key: fields.pop(key) for key in list(fields) if key.startswith("choose.") or key.endswith("kind")
    }
    showing = [
        {},
        {
            "choose.import_price": "timetable",
            "choose.demand": "constant",
            "controller.kind": "rule",
            "forecast.kind": "noisy",
        },
    ]
    for each in showing:
        set_switches(page, each)
        for key in [key for key in fields if field(page, key).is_visible()]:
            control, typed = field(page, key), fields.pop(key)
            control.select_option(typed) if control.evaluate("it => it.matches('select')") else control.fill(
                typed
            )
    assert not fields
    for row in loads:
        add_load(page, "Blank")
        for key, typed in row.items():
            page.locator(f"#load-{key}").fill(typed)
    set_switches(
        page,
        dict(sorted(switches.items(), key=lambda each: each[0] == "choose.grid")),
    )


def set_switches(page, values):
    for key, value in values.items():
        control = field(page, key)
        if control.evaluate("it => it.matches('select')"):
            control.select_option(value)
        else:
            control.locator(f"label:has([value={value}])").click()


def on_screen(page):
    """Every field, and every cell of every load."""
    rows = []
    for row in range(len(page.evaluate("loadsched.editor.draft.loads"))):
        cell(page, row, "power_kw").click()
        rows.append(page.locator(".load-editor input").evaluate_all("all => all.map((each) => each.value)"))
    return page.evaluate(SHOWN), rows


@pytest.mark.parametrize("seed", [3])
def test_what_was_typed_shows_the_same_after_a_reload_a_file_undo_and_a_link(page, new_page, dashboard, seed):
    open_dashboard(page)
    start_new(page, "A home")
    page.get_by_label("Live").uncheck()
    type_everything(page, seed)
    with new_result(page):
        button(page, "Run").click()
    expect(page.locator("#out-of-date")).to_be_empty()
    typed, (name, file) = on_screen(page), downloaded(page, button(page, "Save"))
    button(page.locator(".explore"), "Share").click()
    link = page.locator(".share-dialog a[href*='/r/']").first.get_attribute("href")
    with new_result(page):
        page.reload()
    assert on_screen(page) == typed
    load_example(page, PAPER)
    with new_result(page):
        upload(page, "open-scenario", name, file)
    assert on_screen(page) == typed
    for _ in range(2):
        button(page, "Undo").click()
    expect(page.locator("#out-of-date")).to_be_empty()
    assert on_screen(page) == typed

    reader = new_page(base_url=dashboard.url)
    reader.goto(f"/?open={link.rpartition('/')[2]}")
    expect(reader.locator("#result-title")).to_have_text(page.locator("#result-title").inner_text())
    assert on_screen(reader) == typed


def test_a_load_is_edited_by_keyboard_on_a_phone(new_page, dashboard):
    page = open_dashboard(new_page(base_url=dashboard.url, viewport={"width": 390, "height": 844}))
    brief(page, "battery").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(page.locator("#field-battery-capacity_kwh")).to_be_focused()
    cell(page, 1, "name").click()
    page.keyboard.press("ArrowDown")
    expect(page.get_by_label("The load to edit")).to_have_value("Dishwasher")
    page.get_by_label("The load to edit").press("Home")
    expect(page.locator("#load-deadline")).to_have_value("07:00")
    page.keyboard.press("End")
    page.locator("#load-days").fill("weekdays")
    assert_fits_sideways(page)
    assert_accessible(page)
    page.keyboard.press("Escape")
    expect(page.locator(".load-editor")).to_be_hidden()
    expect(cell(page, 2, "daily_min_s")).to_contain_text("1 h 30 min, weekdays")
