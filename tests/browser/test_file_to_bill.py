"""From files in a browser to the bill on the screen."""

import io
import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from loadsched_core import Scenario
from tests.browser.driving import button, choose, downloaded, field, open_dashboard, saved_scenario, upload
from tests.metered_sites import metered_site, written

SLOTS = {"generation": "sun", "demand": "meter", "import_price": "prices"}


def open_bare_site(page, grid):
    """With no PV, loads, battery or time zone."""
    steps = {"sample_s": "auto", "interval_s": "auto"}
    site = Scenario.from_dict({"name": "Bare", "period": {"days": 1}, "grid": grid, "controller": steps})
    open_dashboard(page).get_by_label("Live").uncheck()
    upload(page, "open-scenario", "site.json", site.to_json())
    expect(field(page, "name")).to_have_value("Bare")
    field(page, "period.days").fill("")
    page.keyboard.press("Enter")


def give(page, slot, content):
    if slot != "generation":
        choose(field(page, f"choose.{slot}"), "File")
    upload(page, f"{slot}-upload", f"{slot}.csv", content)
    expect(page.locator(f"#{slot}-reading .facts")).to_be_visible(timeout=60_000)


def answer(page, slot, option):
    choose(page.locator(f"#{slot}-reading .question button").first, option)
    expect(page.locator(f"#{slot}-held")).to_contain_text(f"{slot}.csv", timeout=60_000)


def whole(page, slot):
    page.locator(f"#{slot}-reading .segmented").get_by_text("Whole file").click()
    expect(page.locator(f"#{slot}-reading .facts")).to_contain_text("all of it", timeout=60_000)


def run(page):
    before = page.get_attribute("#result", "data-run")
    button(page, "Run").click()
    expect(page.locator("#result")).not_to_have_attribute("data-run", before, timeout=120_000)
    return page.locator("#result")


def downloaded_table(page, name):
    page.locator("#result .menu summary").click()
    return downloaded(page, page.locator("#result").get_by_text(name))[1]


def shown(view, figure):
    return float(
        "".join(
            each for each in view.locator(f"[data-figure={figure}] b").inner_text() if each in "0123456789."
        )
    )


@pytest.mark.parametrize("seed", [304, 309])
def test_a_random_site_pays_the_sum_of_its_rows_in_the_devices_zone(new_page, dashboard, seed):
    site = metered_site(seed, clocks=("wall", "offset", "Z", "epoch", "UTC in the heading"))
    page = new_page(base_url=dashboard.url, timezone_id=site.zone)
    open_bare_site(page, site.settings["grid"] | {"demand_per_kw_month": 0})
    for slot, name in SLOTS.items():
        if file := getattr(site, name):
            give(page, slot, file.text)
        if file and slot == "generation":
            whole(page, slot)
    expect(field(page, "time_zone")).to_have_value(site.zone)
    assert shown(run(page), "bill") == pytest.approx(
        site.energy_bill, abs=0.51 if site.energy_bill > 100 else 0.006
    )
    table = pd.read_csv(io.BytesIO(downloaded_table(page, "Time series")), parse_dates=["local_time"])
    assert table.import_kw.max() == pytest.approx(site.peak_kw)
    assert table.local_time.iloc[-1] == (site.rows.index[-1] + site.step).tz_localize(None)


def test_a_years_hourly_file_gives_the_reference_bill(page, shared):
    flat = json.loads((shared / "years" / "bills.json").read_text())["tariffs"]["flat"]
    open_bare_site(page, flat["grid"])
    give(page, "generation", (shared / "years" / "home_hourly.csv").read_bytes())
    whole(page, "generation")
    page.get_by_role("button", name="as base demand").click()
    expect(page.locator("#demand-reading .facts")).to_contain_text("all of it", timeout=60_000)
    assert shown(run(page), "bill") == round(flat["bill_with_pv"])
    months = pd.read_csv(io.BytesIO(downloaded_table(page, "Monthly table")))
    assert months.bill[:12].tolist() == pytest.approx(flat["monthly_with_pv"], abs=0.001)


def test_real_files_of_three_years_and_two_continents_keep_their_energy(new_page, dashboard, shared):
    page = new_page(base_url=dashboard.url, timezone_id="Europe/Berlin")
    open_bare_site(page, {"import_price": 0.3})
    give(page, "generation", (shared / "years" / "measured_2013_15min.csv").read_bytes())
    whole(page, "generation")
    profile = pd.read_csv(shared / "years" / "demand_15min.csv", index_col=0)["H0-A"].rename("Load (kW)")
    give(page, "demand", profile.to_csv())
    give(page, "import_price", (shared / "prices" / "smard_2024_hourly.csv").read_bytes())
    answer(page, "import_price", "Deutschland/Luxemburg [€/MWh] Originalauflösungen")
    expect(field(page, "time_zone")).to_have_value("")  # in Berlin, that sun would rise in the afternoon
    expect(run(page).locator(".map .hm")).to_be_visible()
    months = pd.read_csv(io.BytesIO(downloaded_table(page, "Monthly table")))[:12]
    sun = saved_scenario(page).generation
    assert months.generation_kwh.sum() == pytest.approx(sum(sun.kw[:-1]) / 4)
    measured = pd.read_csv(shared / "years" / "measured_2013_15min.csv").ac_power_w.clip(lower=0)
    assert months.generation_kwh.sum() == pytest.approx(
        measured.sum() / 4000, rel=0.02
    )  # its gaps are filled
    assert months.load_kwh.sum() == pytest.approx(profile.sum() / 4 * 365 / 366, rel=0.005)


def test_a_devices_zone_that_a_later_file_rules_out_leaves_no_trace(new_page, dashboard):
    page = new_page(base_url=dashboard.url, timezone_id="America/New_York")
    open_bare_site(page, {"import_price": 0.3})
    starts, step = pd.date_range("2024-03-20", periods=24 * 20, freq="h", tz="UTC"), pd.Timedelta(hours=1)
    kwh, per_kwh = 0.2 + 3 * (starts.hour == 17), 0.1 + 0.4 * (starts.hour == 17)
    give(page, "demand", written(starts, step, kwh, "Use (kWh)", "Europe/Berlin", "Z", False).text)
    expect(field(page, "time_zone")).to_have_value("America/New_York")
    give(page, "import_price", written(starts, step, per_kwh, "EUR/kWh", "Europe/Berlin", "wall", False).text)
    expect(field(page, "time_zone")).to_have_value("")
    expect(page.locator("#demand-reading .facts")).to_contain_text("(UTC)")
    assert shown(run(page), "bill") == pytest.approx(kwh @ per_kwh, abs=0.006)


def test_a_typed_period_takes_its_own_days_from_a_file_that_was_on_one(page):
    open_bare_site(page, {"import_price": 1})
    starts, step = pd.date_range("2025-01-01", periods=24 * 20, freq="h", tz="UTC"), pd.Timedelta(hours=1)
    rows = [f"{0.1 * each.day * (9 < each.hour < 15):.1f},{each.day}" for each in starts]
    give(
        page,
        "generation",
        written(starts, step, rows, "PV (kWh),Consumption (kW)", "UTC", "wall", False).text,
    )
    page.get_by_role("button", name="as base demand").click()
    expect(page.locator("#demand-held")).to_contain_text(re.compile(r"24\sh"))
    field(page, "period.days").fill("3")
    page.keyboard.press("Tab")
    expect(page.locator("#demand-held")).to_contain_text(re.compile(r"20\sdays"))
    assert shown(run(page), "bill") == (1 + 2 + 3) * (24 - 0.5)
