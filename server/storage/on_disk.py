"""The stores in a private folder, shared by all processes of one machine."""

from __future__ import annotations

import os
import secrets
import sqlite3
import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import diskcache
from filelock import FileLock

from loadsched_core.errors import InputError
from server.settings import MB, Settings
from server.storage.contracts import unavailable_on

_PRIVATE = 0o700


def _guarded() -> AbstractContextManager[None]:
    return unavailable_on(OSError, sqlite3.Error, diskcache.Timeout)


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
    path = folder / "secret"
    with FileLock(folder / "secret.lock"):
        if not path.exists():
            _write_atomically(path, secrets.token_hex(32).encode())
    return path.read_text()


class _NoPickles(diskcache.Disk):
    """Only bytes and counters are ever stored, so a pickle is somebody else's and is not opened."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        if mode == diskcache.core.MODE_PICKLE:
            return None
        return super().fetch(mode, filename, value, read)


def _open(folder: Path, **options: Any) -> diskcache.Cache:
    small = {"sqlite_cache_size": 32, "sqlite_mmap_size": 0}  # each thread has a connection of its own
    cache = diskcache.Cache(private_folder(folder), timeout=10, disk=_NoPickles, **small, **options)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=cache.close)  # SQLite connections must not cross a fork; it reopens
    return cache


class DiskKeys:
    def __init__(self, folder: Path) -> None:
        self.cache = _open(folder, eviction_policy="none")

    def get(self, key: str) -> bytes | None:
        with _guarded():
            return self.cache.get(key)

    def set(self, key: str, value: bytes, lease_s: float) -> None:
        with _guarded():
            self.cache.set(key, value, lease_s)

    def add(self, key: str, value: bytes, lease_s: float) -> None:
        with _guarded():
            self.cache.add(key, value, lease_s)

    def renew(self, key: str, lease_s: float) -> None:
        with _guarded():
            self.cache.touch(key, lease_s)

    def delete(self, key: str) -> None:
        with _guarded():
            self.cache.delete(key)

    def count(self, key: str, lease_s: float) -> int:
        with _guarded(), self.cache.transact():
            try:
                return self.cache.incr(key, default=None)  # with a default, it would start one with no lease
            except KeyError:
                self.cache.set(key, 1, lease_s)
                return 1


class DiskCache:
    def __init__(self, folder: Path, settings: Settings) -> None:
        # diskcache's own eviction drops ten items at a time, the newest too when there are few.
        # Values go to files, whose sizes it adds up in its "size" setting.
        self._cache = _open(folder, eviction_policy="none", disk_min_file_size=0)
        self._capacity_bytes = settings.temporary_mb * MB
        self._lease_s = settings.temporary_hours * 3600

    def put(self, key: str, value: bytes) -> None:
        with _guarded():
            self._make_room(len(value))
            self._cache.set(key, value, self._lease_s)

    def get(self, key: str) -> bytes | None:
        with _guarded():
            return self._cache.get(key) if self._cache.touch(key, self._lease_s) else None

    def _make_room(self, needed_bytes: int) -> None:
        """All leases are equally long, so those that end first belong to the least recently used."""
        now = time.time()
        age_s = self._lease_s
        while self._cache.reset("size") + needed_bytes > self._capacity_bytes and age_s > 1e-3:
            self._cache.expire(now + self._lease_s - age_s)
            age_s *= 0.8


class DiskArchive:
    """One plain file a value, so that copying the folder is a backup."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder = private_folder(folder)
        self._capacity_bytes = settings.links_mb * MB

    def add(self, key: str, value: bytes) -> bool:
        with _guarded(), self._lock():
            used_bytes = sum(path.stat().st_size for path in self._folder.glob("*.link"))
            if used_bytes + len(value) > self._capacity_bytes:
                return False
            _write_atomically(self._path(key), value)
            return True

    def get(self, key: str) -> bytes | None:
        with _guarded():
            try:
                return self._path(key).read_bytes()
            except FileNotFoundError:
                return None

    def delete(self, key: str) -> None:
        with _guarded(), self._lock():
            self._path(key).unlink(missing_ok=True)

    def _lock(self) -> FileLock:
        return FileLock(self._folder.with_suffix(".lock"), timeout=20)

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.link"
