"""Where this deployment keeps things: in its data folder, or in Redis when REDIS_URL is set."""

from __future__ import annotations

import functools
import importlib.util
from collections.abc import Callable
from dataclasses import dataclass

from loadsched_core.errors import InputError
from server.settings import Settings, settings
from server.storage import on_disk
from server.storage.contracts import Keys, Tray
from server.storage.links import LinkStore
from server.storage.temporary import TemporaryStore
from server.visitors import visitor

_CACHES = ("temporary", "uploads")


@dataclass(frozen=True)
class Backend:
    temporary: TemporaryStore
    links: LinkStore
    keys: Keys
    waiting_jobs: Tray
    generated_secret: Callable[[], str]


def _on_disk(chosen: Settings) -> Backend:
    folder = on_disk.private_folder(chosen.data_dir)
    keys = on_disk.DiskKeys(folder / "jobs")
    results, uploads = (on_disk.DiskCache(folder / name, chosen) for name in _CACHES)
    return Backend(
        TemporaryStore(results, uploads, chosen, visitor),
        LinkStore(on_disk.DiskArchive(folder / "links"), keys, chosen),
        keys,
        on_disk.DiskTray(folder / "line"),
        functools.cache(lambda: on_disk.stored_secret(folder)),
    )


def _in_redis(chosen: Settings) -> Backend:
    if not all(map(importlib.util.find_spec, ("redis", "celery"))):
        raise InputError('REDIS_URL is set, but Celery or redis is missing. Install "loadsched[redis]".')
    from server.storage import in_redis

    client = in_redis.connect(in_redis.url_of(chosen))
    keys = in_redis.RedisKeys(client)
    results, uploads = (in_redis.RedisCache(client, name, chosen) for name in _CACHES)
    return Backend(
        TemporaryStore(results, uploads, chosen, visitor),
        LinkStore(in_redis.RedisArchive(client), keys, chosen),
        keys,
        in_redis.RedisTray(client),
        in_redis.RedisSecret(client),
    )


def open_backend(chosen: Settings) -> Backend:
    return _in_redis(chosen) if chosen.redis_url else _on_disk(chosen)


@functools.cache
def backend() -> Backend:
    """The stores of this deployment, the same in callbacks, routes and jobs."""
    return open_backend(settings())
