"""The job machinery as the user meets it, on a small app whose jobs do what the test asks."""

import json
import re

import psutil
import pytest
from playwright.sync_api import expect

from tests import processes

FAILED_REQUEST = "ERR_|404|413|Failed to fetch|did not respond|Callback (error|failed)"


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    settings = {
        "LOADSCHED_MAX_JOBS": 2,
        "LOADSCHED_PATH_PREFIX": "/tools/solar",
        "LOADSCHED_MAX_REQUEST_MB": 0.01,
    }
    with processes.gunicorn(
        tmp_path_factory.mktemp("toy"), "tests.serving.toy:server", **settings
    ) as service:
        yield service


class Panel:
    def __init__(self, page, name="first"):
        self.root = page.locator(f"#{name}-job-panel")
        self.shown = self.root.locator("output")
        self.alert = self.root.get_by_role("alert", include_hidden=True)
        self.cancel = self.root.get_by_role("button", name="Cancel")

    def run(self, **request):
        self.root.locator("input").fill(json.dumps(request))
        self.root.get_by_role("button", name="Run").click()


@pytest.fixture
def page(new_page, toy):
    page = new_page()
    page.goto(f"{toy.url}/tools/solar/")
    expect(Panel(page).shown).to_have_text("None, idle")
    return page


def test_progress_cancel_and_every_kind_of_end(page, toy, tmp_path):
    job = Panel(page)
    job.run(seconds=60, echo="slow")
    expect(job.root.get_by_role("progressbar", name="Counting")).to_have_attribute("value", re.compile("0"))
    expect(job.shown).to_have_text("None, running")
    job.cancel.click()
    expect(job.alert).to_have_text("The run was cancelled.")
    expect(job.cancel).to_be_hidden()

    job.run(echo="quick")
    expect(job.shown).to_have_text("quick, idle")
    expect(job.alert).to_be_empty()

    job.run(refuse="<b>Too big.</b>")
    expect(job.alert).to_have_text("<b>Too big.</b>")

    pid_file = tmp_path / "pid"
    job.run(seconds=60, pid_file=str(pid_file))
    expect(job.root).to_contain_text("Counting")
    psutil.Process(int(pid_file.read_text())).kill()
    expect(job.alert).to_contain_text("stopped unexpectedly")
    expect(job.shown).to_have_text("quick, idle")


def test_the_latest_of_a_burst_wins_and_the_others_free_their_places(page):
    first, second = Panel(page), Panel(page, "second")
    page.evaluate("""async () => {
        for (let n = 0; n < 12; n++) {
            dash_clientside.set_props("first-job-request", {data: {seconds: n < 11 ? 60 : 2, echo: n}});
            await new Promise((resume) => setTimeout(resume, n * 8));
        }
    }""")
    second.run(echo="beside")
    expect(second.shown).to_have_text("beside, idle")
    expect(first.shown).to_have_text("11, idle")
    expect(first.alert).to_be_empty()


def test_a_job_waits_until_another_visitor_leaves(page, new_page):
    for name in ("first", "second"):
        Panel(page, name).run(seconds=60)
        expect(Panel(page, name).root).to_contain_text("Counting")
    other = new_page()
    other.goto(page.url)
    Panel(other).run(echo="patient")
    expect(Panel(other).root).to_contain_text("Waiting for a free place")
    page.goto("about:blank")
    expect(Panel(other).shown).to_have_text("patient, idle")


def test_a_job_outlasts_a_lost_connection_and_a_refused_request_gives_a_message(page, watch):
    watch.allow(FAILED_REQUEST)
    job = Panel(page)
    job.run(seconds=3, echo="outlasted")
    expect(job.root).to_contain_text("Counting")
    page.context.set_offline(True)
    expect(job.root).to_contain_text("The server did not answer. Trying again")
    page.context.set_offline(False)
    expect(job.shown).to_have_text("outlasted, idle")
    notice = page.locator("#failure-notice")
    job.run(echo="x" * 20_000)
    expect(notice).to_contain_text("more than this server accepts")


def test_a_failed_ordinary_callback_shows_the_id_in_the_log(page, toy):
    job = Panel(page)
    job.root.locator("input").fill("not JSON")
    job.root.get_by_role("button", name="Run").click()
    notice = page.locator("#failure-notice")
    expect(notice).to_contain_text("Error id")
    assert re.search(r"Error id (\w+)", notice.inner_text())[1] in toy.log()
    job.run(echo="fine")
    expect(notice).to_be_empty()


def test_the_content_policy_lets_the_libraries_work(page):
    expect(page.get_by_role("gridcell")).to_have_text("2 kW")
    expect(page.locator("#formula mjx-container svg")).to_be_visible()
    expect(page.locator("#graph .scatterlayer .trace")).to_have_count(1)
    image = page.evaluate("Plotly.toImage(document.querySelector('.js-plotly-plot'), {format: 'png'})")
    assert image.startswith("data:image/png;base64,iVBOR")
