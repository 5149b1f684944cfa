import pytest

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
