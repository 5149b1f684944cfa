"""The Celery application: `celery --app loadsched_dashboard.worker worker`."""

import os
import sys

from loadsched_dashboard.application import load_application

if not os.environ.get("REDIS_URL", "").strip():
    sys.exit("A worker needs REDIS_URL. Without Redis the web process runs the jobs, and needs no worker.")

load_application()

from server.jobs.choice import job_manager  # noqa: E402 (importable only now)

celery = job_manager().as_worker()  # type: ignore[attr-defined]
