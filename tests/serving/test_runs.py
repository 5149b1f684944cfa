"""What the server does with a stored run or link: what it holds, what it needs, and how it refuses."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import flask
import numpy as np
import pytest
from flask_compress import Compress

from loadsched_core import Result, simulate
from loadsched_core.presets import preset
from loadsched_core.reporting.pages.frozen import Cover, FrozenRun
from loadsched_core.reporting.pages.page import report_html, report_in_parts
from loadsched_core.result.flows import Flows
from server import downloads, reasoning, runs
from server.backend import backend
from server.link_routes import link_routes
from server.links import make_link, opened_link
from server.memory_cache import MemoryCache, bytes_held
from server.run_routes import run_routes
from server.storage.contracts import StoreUnavailable
from server.study_routes import study_routes
from tests.processes import ROOT

LONG = preset("home_tariff").with_changes(
    {"generation.sky.days": 16, "controller.sample_s": 60, "controller.interval_s": 1800}
)
WITHOUT_THE_SOLVER = """
import sys, flask, numba, server.reasoning
from server.jobs.choice import job_manager
from loadsched_core.reporting.pages.frozen import Cover
from server.link_routes import link_routes
from server.links import make_link

app = flask.Flask("links")
app.register_blueprint(link_routes())
with app.test_request_context():
    link = make_link("run", sys.argv[1], Cover("Cold")).id
for path in sys.argv[2:]:
    assert app.test_client().get(f"/r/{link}{path}", buffered=True).status_code == 200, path
server.reasoning._START_TAKES_S = 0.1
job_manager().ring = lambda: None  # so that nobody takes the job
assert "does not hold the controller" in app.test_client().get(f"/r/{link}/files/report.html").text
modules = [module for name, module in sys.modules.items() if name.startswith("loadsched_core.")]
kernels = [each for it in modules for each in vars(it).values() if numba.extending.is_jitted(each)]
print(*{each.py_func.__module__.split(".")[1] for each in kernels if each.signatures})
"""
PATHS = (
    "/detail?from=0&to=1e6",
    "/days/9",
    "/files/series.csv",
    "/files/schedule.csv",
    "/files/scenario.json",
)
UNKNOWN = "0" * 32


@pytest.fixture(scope="module")
def client():
    app = flask.Flask(__name__)
    Compress(app)
    for routes in (run_routes("runs"), study_routes(), link_routes()):
        app.register_blueprint(routes)
    at_once = SimpleNamespace(
        answer=lambda work, request, *_: work(request, None),
        board=SimpleNamespace(has_ready_worker=lambda: True),
    )
    with app.test_request_context(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(reasoning, "job_manager", lambda: at_once)
        yield app.test_client()


@pytest.fixture(scope="module")
def result():
    return simulate(LONG)


@pytest.fixture(scope="module")
def run_id(result):
    return runs.published(result)["run"]


def test_no_route_leaves_a_long_runs_samples_in_memory(client, run_id, result):
    held = runs.opened_run(run_id)
    before = bytes_held(held)
    for path in (*PATHS, "/plans/2", "/decisions/300", "/files/report.html"):
        assert client.get(f"/runs/{run_id}{path}", buffered=True).status_code == 200, path
    assert runs.opened_run(run_id) is held
    assert bytes_held(held) - before < result.soc.nbytes / 4


def test_a_download_is_written_as_it_is_sent(client, run_id, monkeypatch):
    written, columns = [], Flows.columns
    monkeypatch.setattr(Flows, "columns", lambda piece: written.append(len(piece.samples)) or columns(piece))
    with client.get(f"/runs/{run_id}/files/series.csv", headers={"Accept-Encoding": "br, gzip"}) as reply:
        assert 0 < sum(written) < LONG.samples / 10
        assert len(reply.text.splitlines()) == LONG.samples + 1
    with client.get(f"/runs/{run_id}/files/report.html", headers={"Accept-Encoding": "deflate"}) as reply:
        assert reply.content_encoding == "deflate" and reply.content_length is None


def test_a_link_holds_what_freezing_the_run_would(client, run_id, result):
    cover = Cover("<b>Title</b>", "Notes")
    link = make_link("run", run_id, cover)
    frozen = opened_link(link.id).frozen
    assert (frozen.cover, frozen.headline) == (cover, FrozenRun.of(result).headline)
    assert frozen.result.on.tolist() == result.on.tolist()
    assert "&lt;b&gt;Title" in client.get(f"/r/{link.id}").text
    backend().links.delete(*link)
    assert [client.get(f"/r/{link.id}{path}").status_code for path in ("", "/days/1")] == [404, 404]


def test_a_report_is_made_once_and_goes_with_its_link(client, monkeypatch):
    run_id, made = runs.published(simulate(preset("home_tariff")))["run"], []
    monkeypatch.setattr(
        downloads, "report_in_parts", lambda it, plans: made.append(it) or report_in_parts(it, plans)
    )
    link = make_link("run", run_id, Cover("Kühlhaus"))
    path = f"/r/{link.id}/files/report.html"
    assert {client.get(path).text for _ in range(2)} == {report_html(made[0])} and len(made) == 1
    backend().links.delete(*link)
    assert client.get(path).status_code == 404


def test_a_run_stored_without_its_words_still_opens(client, result):
    run_id = backend().temporary.put(result.to_bytes())
    assert client.get(f"/runs/{run_id}/days/0").json["name"] == "Wednesday 1 Apr 2026"
    assert (
        opened_link(make_link("run", run_id, Cover("Old")).id).frozen.headline
        == FrozenRun.of(result).headline
    )


@pytest.mark.slow
def test_a_link_is_made_and_served_with_the_plants_kernels_alone():
    result = simulate(LONG.with_changes({"loads[2].hours": [["08:10", "09:50"]]}))
    assert result.missed  # whose causes the controller's rules find
    command = [sys.executable, "-c", WITHOUT_THE_SOLVER, runs.published(result)["run"], "", *PATHS]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["plant"], done.stderr


@pytest.mark.parametrize(
    "path",
    [
        "runs/{}/files/series.csv",
        "runs/{}/days/0",
        "studies/{}/files/study.csv",
        "r/{}/files/report.html",
        "r/{}",
    ],
)
def test_what_has_gone_is_404_and_an_outage_is_503(client, monkeypatch, path):
    def fail(_):
        raise StoreUnavailable("The <storage> is down.")

    assert client.get(path.format(UNKNOWN)).status_code == 404
    for store in (backend().temporary, backend().links):
        monkeypatch.setattr(store, "get", fail)
    reply = client.get(path.format(UNKNOWN))
    assert reply.status_code == 503
    assert (
        reply.json == {"error": "The <storage> is down."}
        if reply.is_json
        else "&lt;storage&gt;" in reply.text
    )


def test_a_class_that_asks_for_one_run_at_once_opens_it_once(result, monkeypatch):
    run_id, opened, from_bytes = runs.published(result)["run"], [], Result.from_bytes
    monkeypatch.setattr(Result, "from_bytes", lambda data: opened.append(data) or from_bytes(data))
    together = threading.Barrier(30)

    def ask(_):
        together.wait(timeout=30)
        return runs.opened_run(run_id)

    with ThreadPoolExecutor(30) as pool:
        assert (len(set(pool.map(ask, range(30)))), len(opened)) == (1, 1)


def test_the_cache_keeps_the_most_recent_within_its_bytes():
    cache, built = MemoryCache(25_000), []
    for key, size in [*((each, 10_000) for each in "abacab"), ("huge", 90_000), ("huge", 90_000), ("b", 1)]:
        cache.get(key, lambda key=key, size=size: built.append(key) or np.zeros(size, np.uint8)[1:])
    assert built == ["a", "b", "c", "b", "huge", "b"]


def test_a_scenario_weighs_what_its_series_take():
    """Python's floats, and the arrays of times and values that a run reads."""
    assert bytes_held(LONG) == pytest.approx(len(LONG.generation.kw) * (32 + 8 + 8), rel=0.05)
