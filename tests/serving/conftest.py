import pytest

from server.jobs.choice import job_manager
from tests import processes
from tests.conftest import unavailable

# Servers import these. In the tests' process, their callbacks would join the real app's.
collect_ignore = ["toy.py", "toy_worker.py"]


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    if not processes.redis_is_installed():
        unavailable("needs redis-server")
    with processes.redis_server(tmp_path_factory.mktemp("redis")) as service:
        yield service


@pytest.fixture(scope="module")
def application():
    """The real app in this process. Its short jobs are done at once, and its others only join the line."""
    from app import app

    at_once = {"answer": lambda work, request, *_: work(request, None), "ring": lambda: None}
    with pytest.MonkeyPatch.context() as patch:
        for name, stand_in in at_once.items():
            patch.setattr(job_manager(), name, stand_in)
        app.server.test_client().get("/")  # Dash gathers its callbacks at the first request
        yield app
