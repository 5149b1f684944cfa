"""The real app under the Procfile's commands, from a run to a link that outlives every process."""

import contextlib
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from layouts import ids
from loadsched_core.presets import preset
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
    assert "Made to last" in page

    if redis:
        assert not (tmp_path / "data").exists()
        redis.kill()
        redis.start()
    with processes.launcher(tmp_path, **settings) as other:
        assert contents(other.url + path) == page
