"""The job manager that goes with this deployment's stores."""

from __future__ import annotations

import functools

from server.backend import backend
from server.jobs.local import LocalManager
from server.jobs.manager import BoardManager
from server.settings import settings
from server.storage.on_disk import DiskKeys


@functools.cache
def job_manager() -> BoardManager:
    keys = backend().keys
    if isinstance(keys, DiskKeys):
        return LocalManager(keys, settings())
    from server.jobs.on_celery import WorkerManager  # Celery is an optional extra

    return WorkerManager(str(settings().redis_url), keys, settings())
