"""Both back ends for real: two gunicorn workers, and Redis with a Celery worker."""

import contextlib
import os
import re
import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

from layouts.job import JobIds
from server.storage.in_redis import connect
from tests import processes
from tests.processes import is_alive, wait_until
from tests.visitor import Visitor

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs Unix")

PLACES = 2
SETTINGS = {
    "LOADSCHED_MAX_JOBS": PLACES,
    "LOADSCHED_MAX_WAITING_JOBS": 12,
    "LOADSCHED_JOB_TIMEOUT_S": 6,
    "LOADSCHED_LINKS_MB": 0.12,
    "LOADSCHED_ADDRESS_PERCENT": 100,
    "LOADSCHED_BROWSER_PERCENT": 100,
    "LOADSCHED_MAX_REQUEST_MB": 1,
}
TOY = "tests.serving.toy:server"
ENDLESS = {"seconds": 600}
STUDY = {"expected_s": 60, "seconds": 600}
both = pytest.mark.parametrize("site", ["diskcache", "redis"], indirect=True, scope="module")
on_disk = pytest.mark.parametrize("site", ["diskcache"], indirect=True, scope="module")
in_redis = pytest.mark.parametrize("site", ["redis"], indirect=True, scope="module")


@pytest.fixture(scope="module")
def sites():
    """Each back end is started once, however pytest orders the tests."""
    with contextlib.ExitStack() as services:
        yield SimpleNamespace(services=services, started={})


def start_site(kind, folder, services, request):
    if kind == "diskcache":
        web = services.enter_context(processes.gunicorn(folder, TOY, workers=2, **SETTINGS))
        return SimpleNamespace(web=web, worker=web)
    redis = request.getfixturevalue("redis")
    settings = {"REDIS_URL": redis.url, **SETTINGS}
    worker = processes.celery_worker(folder / "worker", redis.url, "tests.serving.toy_worker", **SETTINGS)
    web = processes.gunicorn(folder / "web", TOY, workers=2, **settings)
    with ThreadPoolExecutor() as side_by_side:
        list(side_by_side.map(services.enter_context, [web, worker]))
    return SimpleNamespace(web=web, worker=worker, redis=redis)


@pytest.fixture(scope="module")
def site(request, sites, tmp_path_factory):
    if request.param not in sites.started:
        folder = tmp_path_factory.mktemp(request.param)
        sites.started[request.param] = start_site(request.param, folder, sites.services, request)
    return sites.started[request.param]


@pytest.fixture
def visitor(site):
    with Visitor(site.web.url, JobIds("first")) as visitor:
        visitor.session.headers["Connection"] = "close"  # so that requests spread over the web workers
        yield visitor


def running_job(visitor, tmp_path, **request):
    """An endless job, and the process that runs it."""
    pid_file = tmp_path / os.urandom(4).hex()
    job = visitor.start({**ENDLESS, "pid_file": str(pid_file), **request})
    return job, psutil.Process(int(wait_until(lambda: pid_file.exists() and pid_file.read_text(), "a job")))


def assert_works(visitor):
    assert visitor.run({"echo": "next"}).get("outcome", {}).get("echo") == "next"


def logged_with(message, service):
    return f"Failure {re.search(r'Error id ([0-9a-f]+)', message)[1]}" in service.log()


def store(visitor, kind, data):
    return visitor.session.post(f"{visitor.url}/toy/{kind}", data=data).json()


def read_link(visitor, link):
    return visitor.session.get(f"{visitor.url}/toy/links/{link['id']}").content


@on_disk
def test_with_few_places_a_process_that_has_grown_ends_with_its_job(visitor):
    lean = psutil.Process(visitor.run({})["outcome"]["pid"])
    assert processes.is_alive(lean)
    grown = visitor.run({"hoard_mb": 100})["outcome"]["pid"]
    wait_until(lambda: not psutil.pid_exists(grown), "its end", timeout_s=10)  # an idle one lasts 20 s


@both
def test_a_job_runs_warm_and_sees_what_the_web_process_stored(visitor):
    outcome = visitor.run({"read": store(visitor, "temporary", b"upload")["id"]})["outcome"]
    assert outcome["stored"] == "upload"
    assert outcome["warm"]
    assert "expired" in visitor.run({"read": "0" * 32})["message"]


@both
def test_simultaneous_visitors_get_their_own_results_within_the_cap(site):
    def visit(number):
        with Visitor(site.web.url, JobIds("first")) as visitor:
            visitor.session.headers["Connection"] = "close"
            return [visitor.run({"echo": [number, n], "seconds": 0.02})["outcome"] for n in range(5)]

    with ThreadPoolExecutor(8) as pool:
        outcomes = [outcome for each in pool.map(visit, range(8)) for outcome in each]
    assert [each["echo"] for each in outcomes] == [[number, n] for number in range(8) for n in range(5)]
    spans = [each["span"] for each in outcomes]
    assert max(sum(start <= at < end for start, end in spans) for at, _ in spans) <= PLACES
    assert "Traceback" not in site.web.log()
    if hasattr(site, "redis"):
        with connect(site.redis.url) as client:
            assert len(client.client_list()) <= 20, client.client_list()


@both
def test_a_failure_shows_an_id_and_keeps_its_detail_for_the_log(site, visitor):
    message = visitor.run({"crash": "private detail"})["message"]
    assert "private detail" not in message
    assert logged_with(message, site.worker)
    assert "private detail" in site.worker.log()


@both
def test_jobs_wait_and_cancelled_ones_free_their_places(visitor, tmp_path):
    polite, polite_process = running_job(visitor, tmp_path)
    deaf, deaf_process = running_job(visitor, tmp_path, silent=True)
    waiting = visitor.start({"echo": "patient"})
    waiting.until("Waiting for a free place")
    polite.cancel()
    deaf.cancel()
    assert waiting.until()["outcome"]["echo"] == "patient"
    assert polite.until()["message"] == deaf.until()["message"] == "The run was cancelled."
    wait_until(lambda: not is_alive(deaf_process), "a job that reports no progress to be killed")
    assert is_alive(polite_process)


@both
def test_a_full_queue_refuses_and_cancelled_jobs_do_not_count(site):
    with Visitor(site.web.url, JobIds("first")) as visitor:
        jobs = [visitor.start(ENDLESS) for _ in range(24)]
        assert "too busy" in jobs[-1].until()["message"]
        for job in reversed(jobs[PLACES:]):
            job.cancel()
        latest = visitor.start({"echo": "room"})
        for job in jobs[:PLACES]:
            job.cancel()
        assert latest.until()["outcome"]["echo"] == "room"


@both
def test_one_visitors_studies_leave_a_place_and_others_get_the_next_turn(site, visitor, tmp_path):
    first, process = running_job(visitor, tmp_path, **STUDY)
    more = [visitor.start(STUDY) for _ in range(3)]
    with Visitor(site.web.url, JobIds("first")) as other:
        late = other.start({"expected_s": 60, "echo": "late"})
        assert_works(other)
        assert process.nice() > psutil.Process().nice()
        late.until("Waiting for a free place: other long")
        first.cancel()
        assert late.until()["outcome"]["echo"] == "late"
    more[0].until("Counting")  # had it gone first, it would be over
    for job in more:
        job.cancel()
    wait_until(lambda: not is_alive(process), "a long job's process to end")


@on_disk
def test_a_job_over_its_time_is_stopped(site, visitor):
    message = visitor.run(ENDLESS)["message"]
    assert "stopped after 6 s" in message
    assert logged_with(message, site.worker)


@both
def test_another_page_cannot_read_a_result(site, visitor):
    job = visitor.start({"echo": "mine"})
    with Visitor(site.web.url, JobIds("first")) as stranger:
        assert "mine" not in stranger.call(None, **job.handles).text
    assert job.until()["outcome"]["echo"] == "mine"


@on_disk
def test_a_malformed_ticket_ends_in_a_message(visitor):
    handles = visitor.call("nonsense").json()
    assert "Error id" in visitor.call(None, cacheKey=handles["cacheKey"], job=handles["job"]).text


@on_disk
def test_idle_connections_stall_nobody(site, visitor):
    address = ("127.0.0.1", int(site.web.url.rpartition(":")[2]))
    with contextlib.ExitStack() as idle:
        for _ in range(30):
            idle.enter_context(socket.create_connection(address))
        assert_works(visitor)


@on_disk
def test_an_oversized_request_is_refused(visitor):
    response = visitor.session.post(f"{visitor.url}/toy/temporary", data=bytes(1024 * 1024 + 1))
    assert response.status_code == 413


@both
def test_a_killed_job_gives_a_message(site, visitor, tmp_path):
    job, process = running_job(visitor, tmp_path)
    process.kill()
    message = job.until()["message"]
    assert "stopped unexpectedly" in message
    assert logged_with(message, site.worker)
    assert_works(visitor)


@on_disk
def test_a_killed_web_worker_takes_its_job_along_and_says_so(visitor, tmp_path):
    link = store(visitor, "links", b"kept")
    job, process = running_job(visitor, tmp_path, silent=True)
    process.parent().parent().kill()  # runner, nursery, web worker
    assert "interrupted" in job.until()["message"]
    assert not is_alive(process)
    assert_works(visitor)
    assert read_link(visitor, link) == b"kept"


@on_disk
def test_a_web_worker_told_to_stop_ends_by_itself_and_interrupts_its_job(visitor, tmp_path):
    job, process = running_job(visitor, tmp_path)
    worker = process.parent().parent()
    worker.terminate()
    assert "interrupted" in job.until()["message"]
    wait_until(lambda: not is_alive(worker), "the web worker to end", timeout_s=20)


@in_redis
def test_a_job_outlives_its_web_workers(site, visitor):
    job = visitor.start({"seconds": 1, "echo": "survivor"})
    workers = psutil.Process(site.web.process.pid).children()
    for worker in workers:
        worker.kill()
    wait_until(lambda: not any(map(is_alive, workers)), "the web workers to die")
    assert job.until()["outcome"]["echo"] == "survivor"


@in_redis
def test_a_killed_celery_worker_gives_messages_until_it_is_back(site, visitor, tmp_path):
    job, process = running_job(visitor, tmp_path)
    site.worker.process.kill()
    site.worker.process.wait()
    unserved = visitor.start({})
    assert "interrupted" in job.until()["message"]
    assert "No worker is running" in unserved.until()["message"]
    assert not is_alive(process)
    site.worker.start()
    assert_works(visitor)


@in_redis
def test_a_redis_restart_gives_a_message_and_loses_no_link(site, visitor, tmp_path):
    link = store(visitor, "links", b"kept")
    job, _ = running_job(visitor, tmp_path)
    unwatched, _ = running_job(visitor, tmp_path)
    site.redis.kill()
    assert "storage is unreachable" in job.until()["message"]
    assert "storage is unreachable" in visitor.run({})["message"]
    assert "storage is unreachable" in store(visitor, "links", b"new")["message"]
    assert visitor.session.get(f"{visitor.url}/healthz").status_code == 503
    wait_until(lambda: site.worker.log().count("storage is unreachable") > 5, "the worker to notice")
    site.redis.start()
    assert "storage is unreachable" in unwatched.until(timeout_s=20)["message"]
    assert_works(visitor)
    assert read_link(visitor, link) == b"kept"


@contextlib.contextmanager
def without_room(site):
    if hasattr(site, "redis"):
        with connect(site.redis.url) as client:
            client.config_set("maxmemory", 1)
            yield
            client.config_set("maxmemory", 0)
        return
    unlimited = psutil.RLIM_INFINITY
    for each in site.web.family():
        each.rlimit(psutil.RLIMIT_FSIZE, (0, unlimited))
    yield
    for each in site.web.family():
        each.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))


@both
@pytest.mark.skipif(not psutil.LINUX, reason="only Linux can limit a running process")
def test_a_full_store_is_named_and_links_stay_up_across_a_restart(site, visitor):
    link = store(visitor, "links", b"kept")
    with without_room(site):
        for is_restarted in (False, True):
            if is_restarted:
                for worker in psutil.Process(site.web.process.pid).children():
                    worker.kill()
            assert read_link(visitor, link) == b"kept"
            health = visitor.session.get(f"{visitor.url}/healthz")
            assert (health.status_code, "storage is full" in health.text) == (503, True)
            assert "storage is full" in visitor.run({})["message"]
    assert_works(visitor)
    assert visitor.session.get(f"{visitor.url}/healthz").ok


@in_redis
def test_a_busy_celery_worker_leaves_jobs_to_another(site, visitor, tmp_path):
    with processes.celery_worker(tmp_path, site.redis.url, "tests.serving.toy_worker", **SETTINGS) as other:
        wait_until(lambda: len(other.family()) > 2, "its first runner")
        jobs = [running_job(visitor, tmp_path) for _ in range(2 * PLACES)]
        assert len({process.pid for _, process in jobs}) == 2 * PLACES  # none waited for another's end
        for job, _ in jobs:
            job.cancel()


@in_redis
def test_a_redis_that_forgets_everything_interrupts_jobs_and_serves_again(site, visitor, tmp_path):
    job, _ = running_job(visitor, tmp_path)
    site.redis.kill()
    shutil.rmtree(site.redis.log_path.with_name("appendonlydir"), ignore_errors=True)  # Redis 7 and later
    site.redis.log_path.with_name("appendonly.aof").unlink(missing_ok=True)
    site.redis.start()
    assert "Error id" in job.until()["message"]
    assert_works(visitor)


@both
def test_a_full_store_refuses_new_links_and_loses_none(visitor):
    contents = [os.urandom(30_000) for _ in range(4)]
    *links, refused = [store(visitor, "links", data) for data in contents]
    assert "full" in refused["message"]
    assert_works(visitor)
    assert [read_link(visitor, link) for link in links] == contents[:3]
