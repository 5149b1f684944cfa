"""The Celery application of the small app."""

import tests.serving.toy  # noqa: F401 (registers its jobs)
from server.jobs.choice import job_manager

celery = job_manager().as_worker()
