"""What a user does on the dashboard, as steps for the browser tests."""

import contextlib

import numpy as np
import pandas as pd
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from loadsched_core import Scenario

PAPER = "Paper: start at 50 %"


def open_dashboard(page, example=None):
    page.goto("/")
    expect(page.locator("#result[data-run]")).to_be_visible(timeout=60_000)
    for part in ("#example", "#open-scenario", ".load-grid .ag-header"):  # their scripts come later
        expect(page.locator(part)).to_be_attached()
    if example:
        load_example(page, example)
    return page


@contextlib.contextmanager
def new_result(page):
    """Waits until what happens inside has led to a newly drawn run."""
    before = page.get_attribute("#result", "data-run")
    yield
    expect(page.locator("#result")).not_to_have_attribute("data-run", before or "", timeout=60_000)


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def choose(dropdown, option):
    if dropdown.evaluate("control => control.matches('.segmented')"):
        dropdown.get_by_text(option, exact=True).click()
        return
    if dropdown.evaluate("control => control.matches('select')"):
        dropdown.select_option(label=option)
        return
    dropdown.click()
    dropdown.page.get_by_role("option", name=option, exact=True).click()


def load_example(page, name):
    with new_result(page):
        choose(page.locator("#example"), name)


def field(page, key):
    """With its card unfolded."""
    control = page.locator("#field-" + key.replace(".", "-"))
    for fold in page.locator("details:not([open]):not([hidden])").filter(has=control).element_handles():
        if (summary := fold.query_selector("summary")).is_visible():
            summary.click()
    return control


def card(page, name):
    return page.locator(f"[data-card={name}]")


def unfold(page, name):
    if card(page, name).get_attribute("open") is None:
        card(page, name).locator("> summary").click()
    return card(page, name)


def start_new(page, kind):
    button(page, "New").click()
    with new_result(page):
        page.get_by_role("button", name=kind).click()


def add_load(page, kind):
    button(page, "Add load").click()
    button(page.locator(".appliances"), kind).click()


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def cell(page, row, column):
    return page.locator(f'.load-grid [row-index="{row}"] [col-id="{column}"]')


def type_in_cell(page, row, column, text, finish="Enter"):
    cell(page, row, column).dblclick()
    cell(page, row, column).locator("input").fill(text)
    if finish:
        page.keyboard.press(finish)


def upload(page, control, name, content):
    data = content.encode() if isinstance(content, str) else content
    page.locator(f"#{control} input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": data}
    )


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def saved_scenario(page):
    return Scenario.from_json(downloaded(page, button(page, "Save"))[1])


def plotted(page, uid, scope="#result"):
    """A trace as Plotly holds it: seconds since the start of the run, and values."""
    trace, origin = page.locator(f"{scope} .plot").evaluate(
        "(plot, uid) => [plot.data.find((each) => each.uid === uid), plot.layout.xaxis.minallowed]", uid
    )
    values = np.array(trace["y"], float)
    time_s = (pd.to_datetime(trace.get("x") or [trace["x0"]]) - pd.Timestamp(origin)).total_seconds()
    return time_s.to_numpy() + np.arange(len(values)) * trace.get("dx", 0) / 1000, values


def assert_charts_show(page, result, scope="#result"):
    curves = {
        "sun": result.generation_kw,
        "demand": result.load_kw,
        "soc": result.soc * 100,
        "battery": result.battery_kw,
    }
    curves |= {f"load{index}": power for index, power in enumerate(result.load_power_kw)}
    for uid, values in curves.items():
        time_s, drawn = plotted(page, uid, scope)
        samples = np.rint(time_s / result.scenario.steps.sample_s).astype(int) - 1
        rounding = 1e-5 * np.abs(values).max()
        np.testing.assert_allclose(drawn, values[samples], atol=rounding, err_msg=uid)
        np.testing.assert_allclose(drawn.max(), values.max(), atol=rounding, err_msg=f"the peak of {uid}")


def assert_accessible(page):
    findings = Axe().run(page).response["violations"]
    serious = [each for each in findings if each["impact"] in ("serious", "critical")]
    assert not serious, [(each["id"], [node["html"][:160] for node in each["nodes"][:3]]) for each in serious]


def assert_fits_sideways(page):
    assert page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth") == 0
