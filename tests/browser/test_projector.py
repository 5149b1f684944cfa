"""A lecture on a screen of 1280 by 720."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    assert_accessible,
    button,
    field,
    load_example,
    new_result,
    open_dashboard,
    plotted,
)


@pytest.fixture
def page(new_page, dashboard):
    return new_page(base_url=dashboard.url, viewport={"width": 1280, "height": 720})


def expect_case(page, case):
    expect(page.locator("#lesson-result")).to_have_attribute("data-case", case, timeout=60_000)


def test_each_penalty_is_told_and_drawn_against_the_run_with_none(page):
    page.goto("/learn/penalties")
    expect_case(page, "penalties/0")
    _, unguarded = plotted(page, "soc", "#lesson-result")
    button(page, "Show the outcome").click()
    for number in range(1, 5):
        page.get_by_label("Case on show").get_by_text(f"C{number}").click()
        expect_case(page, f"penalties/{number}")
        expect(page.locator("#lesson-text")).to_contain_text(f"C{number} alone")
        assert (plotted(page, "previoussoc", "#lesson-result")[1] == unguarded).all()
        expect(page.locator("#lesson-result .charts")).to_be_in_viewport(ratio=1)
    expect(page.locator("#lesson-result .compare")).to_have_text("No penalty")


def test_a_lesson_opens_at_its_top_and_its_outcome_leaves_the_reasons_in_sight(page):
    page.goto("/learn/forecast-error")
    expect_case(page, "forecast-error/0")
    expect(page.locator("#lesson-result.close-up .plan-key")).to_be_visible()
    expect(page.locator(".reasons")).to_be_visible()
    page.get_by_label("Lessons").get_by_text("Plan, take one step").click()
    expect_case(page, "receding-horizon/0")
    expect(page.locator("#lesson-text h1")).to_be_in_viewport(ratio=1)
    button(page, "Show the outcome").click()
    expect(page.locator(".why h2")).to_contain_text("13:23")
    expect(page.locator(".lesson")).not_to_contain_text("perfect")
    expect(page.locator(".reasons")).to_be_in_viewport(ratio=1)


def test_a_lesson_outlasts_a_network_cut_and_leads_to_the_moment_that_it_tells_of(page, watch):
    watch.allow("ERR_|404.*/jobs/|Failed to fetch|did not respond|Callback (error|failed)")
    page.goto("/learn/starting-full")
    expect_case(page, "starting-full/0")
    page.context.set_offline(True)
    page.get_by_label("Lessons").get_by_text("Minimum on and off times").click()
    expect(page.locator("#lesson-job")).to_contain_text("did not answer")
    page.context.set_offline(False)
    expect_case(page, "minimum-times/0")

    page.route("**/_dash-update-component*", lambda route: route.abort())  # unknown to the browser
    page.get_by_label("Lessons").get_by_text("Why transients matter").click()
    expect(button(page, "Try again")).to_be_in_viewport()
    page.unroute_all()
    button(page, "Try again").click()
    expect_case(page, "transients/0")

    page.context.set_offline(True)
    for title in ("3. Starting full", "6. Why transients matter"):  # away, and back to the one on show
        page.get_by_label("Lessons").get_by_text(title).click()
        expect(page).to_have_title(f"{title} · Load scheduler")
    expect(page.locator("#lesson-job")).to_contain_text("did not answer")
    with page.expect_response(lambda response: '"prediction"' in (response.request.post_data or "")):
        page.context.set_offline(False)
    expect(button(page, "Try again")).to_be_hidden()

    button(page, "Show the outcome").click()
    expect(page.locator("#lesson-setting")).to_contain_text("Here the controller plans as if")
    page.get_by_label("Case on show").get_by_text("Knowing").click()
    expect(page.locator("#lesson-setting")).to_contain_text("knows each curve")
    button(page, "Show that swap").click()
    expect(page.locator(".reasons li")).to_contain_text(["Load 1 starts", "Load 2 stops", "Load 3 stops"])
    expect(page.locator(".why h2")).to_be_in_viewport()


def test_one_edit_is_one_comparison_and_one_undo(page):
    open_dashboard(page, "Paper: no energy limits")
    remark, change = page.locator("#result-origin"), page.locator("[data-change=soc]")
    weight, slider = field(page, "controller.weights.high"), page.get_by_role("slider", name="overcharge")

    def press(control, *keys):
        for key in keys:
            with new_result(page):
                control.press(key)

    weight.fill("x")
    expect(weight).to_have_attribute("aria-invalid", "true")
    weight.select_text()
    press(weight, "1", "0", "0")
    expect(change).to_contain_text("high −24 points")  # from 110 % to 86 %
    expect(remark).to_be_empty()
    press(weight, "Control+z")
    expect(weight).to_have_value("0")
    expect(change).to_contain_text("high +24 points")

    press(slider, *["ArrowRight"] * 2)
    page.keyboard.press("End")
    expect(weight).to_have_value("5000000")
    press(slider, "Home")  # back where it began, which is no edit
    expect(change).to_contain_text("high +24 points")
    with new_result(page):
        field(page, "controller.weights.empty").fill("5")
    expect(remark).to_contain_text("That weight tips no decision")
    load_example(page, "Paper: no energy limits")
    expect(change).to_have_text("no change")
    expect(remark).to_be_empty()


def test_a_zoomed_chart_keeps_its_playhead_and_the_reasons_cover_no_input(page):
    view = open_dashboard(page, "Paper: start at 50 %").locator("#result")
    view.locator(".findings button").click()
    expect(button(view, "Whole run")).to_be_visible()
    expect(view.locator(".charts")).to_be_in_viewport(ratio=1)
    page.get_by_role("link", name="Skip to the results").press("Enter")
    for key, clock in (("End", "3:15"), ("Home", "3:00"), ("Shift+ArrowLeft", "2:50")):
        page.keyboard.press(key)
        expect(page.locator(".why h2")).to_contain_text(clock)
        area, head = (view.locator(part).bounding_box() for part in (".overlay", ".playhead"))
        assert 0 <= head["x"] - area["x"] < area["width"]

    weight = field(page, "controller.weights.low")
    with new_result(page):
        weight.fill("7")
    for part in (weight, page.locator(".reasons")):
        expect(part).to_be_in_viewport(ratio=1)
    typed, why = weight.bounding_box(), page.locator(".why").bounding_box()
    assert typed["y"] + typed["height"] < why["y"]


def test_an_idle_weight_is_remarked_on_and_findings_fold_to_keep_the_charts_whole(page):
    open_dashboard(page, "Paper: start at 10 %")
    with new_result(page):
        field(page, "controller.weights.empty").fill("0")
    expect(page.locator("#result-origin")).to_contain_text("tips no decision")
    with new_result(page):
        field(page, "controller.weights.power").fill("0")
    expect(page.locator("#result-origin")).to_be_empty()
    expect(page.locator("#result .charts")).to_be_in_viewport(ratio=1)
    findings = page.locator("#result .findings li:visible")
    expect(findings).to_have_count(1)
    page.get_by_role("button", name="2 more").click()
    expect(findings).to_have_count(3)
    assert_accessible(page)
