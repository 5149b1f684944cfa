"""Links and reports, as their author and their reader meet them."""

from playwright.sync_api import expect

from loadsched_core import simulate
from loadsched_core.presets import preset
from server.backend import open_backend
from server.settings import Settings
from server.storage.contracts import NOBODY
from tests.browser.driving import (
    assert_accessible,
    assert_charts_show,
    assert_fits_sideways,
    button,
    downloaded,
    field,
    new_result,
    open_dashboard,
    saved_scenario,
)
from tests.conftest import ROOT

NOTES = "Twice the size </script><img src=x> would do."


def test_a_link_is_read_on_a_phone_copied_saved_and_deleted(page, new_page, watch, tmp_path):
    open_dashboard(page, "Paper: start at 100 %")
    button(page, "Share").click()
    dialog = page.get_by_role("dialog")
    links = dialog.get_by_role("link", name="/r/")
    expect(links).to_have_count(1)
    expect(dialog).to_contain_text("on this computer only")
    untouched = links.inner_text()
    dialog.get_by_label("Title").fill("First words")
    button(dialog, "Make a link with this title and notes").click()
    expect(dialog.get_by_role("listitem")).to_contain_text(["First words"])
    assert (links.count(), page.request.get(untouched).status) == (1, 404)
    button(dialog, "Copy").click()
    dialog.get_by_label("Title").fill("For the <b>board</b>")
    dialog.get_by_label("Notes").fill(NOTES)
    button(dialog, "Make a link with this title and notes").click()
    expect(links).to_have_count(2)
    assert_accessible(page)
    url = links.first.inner_text()

    reader = new_page(viewport={"width": 390, "height": 844}, has_touch=True)
    reader.goto(url)
    expect(reader.get_by_role("heading", level=1)).to_have_text("For the <b>board</b>")
    expect(reader.locator(".author-notes")).to_have_text(NOTES)
    expect(reader.locator(".verdict")).to_have_text(page.locator("#result .verdict").inner_text())
    expect(reader.locator(".settings")).to_contain_text("3.5 kWh")
    result = simulate(preset("paper_soc100"))
    reader.locator(".plot").tap()
    expect(reader.locator(".why")).to_contain_text("Chosen")
    assert_charts_show(reader, result, "#frozen-view")
    assert_fits_sideways(reader)
    assert_accessible(reader)

    assert downloaded(page, dialog.get_by_role("link", name="Report").first)[0].endswith(".html")
    reader.locator(".menu summary").click()
    name, report = downloaded(reader, reader.get_by_text("Report (HTML)"))
    (tmp_path / name).write_bytes(report)
    offline = new_page(offline=True)
    offline.goto((tmp_path / name).as_uri())
    expect(offline.locator(".author-notes")).to_have_text(NOTES)
    button(offline, "Play").click()
    expect(offline.locator(".clock")).to_contain_text(":1")
    expect(offline.get_by_text("Expected and planned")).to_be_visible()
    assert_charts_show(offline, result, "#frozen-view")

    reader.get_by_role("link", name="Open a copy to edit").click()
    expect(field(reader, "battery.soc_start")).to_have_value("100")
    assert saved_scenario(reader) == result.scenario
    button(reader, "Links").click()
    expect(reader.get_by_role("dialog")).to_contain_text("no links yet")

    page.on("dialog", lambda question: question.accept())
    button(dialog, "Delete").first.click()
    expect(links).to_have_count(1)
    watch.allow("404")
    assert reader.goto(url).status == 404
    expect(reader.get_by_role("heading")).to_have_text("This link cannot be opened")


def test_words_for_one_result_never_go_out_with_another_of_the_same_name(page):
    open_dashboard(page)
    dialog = page.get_by_role("dialog")
    newest = dialog.get_by_role("listitem").first

    def shared_page():
        button(page, "Share").click()
        expect(newest).to_contain_text("This result")
        return page.request.get(newest.get_by_role("link", name="/r/").inner_text()).text()

    shared_page()
    dialog.get_by_label("Notes").fill("Private: offer less")
    button(dialog, "Close").click()
    assert "Private" not in shared_page()
    button(dialog, "Make a link with this title and notes").click()
    expect(newest).to_contain_text("with notes")
    button(dialog, "Close").click()
    with new_result(page):
        field(page, "battery.capacity_kwh").fill("7")
    assert "Private" not in shared_page()
    expect(dialog.get_by_label("Notes")).to_have_value("")


def test_a_stored_best_split_prints_and_its_copy_opens_on_its_own_page(page, dashboard):
    store = open_backend(Settings(data_dir=dashboard.environment["LOADSCHED_DATA_DIR"])).links
    link = store.create((ROOT / "tests/fixtures/links/v2-split.zip").read_bytes(), NOBODY)
    page.goto(f"/r/{link.id}")
    page.emulate_media(media="print")
    expect(page.locator("#frozen-view table").first).to_be_visible()
    verdict = page.locator(".verdict").inner_text()
    page.emulate_media(media="screen")
    page.get_by_role("link", name="Open a copy to edit").click()
    expect(page.locator("#split-view .verdict")).to_have_text(verdict)
    expect(page.locator("#split-view")).to_be_visible()
    expect(field(page, "name")).to_have_value("Home on a time-of-use tariff")
