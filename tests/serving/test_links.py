"""Each kind of result, from Share to its page, its report and its copy, through the real app's routes."""

import html
import re
from typing import get_args

import pytest

from layouts import ids
from loadsched_core import Scenario, simulate
from loadsched_core.presets import preset
from loadsched_core.reporting.pages.frozen import FrozenStudy, front_of
from loadsched_core.studies import (
    Comparison,
    Sizing,
    Split,
    Spread,
    Study,
    Sweep,
    best_split,
    compare_controllers,
    forecast_spread,
    size_battery,
    sweep,
)
from server import links, runs, studies
from server.backend import backend
from server.drafts import draft_of, scenario_of
from server.storage.contracts import NOBODY
from tests.conftest import ROOT
from tests.studies.sites import SMALL
from tests.visitor import callback_body

LONG = SMALL.with_changes(
    {"generation": {"sky": {"peak_kw": 3, "days": 16}}, "controller": {"sample_s": 3600, "interval_s": 3600}}
)
STUDIES = {  # how each is made, its page, and settings that its copy must show there
    Comparison: (lambda: compare_controllers(SMALL), ids.COMPARE, {}),
    Spread: (lambda: forecast_spread(SMALL, seeds=3), ids.COMPARE, {"seeds": "3"}),
    Sweep: (lambda: sweep(SMALL, {"battery.power_kw": [1, 2]}), ids.SWEEP, {"x_to": "2"}),
    Sizing: (lambda: size_battery(SMALL, [1, 3], [2]), ids.SIZE, {"capacity_to": "3"}),
    Split: (lambda: best_split(SMALL, loads=2), ids.SPLIT, {"loads": "2"}),
}
FIXTURES = sorted((ROOT / "tests" / "fixtures" / "links").glob("*.zip"))


@pytest.fixture(scope="module")
def callbacks(application):
    return application.server.test_client().get("/_dash-dependencies").json


@pytest.fixture
def client(application):
    client = application.server.test_client()
    client.get("/")  # for a cookie of its own
    return client


@pytest.fixture
def write(client, callbacks):
    def write(store, data, state=None):
        reply = client.post(
            "/_dash-update-component", json=callback_body(callbacks, store, data, state=state)
        )
        assert reply.status_code == 200 and "sideUpdate" not in reply.json, reply.text
        return reply.json["response"]

    return write


@pytest.fixture
def share(write):
    def share(subject, mine=None, notes=None):
        state = {ids.MY_LINKS: mine, ids.SHARE_NOTES: notes}
        answer = write(ids.SHARE_SUBJECT, {"title": "Ours", **subject}, state)
        return answer[ids.MY_LINKS]["data"], str(answer[ids.SHARE_MESSAGE]["children"])

    return share


def run_of(scenario):
    return {"kind": "run", "id": runs.published(simulate(scenario))["run"]}


def read_and_copied(client, write, link_id):
    """The page that its copy opens on, the copy's inputs, and what a study's page is given."""
    page, report = (client.get(f"/r/{link_id}{path}") for path in ("", "/files/report.html"))
    assert (page.status_code, report.status_code) == (200, 200)
    frozen = links.opened_link(link_id).frozen
    verdict = frozen.verdict if isinstance(frozen, FrozenStudy) else frozen.headline.verdict
    assert all(verdict in html.unescape(each.text) for each in (page, report))
    table = "study.csv" if isinstance(frozen, FrozenStudy) else "schedule.csv"
    assert client.get(f"/r/{link_id}/files/{table}", buffered=True).status_code == 200
    path = re.search(rf'href="/(\w*)\?open={link_id}"', page.text)[1]
    copy = write(ids.LINK_TO_COPY, link_id)
    return path, copy[ids.PATCH]["data"]["draft"], copy.get(ids.STUDY_COPY, {}).get("data")


@pytest.mark.parametrize("scenario", [SMALL, LONG], ids=["short", "long"])
def test_a_run_is_shared_read_and_copied(client, write, share, scenario):
    [link], _ = share(run_of(scenario))
    path, draft, _ = read_and_copied(client, write, link["id"])
    assert (path, scenario_of(draft)) == ("", scenario)


@pytest.mark.parametrize("kind", get_args(Study))
def test_each_kind_of_study_is_shared_read_and_copied(client, write, share, kind):
    make, page, settings = STUDIES[kind]
    [link], _ = share({"kind": page.name, "id": studies.published(FrozenStudy.of(make()))["study"] + ":"})
    path, draft, copy = read_and_copied(client, write, link["id"])
    assert path == page.name and settings.items() <= copy["settings"].items()
    assert (scenario_of(draft).loads, scenario_of(draft).generation) == (SMALL.loads, SMALL.generation)


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_each_stored_link_is_read_and_copied(client, write, path):
    link = backend().links.create(path.read_bytes(), NOBODY)
    page, draft, _ = read_and_copied(client, write, link.id)
    pages = {kind.model_fields["kind"].default: STUDIES[kind][1].name for kind in get_args(Study)}
    assert page == (pages | {"run": ""})[front_of(path.read_bytes())[0]]
    assert isinstance(scenario_of(draft), Scenario)


def test_a_link_that_does_not_open_is_neither_shown_nor_kept(share, monkeypatch, caplog):
    before = backend().links.items()
    monkeypatch.setattr("server.opened.shared_html", lambda *_: {}["a fault of ours"])
    mine, message = share(run_of(SMALL))
    assert (mine, backend().links.items()) == ([], before)
    assert "No link was made" in message and re.search(r"Error id (\w+)", message)[1] in caplog.text


def test_a_link_that_the_server_has_lost_is_marked_and_made_anew(write, share):
    subject = run_of(SMALL)
    [lost], _ = share(subject)
    assert share(subject, [lost])[0] == [lost]
    backend().links.delete(lost["id"], lost["token"])
    mine, _ = share(subject, [lost])
    listed = write(ids.MY_LINKS, mine, {ids.LOCATION: "http://host/"})[ids.LINK_LIST]["children"]
    assert ["no longer has" in str(each) for each in listed] == [False, True]


def test_notes_go_out_only_when_they_are_sent_on_purpose(client, share):
    subject = run_of(SMALL)
    mine, _ = share(subject, notes="Private")
    mine, _ = share(subject | {"is_worded": True}, mine, notes="Private")
    assert ["Private" in client.get(f"/r/{each['id']}").text for each in mine] == [True, False]


def test_unused_entries_are_named_and_go_only_with_their_own_result(write, share):
    off_grid = preset("home_tariff").with_changes({"grid": "none"})
    draft = draft_of(off_grid)
    draft["fields"] |= {"grid.import_price": "0,4321", "choose.export_price": "timetable"}
    for scenario, unused, text in ((off_grid, ["Import price"], "0,4321"), (SMALL, [], "")):
        [link], _ = share(run_of(scenario) | {"draft": draft})
        copy = write(ids.LINK_TO_COPY, link["id"])[ids.PATCH]["data"]["draft"]
        assert (link["unused"], copy["fields"]["grid.import_price"]) == (unused, text)
