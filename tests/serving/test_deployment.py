"""The real app under the Procfile's commands, from a run to a link that outlives every process."""

import contextlib
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from layouts import ids
from loadsched_core import Scenario
from loadsched_core.presets import PRESETS, preset
from server.drafts import draft_of
from tests import processes
from tests.visitor import Visitor

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs Unix")


def shared_run(url):
    """The path of a new link to a run."""
    with Visitor(url, ids.RUN_JOB) as visitor:
        outcome = visitor.run({"draft": draft_of(preset("paper_soc100")), "reuse": None})["outcome"]
        subject = {"kind": "run", "id": outcome["run"], "title": "Made to last"}
        return f"/r/{visitor.write(ids.SHARE_SUBJECT, subject)[ids.MY_LINKS]['data'][0]['id']}"


def assert_edits_are_answered(url):
    """The opening example comes ready-made, and a quick edit in one request, or as a job to follow."""
    scenario = preset("paper_soc100")
    draft = draft_of(scenario)
    with processes.http() as session:

        def answer(**fields):
            return session.post(f"{url}/live", json={**draft, "fields": draft["fields"] | fields}).json()

        def scenario_run(outcome):
            return Scenario.from_json(contents(f"{url}/runs/{outcome['run']}/files/scenario.json"))

        assert scenario_run(session.get(f"{url}/opening").json()) == preset(PRESETS[0])
        quick = answer()
        while "job" in quick:
            quick = session.get(f"{url}/jobs/{quick['job']}").json().get("outcome", quick)
        assert scenario_run(quick) == scenario
        assert quick["check"] == session.post(f"{url}/check", json=draft).json()["check"]
        assert answer(**{"battery.soc_start": "150"})["check"]["names"] == ["Starting charge"]
        slow = answer(**{"controller.horizon": "300"})
        assert list(slow) == ["check"]
        assert slow["check"]["too_slow_for_live"]
        assert session.post(f"{url}/live", json=[]).status_code == 400
        assert session.get(f"{url}/jobs/{'0' * 32}").status_code == 404


def contents(url):
    with processes.http() as session:
        response = session.get(url, timeout=60)
    response.raise_for_status()
    return response.text


@pytest.mark.parametrize("back_end", ["diskcache", "redis"])
def test_a_link_opens_unchanged_on_another_server_after_a_crash(back_end, tmp_path, request):
    redis = request.getfixturevalue("redis") if back_end == "redis" else None
    settings = {"LOADSCHED_MAX_JOBS": 1, **({"REDIS_URL": redis.url} if redis else {})}
    web = processes.gunicorn(tmp_path, **settings)
    workers = [processes.celery_worker(tmp_path, redis.url, LOADSCHED_MAX_JOBS=1)] if redis else []
    with contextlib.ExitStack() as services, ThreadPoolExecutor() as side_by_side:
        list(side_by_side.map(services.enter_context, [web, *workers]))
        path = shared_run(web.url)
        page = contents(web.url + path)
        assert_edits_are_answered(web.url)
    assert "Made to last" in page

    if redis:
        assert not (tmp_path / "data").exists()
        redis.kill()
        redis.start()
    with processes.launcher(tmp_path, **settings) as other:
        assert contents(other.url + path) == page
