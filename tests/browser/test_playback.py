"""Playing, zooming and questioning a result."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from loadsched_core import Scenario, simulate
from loadsched_core.presets import preset
from loadsched_core.result.explanation.decision import decision_at
from tests.browser.driving import PAPER, button, downloaded, new_result, open_dashboard, plotted, upload


def is_inked(view, time_s, kw):
    """Whether the close-up has a dash of planned demand at that place."""
    return view.locator(".plan-layer").evaluate(
        """(canvas, [timeS, kw]) => {
            const [pane] = loadsched.explore.view.layer.panes;
            const [x, y] = [pane.x(timeS), pane.y("y", kw)];
            const { data } = canvas.getContext("2d").getImageData(x - 6, y - 2, 12, 5);
            return data.some((red, at) => at % 4 === 0 && red < 60 && data[at + 3] > 240);
        }""",
        [time_s, float(kw)],
    )


@pytest.fixture
def paper(page):
    return open_dashboard(page, PAPER)


def test_playing_shows_the_plan_and_pausing_explains(paper):
    page, view, requests = paper, paper.locator("#result"), []
    page.on("request", lambda request: requests.append(request.url))
    view.get_by_label("Playback speed").select_option("2")
    button(view, "Play").click()
    expect(view.locator(".clock")).to_have_text(re.compile(r"0:[2-5]\d|[1-3]:\d\d"))
    asked = [url.split("/")[-2] for url in requests if "/runs/" in url]  # the form may still be settling
    assert set(asked) == {"plans"} and len(asked) <= 3
    button(view, "Pause").click()
    expect(page.locator(".why h2")).to_contain_text(view.locator(".clock").inner_text())

    view.get_by_label("Moment").fill("53")
    page.locator("#result [data-act=play]").focus()
    page.keyboard.press("ArrowRight")
    result = simulate(preset("paper_soc50"))
    expect(view.locator(".clock")).to_have_text("0:54")
    expect(view.locator("[data-curve=sun]")).to_have_text(f"{result.generation_kw[54 * 60 - 1]:.1f} kW")
    expect(view.locator("[data-curve=soc]")).to_have_text(f"{result.soc[54 * 60 - 1] * 100:.0f} %")
    states = view.locator("[data-load]").evaluate_all("loads => loads.map((load) => load.dataset.state)")
    assert states == ["on", "off", "off, locked"]
    expect(page.locator(".reasons li").last).to_contain_text("must rest 2 min more")

    plan = decision_at(result, 54)
    planned_kw = (plan.forecast_kw - plan.error(plan.chosen) * result.scenario.per_unit_kw)[240:].mean()
    assert is_inked(view, 59 * 60, planned_kw) and not is_inked(view, 59 * 60, planned_kw + 30)
    assert view.locator(".horizon").bounding_box()["width"] > 150
    button(view, "Close-up").click()

    area, head, horizon = (
        view.locator(part).bounding_box() for part in (".overlay", ".playhead", ".horizon")
    )
    grid = view.locator(".nsewdrag").first.bounding_box()
    assert (area["x"], area["width"]) == pytest.approx((grid["x"], grid["width"]), abs=1)
    assert (head["x"] - area["x"], horizon["width"]) == pytest.approx(
        (area["width"] * 54 / 240, area["width"] * 6 / 240), abs=1
    )
    button(view, "Play").click()
    expect(page.locator(".why")).to_be_hidden()
    page.keyboard.press("Escape")

    page.keyboard.press("Home")
    expect(page.locator(".reasons")).to_be_visible()
    page.route("**/decisions/*", lambda _: None)  # the next reasons never come
    page.keyboard.press("End")
    expect(page.locator(".reasons")).to_be_hidden()
    expect(button(page, "Explain the previous decision")).to_be_visible()


def test_a_passed_limit_leads_to_its_moment(paper):
    view = paper.locator("#result")
    expect(view.locator(".tracepassedpower")).to_have_count(1)
    view.locator(".findings button").click()
    expect(view.locator(".clock")).to_have_text("3:07")  # the peak is that interval's last sample
    expect(paper.locator(".why")).to_be_visible()
    button(view, "Whole run").click()
    button(view, "PU").click()
    expect(view.locator(".annotation").first).to_contain_text("PU")
    assert np.abs(plotted(paper, "battery")[1]).max() == pytest.approx(0.1055)


def test_an_inrush_survives_a_whole_day_and_zoom_restores_every_sample(page):
    motor = {"power_kw": 2, "on": {"profile": [[0, 0], [1, 5], [3, 5], [4, 1]]}, "min_on_s": 300}
    battery = {"capacity_kwh": 5, "power_kw": 12}
    scenario = Scenario.from_dict(
        {"loads": [motor], "battery": battery, "generation": {"sky": {"peak_kw": 4}}}
    )
    open_dashboard(page)
    with new_result(page):
        upload(page, "open-scenario", "motor.json", scenario.to_json())
    time_s, demand_kw = plotted(page, "demand")
    assert (demand_kw.max(), len(demand_kw) < 4000) == (10, True)

    grid = page.locator("#result .nsewdrag").first.bounding_box()
    centre = grid["x"] + grid["width"] * time_s[demand_kw.argmax()] / 86_400
    page.mouse.move(centre - 6, grid["y"] + 50)
    page.mouse.down()
    with page.expect_response("**/detail*"):
        page.mouse.move(centre + 6, grid["y"] + 50, steps=4)
        page.mouse.up()
    page.wait_for_function(
        """() => document.querySelector("#result .plot").data.find((each) => each.uid === "demand")
            .y.filter((kw) => kw === 10).length === 3"""
    )
    assert set(np.diff(plotted(page, "demand")[0])) == {1}


def test_reduced_motion_plays_in_steps(new_page, dashboard):
    page = open_dashboard(new_page(base_url=dashboard.url, reduced_motion="reduce"))
    button(page.locator("#result"), "Play").click()
    moves = page.evaluate(
        """() => new Promise((resolve) => {
            const times = [];
            new MutationObserver(() => times.push(performance.now()) === 3 && resolve(times))
                .observe(document.querySelector("#result .clock"), { childList: true });
        })"""
    )
    assert np.diff(moves).min() > 400


def test_a_phone_sees_the_reasons_and_is_told_only_what_it_can_do(new_page, dashboard):
    phone = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
    page = open_dashboard(new_page(base_url=dashboard.url, **phone))
    button(page, "Next decision").tap()
    for part in (".transport", ".why h2", ".reasons li"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)
    button(page, "Help").tap()
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert not re.findall(r"(?i)\b(?:drag|drop|hover|click|ctrl)\b.*", page.inner_text("body"))


def test_downloads(paper):
    page, files = paper, {}
    for entry in ("Time series", "Switching schedule", "Scenario file", "Charts (PNG)", "Charts (SVG)"):
        page.locator("#result .menu summary").click()
        name, content = downloaded(page, page.locator("#result .menu").get_by_text(entry))
        files[name.removeprefix("paper-start-at-50-")] = content
    assert Scenario.from_json(files["scenario.json"]) == preset("paper_soc50")
    assert files["series.csv"].count(b"\n") == 1 + 14_400
    assert files["schedule.csv"].decode("utf-8-sig").splitlines()[1] == "Load 3,780,1800,1020"
    assert files["charts.png"].startswith(b"\x89PNG")
    assert b"Total demand" in files["charts.svg"]


def test_wrong_and_expired_requests_get_a_message(paper, watch):
    run = paper.get_attribute("#result", "data-run")
    for path, message in {
        f"{run}/decisions/240": "has 240 decisions",
        f"{run}/plans/3": "has 240 decisions",
        f"{run}/detail?from=9&to=1": "not within the run",
        f"{'0' * 32}/files/series.csv": "expired",
    }.items():
        answer = paper.request.get(f"/runs/{path}")
        assert answer.status == 404 and message in answer.json()["error"]

    watch.allow("404")
    for path in ("decisions/240", "plans/0"):  # the plans that follow do not wipe the message
        paper.evaluate("path => loadsched.explore.view.ask(path)", path)
    expect(paper.locator("#result .fetch-failure")).to_contain_text("has 240 decisions")
    paper.evaluate("id => (loadsched.explore.view.url = `/runs/${id}`)", "0" * 32)
    paper.locator("#result .plot").click()
    expect(paper.locator("#result .fetch-failure")).to_contain_text("expired")
