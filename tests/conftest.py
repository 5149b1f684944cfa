import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from tests.processes import ROOT, isolate

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_configure(config):
    """A test that imports the app must not reach the user's own data folder or Redis."""
    folder = tempfile.TemporaryDirectory(prefix="loadsched-", ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    isolate(folder.name)


def unavailable(reason):
    """Skip on a user's machine. CI has everything, so there a missing thing is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "scenarios" / "expected.json").exists():
        unavailable("needs the reference data in ../shared")
    return folder
