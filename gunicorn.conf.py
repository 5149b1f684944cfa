"""Read by `gunicorn app:server`. Gunicorn itself binds 127.0.0.1:8000, or all addresses if PORT is set."""

import importlib
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))

from server.jobs.choice import job_manager
from server.jobs.manager import WEB_THREADS

# A sync worker stalls on each idle connection that a browser opens ahead, and could not hold a poll.
worker_class = "gthread"
threads = WEB_THREADS
preload_app = True
graceful_timeout = 10
control_socket_disable = True


def on_starting(arbiter: Any) -> None:
    """The first compilation takes longer than a worker may, so it happens before there is one."""
    importlib.import_module("server.jobs.warmed")


def post_worker_init(worker: Any) -> None:
    job_manager().start()
