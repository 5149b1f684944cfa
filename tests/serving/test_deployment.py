"""The real app under the Procfile's commands, from a run to a link that outlives every process."""

import contextlib
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from filelock import FileLock

from layouts import ids
from loadsched_core import Scenario, compiler
from loadsched_core.presets import PRESETS, YEAR, preset
from server.drafts import draft_of
from tests import processes
from tests.conftest import unavailable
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
def test_a_link_opens_unchanged_on_a_cold_server_after_a_crash(back_end, tmp_path, request):
    redis = request.getfixturevalue("redis") if back_end == "redis" else None
    settings = {"LOADSCHED_MAX_JOBS": 1, **({"REDIS_URL": redis.url} if redis else {})}
    web = processes.gunicorn(tmp_path, **settings)
    workers = [processes.celery_worker(tmp_path, redis.url, LOADSCHED_MAX_JOBS=1)] if redis else []
    with contextlib.ExitStack() as services, ThreadPoolExecutor() as side_by_side:
        list(side_by_side.map(services.enter_context, [web, *workers]))
        path = shared_run(web.url)
        page = contents(web.url + path)
        assert_edits_are_answered(web.url)
        assert "does not hold the controller" not in contents(f"{web.url}{path}/files/report.html")
        assert contents(f"{web.url}{path}/decisions/100")
    assert "Made to last" in page

    if redis:
        assert not (tmp_path / "data").exists()
        redis.kill()
        redis.start()
    with (
        cold_machine(tmp_path / "cache") as (cold, finish_compiling),
        processes.launcher(tmp_path, **settings, **cold) as other,
    ):
        assert contents(other.url + path) == page
        assert contents(f"{other.url}{path}/detail?from=0&to=600")
        assert contents(f"{other.url}{path}/files/series.csv")
        assert "does not hold the controller" in contents(f"{other.url}{path}/files/report.html")
        compiled = {each.name.split(".")[0] for each in (tmp_path / "cache").rglob("*.nbi")}
        assert compiled <= {"loads", "inverter"}  # what happened, and nothing of the solver
        if not redis:
            assert_a_run_waits_for_the_solver(other.url, finish_compiling)


@contextlib.contextmanager
def cold_machine(folder):
    """Settings for a machine on which another process compiles the solver until it is told to finish."""
    kernels = folder / compiler.cache_folder().name
    if (compiler.BESIDE_PACKAGE / kernels.name / "complete").exists():
        unavailable("the solver is compiled into this checkout")
    folder.mkdir()
    with FileLock(f"{kernels}.lock") as compiling:

        def finish():
            shutil.copytree(compiler.cache_folder(), kernels, dirs_exist_ok=True)
            compiling.release()

        yield {"NUMBA_CACHE_DIR": folder, "XDG_CACHE_HOME": folder, "HOME": folder}, finish


def assert_a_run_waits_for_the_solver(url, finish_compiling):
    draft = draft_of(preset(PRESETS[0]))
    with Visitor(url, ids.RUN_JOB) as visitor:
        assert visitor.session.get(f"{url}/opening").json() == {}
        assert visitor.session.post(f"{url}/live", json=draft).json()["check"]["key"]
        job = visitor.start({"draft": draft, "reuse": None})
        job.until("The solver is being prepared")
        finish_compiling()
        assert "view" in job.until()["outcome"]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the process's memory map")
def test_the_example_year_leaves_its_libraries_out_of_the_web_process(tmp_path):
    with processes.gunicorn(tmp_path) as web, Visitor(web.url, ids.RUN_JOB) as visitor:
        draft = visitor.write(ids.EXAMPLE, YEAR, "value")[ids.PATCH]["data"]["draft"]
        assert "5 kWp" in draft["series"]["generation"]["about"].replace("\u00a0", " ")
        [worker] = psutil.Process(web.process.pid).children()
        mapped = " ".join(region.path for region in worker.memory_maps())
        assert "/numpy/" in mapped and "/pandas/" not in mapped
