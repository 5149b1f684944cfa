"""A request that no page of ours would send gets 400, and only our own faults are logged."""

import json
import logging

import pytest

from callbacks.shapes import value_shapes
from layouts import ids
from loadsched_core import simulate
from loadsched_core.presets import preset
from server import live, runs
from server.backend import backend
from server.drafts import draft_of
from server.jobs.choice import job_manager
from tests.studies.sites import SMALL
from tests.visitor import callback_body

DASH = "/_dash-update-component"
GONE = object()
WRONG = [GONE, None, True, -1, 1.5, "x", [], [[1]], {}, {"x": {}}]
NOT_OBJECTS = [b"", b"{", b"\xff", b"null", b"7", b'"x"', b"[]", b"{}", b'{"a": NaN}', b"[" * 100_000]


@pytest.fixture(scope="module")
def client(application):
    return application.server.test_client()


@pytest.fixture(scope="module")
def callbacks(client):
    return client.get("/_dash-dependencies").json


@pytest.fixture(autouse=True)
def nothing_is_logged(caplog):
    yield
    assert [each.getMessage() for each in caplog.get_records("call") if each.levelno >= logging.ERROR] == []


def spoilt(value):
    """Copies with one part wrong or gone, at each depth. Of a long list or table, only the first entry."""
    yield from WRONG
    if isinstance(value, list) and value:
        yield from ([*([] if each is GONE else [each]), *value[1:]] for each in spoilt(value[0]))
    if isinstance(value, dict):
        for key in list(value)[: 1 if len(value) > 9 else None]:
            rest = {other: each for other, each in value.items() if other != key}
            yield from (rest if each is GONE else rest | {key: each} for each in spoilt(value[key]))


def statuses(client, route, bodies):
    return {client.post(route, json=body).status_code for body in bodies if body is not GONE}


@pytest.mark.parametrize("route", ["/check", "/live", DASH])
def test_what_is_no_json_object_is_refused(client, route):
    for body in NOT_OBJECTS:
        reply = client.post(route, data=body, content_type="application/json")
        assert (reply.status_code, reply.text[:24]) == (400, "The request is malformed"), body[:20]
    body = json.dumps(draft_of(SMALL))
    for headers in ({}, {"Content-Type": "application/json", "Content-Encoding": "gzip"}):
        assert client.post(route, data=body, headers=headers).status_code == 400


def test_a_draft_is_refused_or_marked_whatever_is_wrong_in_it(client):
    draft = draft_of(SMALL)
    assert statuses(client, "/check", spoilt(draft)) == {200, 400}
    wrong = [{"loads": [1]}, {"fields": {"name": []}}, {"series": {"generation": {"about": ""}}}, {"idle": 1}]
    for route in ("/check", "/live"):
        assert statuses(client, route, (draft | each for each in wrong)) == {400}
    assert "body.loads[0]" in client.post("/check", json=draft | wrong[0]).text
    for stored in (backend().temporary.put_upload(data) for data in (b"\xff", b"[1]")):
        reply = client.post("/check", json=draft | {"series": {"generation": {"stored": stored}}})
        assert "Upload the file again" in reply.json["check"]["marks"][0]["message"]


def test_half_an_emoji_is_no_reason_to_refuse_a_draft(client):
    draft = draft_of(SMALL)
    draft["fields"]["name"] = "Farm \ud83d"
    assert client.post("/check", data=json.dumps(draft), content_type="application/json").json["check"]["key"]


def test_a_call_must_match_its_callback(client, callbacks):
    body = callback_body(callbacks, ids.LINK_TO_DELETE, "0" * 32)
    assert statuses(client, DASH, spoilt(body)) == {200, 400}
    in_browser = next(each["output"] for each in callbacks if each["clientside_function"])
    wrong = [{"output": "x.y"}, {"output": in_browser}, {"outputs": body["outputs"][::-1]}, {"state": []}]
    assert statuses(client, DASH, (body | each for each in [*wrong, {"streamCancel": 1}])) == {400}


def test_each_value_that_a_callback_takes_has_a_shape(callbacks):
    on_server = [each for each in callbacks if not each["clientside_function"]]
    taken = {(it["id"], it["property"]) for each in on_server for it in each["inputs"] + each["state"]}
    assert taken == set(value_shapes())


def test_no_wrong_value_reaches_a_callback(client, callbacks):
    run_id, row = runs.published(simulate(SMALL))["run"], {"name": "Fan", "power_kw": "1"}
    prices = {"fields": draft_of(preset("home_tariff"))["fields"], "series": {}}
    paste = {"text": "Pump\t2", "row": 0, "column": "name", "columns": ["name", "power_kw"], "loads": [row]}
    values = {
        ids.NEW_KIND: {"kind": "home"},
        ids.PASTED_LOADS: paste,
        ids.PREVIEWED_LOAD: {"row": row, "number": 0},
        ids.PREVIEWED_PRICES: prices,
        ids.RUN_TO_KEEP: {"run": run_id},
        ids.STUDY_POINT: {"study": run_id, "row": 0},
        ids.SHARE_SUBJECT: {"kind": "run", "id": run_id, "title": "Ours"},
        ids.LINK_TO_COPY: "0" * 32,
    }
    for store, value in values.items():
        bodies = [callback_body(callbacks, store, each) for each in spoilt(value) if each is not GONE]
        assert statuses(client, DASH, [callback_body(callbacks, store, value)]) == {200}, store
        assert 400 in statuses(client, DASH, bodies), store


def test_a_malformed_ticket_starts_no_job(client, callbacks, monkeypatch):
    monkeypatch.setattr(job_manager(), "submit", lambda *_: pytest.fail("it was submitted"))
    for job in (ids.RUN_JOB, ids.LESSON_JOB, ids.SWEEP.job, ids.SlotIds("demand").job):
        tickets = [None, "x", {}, {"request": {}}, {"request": {"draft": [], "lesson": "x", "slot": "x"}}]
        assert statuses(client, DASH, (callback_body(callbacks, job.ticket, it) for it in tickets)) == {400}


def test_a_query_or_path_that_makes_no_sense_is_the_askers_fault(client):
    run = f"/runs/{runs.published(simulate(SMALL))['run']}"
    for query in ("", "from=0", "from=a&to=9", "from=0&to=inf", "from=nan&to=9"):
        assert client.get(f"{run}/detail?{query}").status_code == 400
    upload = f"/runs/{backend().temporary.put_upload(simulate(SMALL).to_bytes())}/days/0"
    for path in (
        f"{run}/days/{'9' * 30}",
        f"{run}/files/x",
        upload,
        "/jobs/x",
        "/_dash-component-suites/a/b",
    ):
        assert client.get(path).status_code == 404, path


@pytest.mark.parametrize("fault", [KeyError, TypeError, ValueError])
def test_a_fault_of_ours_is_still_a_logged_500(client, monkeypatch, caplog, fault):
    def fail(_):
        raise fault("ours")

    monkeypatch.setattr(live, "period_hints", fail)
    reply = client.post("/check", json=draft_of(SMALL))
    assert reply.status_code == 500 and reply.text[-9:-1] in caplog.text
    caplog.clear()
