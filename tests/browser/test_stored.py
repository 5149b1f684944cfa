"""All that a release left in a browser's local storage, opened on a server that has since lost its files."""

import gzip
import json

import pytest
from playwright.sync_api import expect

from server.drafts import scenario_of
from tests.browser.driving import button, field, open_dashboard, saved_scenario
from tests.conftest import ROOT

STORAGES = sorted((ROOT / "tests" / "fixtures" / "browsers").glob("*.json.gz"))


@pytest.mark.parametrize("path", STORAGES, ids=lambda path: path.name)
def test_the_draft_its_undo_and_what_was_kept_come_back(page, path):
    texts = json.loads(gzip.decompress(path.read_bytes()))
    stored = {key.removeprefix("loadsched-"): json.loads(text) for key, text in texts.items()}
    page.add_init_script(f"Object.assign(localStorage, {json.dumps(texts)})")
    open_dashboard(page)
    expect(page.locator("html")).to_have_attribute("data-theme", stored["theme"])
    yearly_kwh = stored["draft"]["series"]["demand"]["standard"]["texts"]["yearly_kwh"]
    expect(field(page, "base_demand_kw.yearly_kwh")).to_have_value(yearly_kwh)
    total = {"yearly_kwh": float(yearly_kwh.replace(",", ""))}
    assert saved_scenario(page) == scenario_of(stored["draft"]).with_changes({"base_demand_kw": total})
    expect(page.locator(".set-aside")).to_contain_text(stored["set-aside"]["drafts"][0]["fields"]["name"])

    button(page, "Undo").click()
    before = stored["history"]["past"][-1]["fields"]
    expect(field(page, "battery.capacity_kwh")).to_have_value(before["battery.capacity_kwh"])

    page.get_by_role("link", name="Compare", exact=True).click()
    expect(page.get_by_label("Name of the kept run")).to_have_value(stored["kept"][0]["name"])
    for name, title, key in (("sweep", "Sweep", "x_count"), ("size", "Battery size", "capacity_to")):
        page.get_by_role("link", name=title, exact=True).click()
        expect(page.locator(f"#{name}-{key}")).to_have_value(stored[name]["asked"]["settings"][key])
    button(page, "Links").click()
    expect(page.locator(f"a[href$='/r/{stored['links'][0]['id']}']")).to_be_visible()
