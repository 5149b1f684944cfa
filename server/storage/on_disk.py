"""The stores in a private folder, shared by all processes of one machine."""

from __future__ import annotations

import errno
import functools
import os
import secrets
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import diskcache
from filelock import FileLock

from loadsched_core.errors import InputError
from server.settings import Settings
from server.storage.contracts import NOBODY, Item, Visitor, unavailable_on

Value = TypeVar("Value")

_PRIVATE = 0o700
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_ROOM_FOR_SQLITE = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "SQLITE_IOERR_SHMOPEN")


def _is_full(error: Exception) -> bool:
    return (
        getattr(error, "errno", 0) in _NO_ROOM
        or getattr(error, "sqlite_errorname", "") in _NO_ROOM_FOR_SQLITE
    )


def guarded() -> AbstractContextManager[None]:
    return unavailable_on(OSError, sqlite3.Error, diskcache.Timeout, is_full=_is_full)


def private_folder(folder: Path) -> Path:
    """Create a folder that only this account can enter, or make an existing one so."""
    try:
        folder.mkdir(_PRIVATE, parents=True, exist_ok=True)
        folder.chmod(_PRIVATE)
    except OSError as error:
        raise InputError(
            f"The data folder {folder} cannot be used ({error.strerror}). "
            "Set LOADSCHED_DATA_DIR to a folder of your own."
        ) from error
    return folder


def _write_atomically(path: Path, data: bytes) -> None:
    """The caller holds the folder's lock, so one draft name serves, and replaces what a crash left."""
    draft = path.with_name("draft")
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def stored_secret(folder: Path) -> str:
    """On a full disk it is a new one, which is enough to serve pages and links."""
    path, secret = folder / "secret", secrets.token_hex(32)
    with suppress(OSError):
        if not path.exists():
            with FileLock(folder / "secret.lock"):
                if not path.exists():
                    _write_atomically(path, secret.encode())
        return path.read_text()
    return secret


class _NoPickles(diskcache.Disk):
    """Only bytes and counters are ever stored, so a pickle is somebody else's and is not opened."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        if mode == diskcache.core.MODE_PICKLE:
            return None
        return super().fetch(mode, filename, value, read)


class _Database:
    """A diskcache that opens on first use, so that a server with a full disk still starts.

    One thread of each process uses it. Hundreds would each hold a connection, with its memory and files.
    """

    def __init__(self, folder: Path, **options: Any) -> None:
        small = {"sqlite_cache_size": 128, "sqlite_mmap_size": 0}
        # diskcache's own eviction drops ten items at a time, the newest too when there are few.
        self._open = functools.partial(
            diskcache.Cache, folder, timeout=10, disk=_NoPickles, eviction_policy="none", **small, **options
        )
        self._start_afresh()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._start_afresh)

    def use(self, act: Callable[[diskcache.Cache], Value]) -> Value:
        with guarded():
            try:
                done = self._thread.submit(lambda: act(self._cache()))
            except RuntimeError as error:
                raise OSError("The server is shutting down.") from error
            return done.result()

    def _start_afresh(self) -> None:
        self._thread = ThreadPoolExecutor(1, "diskcache")
        self._cache = functools.cache(self._open)


class DiskKeys:
    def __init__(self, folder: Path) -> None:
        self._use = _Database(folder).use

    def get(self, key: str) -> bytes | None:
        return self._use(lambda cache: cache.get(key))

    def set(self, key: str, value: bytes, lease_s: float) -> None:
        self._use(lambda cache: cache.set(key, value, lease_s))

    def add(self, key: str, value: bytes, lease_s: float) -> bool:
        return self._use(lambda cache: cache.add(key, value, lease_s))

    def renew(self, key: str, lease_s: float) -> None:
        self._use(lambda cache: cache.touch(key, lease_s))

    def delete(self, key: str) -> None:
        self._use(lambda cache: cache.delete(key))

    def count(self, key: str, lease_s: float) -> int:
        def counted(cache: diskcache.Cache) -> int:
            with cache.transact():
                try:
                    return cache.incr(key, default=None)  # with a default, it would start one with no lease
                except KeyError:
                    cache.set(key, 1, lease_s)
                    return 1

        return self._use(counted)


class DiskTray:
    """One file a value, since listing a folder is much quicker than listing a diskcache."""

    _SUFFIX = ".job"

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def put(self, name: str, value: bytes) -> None:
        draft = self._folder / name
        with guarded():
            self._folder.mkdir(exist_ok=True)
            try:
                draft.write_bytes(value)
                draft.replace(self._folder / f"{name}{self._SUFFIX}")
            finally:
                draft.unlink(missing_ok=True)

    def names(self) -> list[str]:
        with guarded(), suppress(FileNotFoundError):
            files = os.listdir(self._folder)  # noqa: PTH208 (making paths of them takes ten times as long)
            return [file.removesuffix(self._SUFFIX) for file in files if file.endswith(self._SUFFIX)]
        return []

    def take(self, name: str) -> bytes | None:
        path = self._folder / f"{name}{self._SUFFIX}"
        with guarded(), suppress(FileNotFoundError):
            value = path.read_bytes()
            path.unlink()  # only one process succeeds in this
            return value
        return None


class DiskCache:
    def __init__(self, folder: Path, settings: Settings) -> None:
        # Values go to files, whose sizes diskcache adds up in its "size" setting.
        self._use = _Database(folder, disk_min_file_size=0).use
        self._lease_s = settings.temporary_hours * 3600

    def add(self, key: str, value: bytes, owner: Visitor, capacity_bytes: int) -> bool:
        def added(cache: diskcache.Cache) -> bool:
            with cache.transact():
                has_room = cache.reset("size") + len(value) <= capacity_bytes
                return has_room and cache.set(key, value, self._lease_s, tag=owner.name)

        return self._use(added)

    def get(self, key: str) -> bytes | None:
        return self._use(lambda cache: cache.get(key) if cache.touch(key, self._lease_s) else None)

    def items(self) -> list[Item]:
        """All leases are equally long, so those that end first belong to the least recently used."""

        def rows(cache: diskcache.Cache) -> list[tuple[str, int, str | None]]:
            cache.expire()
            # diskcache itself tells a size or a tag only by reading the value.
            return cache._sql("SELECT key, size, tag FROM Cache ORDER BY expire_time").fetchall()

        return [Item(key, size, Visitor.named(tag or "")) for key, size, tag in self._use(rows)]

    def drop(self, keys: Sequence[str]) -> None:
        def dropped(cache: diskcache.Cache) -> None:
            with cache.transact():
                for key in keys:
                    cache.delete(key)

        self._use(dropped)


class DiskArchive:
    """One plain file a value, so that copying the folder is a backup. An empty one names its owner."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @contextmanager
    def locked(self) -> Iterator[None]:
        with guarded(), FileLock(self._folder.with_suffix(".lock"), timeout=20):
            yield

    def add(self, key: str, value: bytes, owner: Visitor) -> None:
        with guarded():
            self._folder.mkdir(_PRIVATE, exist_ok=True)
            try:
                (self._folder / f"{key}.{owner.name}.owner").touch(0o600)
                _write_atomically(self._path(key), value)
            except OSError:
                self.delete(key)
                raise

    def get(self, key: str) -> bytes | None:
        with guarded():
            try:
                return self._path(key).read_bytes()
            except FileNotFoundError:
                return None

    def has(self, key: str) -> bool:
        with guarded():
            return self._path(key).exists()

    def items(self) -> list[Item]:
        with guarded():
            marks = (path.stem.partition(".") for path in self._folder.glob("*.owner"))
            owners, found = {key: Visitor.named(name) for key, _, name in marks}, []
            for path in self._folder.glob("*.link"):
                with suppress(FileNotFoundError):  # it was deleted meanwhile
                    found.append(Item(path.stem, path.stat().st_size, owners.get(path.stem, NOBODY)))
            return found

    def delete(self, key: str) -> None:
        with guarded():
            for path in (self._path(key), *self._folder.glob(f"{key}.*.owner")):
                path.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.link"
