"""HTTP, as waitress serves it with spawned runners: the way of Windows."""

import re
import socket
import subprocess
import sys

import pytest

from layouts.job import JobIds
from loadsched_dashboard import launcher
from tests import processes
from tests.visitor import Visitor

# The real launcher, with the small app in the place of `app`, and no way to fork or to use gunicorn.
LAUNCH = """
import os, sys
vars(os).pop("fork", None)
sys.modules["gunicorn"] = None
import tests.serving.toy
sys.modules["app"] = tests.serving.toy
from loadsched_dashboard.launcher import main
sys.exit(main())
"""
SETTINGS = {
    "LOADSCHED_START_METHOD": "spawn",
    "LOADSCHED_MAX_JOBS": 1,
    "LOADSCHED_PATH_PREFIX": "solar",
    "LOADSCHED_PROXIES": 1,
}


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    port = processes.free_port()
    command = [sys.executable, "-c", LAUNCH, f"--port={port}", "--no-browser"]
    with processes.web_service(command, port, tmp_path_factory.mktemp("web"), SETTINGS) as service:
        yield service


@pytest.fixture
def get(web):
    with processes.http() as session:
        yield lambda path, **headers: session.get(web.url + path, headers=headers, timeout=30)


def test_it_listens_on_loopback_and_says_where(web):
    listening = [each.laddr.ip for each in web.family()[0].net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"]
    assert f"{web.url}/solar/" in web.log()


def test_the_page_loads_everything_from_under_the_prefix_stripped_or_not(get):
    page = get("/solar").text
    urls = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert '<html lang="en">' in page
    assert next(url for url in urls if ".css" in url).startswith("/solar/static/view.css?v=")
    for url in urls:
        assert url.startswith("/solar/")
        for path in (url, url.removeprefix("/solar")):
            response = get(path)
            assert response.ok
            assert "html" not in response.headers["Content-Type"]


def test_responses_are_compressed_and_only_versioned_files_are_kept(get):
    page = get("/solar/", **{"Accept-Encoding": "gzip"})
    assert page.headers["Content-Encoding"] == "gzip"
    plotly_url, react_url = (
        re.search(rf'"([^"]+/{name}[^"]+)"', page.text)[1] for name in ("plotly", "react")
    )
    for url in (plotly_url, react_url):
        sent = {name: get(url, **{"Accept-Encoding": name}) for name in ("br", "gzip")}
        assert [each.headers["Content-Encoding"] for each in sent.values()] == list(sent)
        assert sent["br"].content == sent["gzip"].content
        assert "Accept-Encoding" in sent["br"].headers["Vary"]
    plotly = get(plotly_url)
    assert "immutable" in plotly.headers["Cache-Control"]
    assert page.headers["Cache-Control"] == "no-store"
    plain = get("/static/plotly.min.js?v=old", **{"Accept-Encoding": "identity"})
    assert plain.headers["Cache-Control"] == "no-cache"
    assert len(plain.content) == int(plain.headers["Content-Length"]) == len(plotly.content)


@pytest.mark.parametrize("path", ["/", "/healthz", "/static/missing.js", "/toy/crash"])
def test_every_response_has_the_security_headers(get, path):
    headers = get(path).headers
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Referrer-Policy"] == "no-referrer"
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert not re.search(r"script-src[^;]*unsafe|\*|http", headers["Content-Security-Policy"])


def test_a_failed_route_shows_an_id_and_no_detail(web, get):
    response = get("/toy/crash")
    assert response.status_code == 500
    assert "private detail" not in response.text
    assert re.search(r"Error id (\w+)", response.text)[1] in web.log()


def test_only_the_trusted_proxy_names_the_visitor(web, get):
    seen = get("/toy/visitor", **{"X-Forwarded-For": "192.0.2.1, 192.0.2.2", "X-Forwarded-Proto": "https"})
    assert seen.json() == {"address": "192.0.2.2", "url": f"https{web.url[4:]}/solar/toy/visitor"}


def test_a_visitor_can_change_their_browsers_name_but_not_that_of_their_address(get):
    def name(address, cookie="a"):
        headers = {"X-Forwarded-For": address, "Cookie": f"loadsched-turn={cookie * 32}"}
        return get("/toy/name", **headers).text.split(".")

    assert name("192.0.2.1") == name("::ffff:192.0.2.1") != name("192.0.2.1", "b")
    assert name("192.0.2.1")[0] == name("192.0.2.1", "b")[0] != name("192.0.2.2")[0]
    assert name("2001:db8:0:1::1") == name("2001:db8:0:2::2") != name("2001:db8:1::1")


def test_a_spawned_runner_is_reused_and_ends_with_the_server(web):
    with Visitor(f"{web.url}/solar", JobIds("first")) as visitor:
        first = visitor.run({})["outcome"]
        assert first["visitor"] == visitor.session.get(f"{visitor.url}/toy/name").text
        job = visitor.start({"seconds": 60})
        job.until("Counting")
        job.cancel()
        assert visitor.run({})["outcome"]["pid"] == first["pid"]
    family = web.family()
    assert first["pid"] in [each.pid for each in family]
    web.process.terminate()
    processes.wait_until(lambda: not any(map(processes.is_alive, family)), "every process to end")


def test_a_taken_port_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert launcher.main([f"--port={taken.getsockname()[1]}"]) == 2
    assert "Choose another --host or --port" in capsys.readouterr().err


def test_a_worker_without_redis_refuses_to_guess_a_broker():
    ended = subprocess.run(
        [sys.executable, "-m", "loadsched_dashboard.worker"],
        cwd=processes.ROOT,
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 1
    assert "needs REDIS_URL" in ended.stderr
