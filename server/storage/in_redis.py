"""The stores in Redis, shared by any number of machines."""

from __future__ import annotations

import math
import secrets
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from server.failures import report
from server.settings import Settings
from server.storage.contracts import Item, StoreUnavailable, Visitor, unavailable_on

PREFIX = "loadsched:"
TIMEOUT_S = 5
_CONNECTIONS = 3  # of a process; hosted plans allow as few as 20 in all
_WAIT_FOR_CONNECTION_S = 20
_LOCK_S = 20
_CERTIFICATE_REMEDY = "For a self-signed certificate, set LOADSCHED_REDIS_CA to its file, or to `any`."


def _is_full(error: Exception) -> bool:
    """Its memory, or the disk that it saves to."""
    return any(words in str(error) for words in ("maxmemory", "No space left"))


@contextmanager
def guarded(*others: type[Exception]) -> Iterator[None]:
    with unavailable_on(redis.RedisError, *others, is_full=_is_full):
        try:
            yield
        except redis.ConnectionError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                error.add_note(_CERTIFICATE_REMEDY)
            raise


def _ms(seconds: float) -> int:
    return math.ceil(seconds * 1000)


def url_of(settings: Settings) -> str:
    """With its TLS options in the one spelling that both redis-py and Celery take."""
    address, _, query = str(settings.redis_url).partition("?")
    if not address.startswith("rediss:"):
        return str(settings.redis_url)
    options = dict(parse_qsl(query))
    if settings.redis_ca:  # a certificate that is named is trusted under any host name
        trust = (
            {"ssl_cert_reqs": "none"} if settings.redis_ca == "any" else {"ssl_ca_certs": settings.redis_ca}
        )
        options = {"ssl_check_hostname": "false", **options, **trust}
    options["ssl_cert_reqs"] = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    return f"{address}?{urlencode(options)}"


def connect(url: str) -> Any:
    """A client that retries once, which replaces a connection left over from before a restart."""
    pool = redis.BlockingConnectionPool.from_url(
        url,
        max_connections=_CONNECTIONS,
        timeout=_WAIT_FOR_CONNECTION_S,
        socket_timeout=TIMEOUT_S,
        socket_connect_timeout=TIMEOUT_S,
        retry=Retry(NoBackoff(), 1),
    )
    return redis.Redis.from_pool(pool)


class RedisSecret:
    """The first process's secret, for all. It is checked again often, since Redis may have lost it."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._secret = secrets.token_hex(32)
        self._check_at = -math.inf

    def __call__(self) -> str:
        if time.monotonic() >= self._check_at:
            with suppress(redis.RedisError):
                if not self._client.exists(key := f"{PREFIX}secret"):  # a full Redis refuses any write
                    self._client.setnx(key, self._secret)
                self._secret = (self._client.get(key) or self._secret.encode()).decode()
            self._check_at = time.monotonic() + 1
        return self._secret


class RedisKeys:
    def __init__(self, client: Any) -> None:
        self._client = client

    def get(self, key: str) -> bytes | None:
        with guarded():
            return self._client.get(PREFIX + key)

    def set(self, key: str, value: bytes, lease_s: float) -> None:
        with guarded():
            self._client.set(PREFIX + key, value, px=_ms(lease_s))

    def add(self, key: str, value: bytes, lease_s: float) -> bool:
        with guarded():
            return bool(self._client.set(PREFIX + key, value, px=_ms(lease_s), nx=True))

    def renew(self, key: str, lease_s: float) -> None:
        with guarded():
            self._client.pexpire(PREFIX + key, _ms(lease_s))

    def delete(self, key: str) -> None:
        with guarded():
            self._client.delete(PREFIX + key)

    def count(self, key: str, lease_s: float) -> int:
        with guarded():
            batch = self._client.pipeline().set(PREFIX + key, 0, px=_ms(lease_s), nx=True).incr(PREFIX + key)
            return batch.execute()[1]


class RedisTray:
    _HASH = f"{PREFIX}line"

    def __init__(self, client: Any) -> None:
        self._client = client

    def put(self, name: str, value: bytes) -> None:
        with guarded():
            self._client.hset(self._HASH, name, value)

    def names(self) -> list[str]:
        with guarded():
            return [name.decode() for name in self._client.hkeys(self._HASH)]

    def take(self, name: str) -> bytes | None:
        with guarded():  # in no transaction, which a full Redis would refuse
            batch = self._client.pipeline(transaction=False).hget(self._HASH, name).hdel(self._HASH, name)
            value, is_ours = batch.execute()
            return value if is_ours else None


# Both take the order of use, the sizes with their total, and the owners, and then the items' keys.
_ADD_IF_ROOM = """
local order, sizes, owners, item = unpack(KEYS)
local value, owner, now_ms, lease_ms, capacity = unpack(ARGV)
if redis.call('HEXISTS', sizes, item) == 1 then return 1 end
if redis.call('EXISTS', order) == 0 then redis.call('HSET', sizes, 'total', 0) end
if tonumber(redis.call('HGET', sizes, 'total') or 0) + #value > tonumber(capacity) then return 0 end
redis.call('SET', item, value, 'PX', lease_ms)
redis.call('ZADD', order, now_ms, item)
redis.call('HSET', owners, item, owner)
redis.call('HSET', sizes, item, #value)
redis.call('HINCRBY', sizes, 'total', #value)
return 1
"""
_DROP = """
local order, sizes, owners = KEYS[1], KEYS[2], KEYS[3]
for index = 4, #KEYS do
  local item = KEYS[index]
  redis.call('DEL', item)
  redis.call('HINCRBY', sizes, 'total', 0 - tonumber(redis.call('HGET', sizes, item) or 0))
  redis.call('HDEL', sizes, item)
  redis.call('HDEL', owners, item)
  redis.call('ZREM', order, item)
end
"""


class RedisCache:
    def __init__(self, client: Any, name: str, settings: Settings) -> None:
        self._client = client
        self._add, self._drop = map(client.register_script, (_ADD_IF_ROOM, _DROP))
        self._prefix = f"{PREFIX}{name}:"
        self._books = [f"{PREFIX}{name}-{part}" for part in ("order", "sizes", "owners")]
        self._order, self._sizes, self._owners = self._books
        self._lease_ms = _ms(settings.temporary_hours * 3600)

    def add(self, key: str, value: bytes, owner: Visitor, capacity_bytes: int) -> bool:
        now_ms = time.time() * 1000
        with guarded():
            if expired := self._client.zrangebyscore(self._order, 0, now_ms - self._lease_ms):
                self._drop(keys=[*self._books, *expired])
            details = [value, owner.name, now_ms, self._lease_ms, capacity_bytes]
            return bool(self._add(keys=[*self._books, self._prefix + key], args=details))

    def get(self, key: str) -> bytes | None:
        name = self._prefix + key
        with guarded():
            batch = self._client.pipeline().getex(name, px=self._lease_ms)
            return batch.zadd(self._order, {name: time.time() * 1000}, xx=True).execute()[0]

    def items(self) -> list[Item]:
        with guarded():
            batch = self._client.pipeline().zrange(self._order, 0, -1)
            names, sizes, owners = batch.hgetall(self._sizes).hgetall(self._owners).execute()
        return [
            Item(name.decode().removeprefix(self._prefix), int(sizes.get(name, 0)), _owner(owners, name))
            for name in names
        ]

    def drop(self, keys: Sequence[str]) -> None:
        with guarded():
            self._drop(keys=[*self._books, *(self._prefix + key for key in keys)])


def _owner(owners: Mapping[bytes, bytes], key: bytes) -> Visitor:
    return Visitor.named(owners.get(key, b"").decode())


# A script, since a full Redis would refuse a transaction, and deleting is how to make room.
_DELETE = "redis.call('HDEL', KEYS[1], ARGV[1]) redis.call('HDEL', KEYS[2], ARGV[1])"


class RedisArchive:
    """Hashes without an expiry, which no `volatile-*` eviction policy touches."""

    _HASH, _OWNERS = f"{PREFIX}links", f"{PREFIX}link-owners"

    def __init__(self, client: Any) -> None:
        self._client = client
        self._delete = client.register_script(_DELETE)

    @contextmanager
    def locked(self) -> Iterator[None]:
        lock = self._client.lock(f"{PREFIX}links-lock", timeout=_LOCK_S, sleep=0.01, blocking_timeout=_LOCK_S)
        with guarded(), lock:
            yield

    def add(self, key: str, value: bytes, owner: Visitor) -> None:
        with guarded():
            self._refuse_if_evictable()
            self._client.pipeline().hset(self._HASH, key, value).hset(self._OWNERS, key, owner.name).execute()

    def get(self, key: str) -> bytes | None:
        with guarded():
            return self._client.hget(self._HASH, key)

    def has(self, key: str) -> bool:
        with guarded():
            return bool(self._client.hexists(self._HASH, key))

    def items(self) -> list[Item]:
        with guarded():
            keys = [key for key in self._client.hkeys(self._HASH) if key != b"total"]  # release 0.2 kept one
            batch = self._client.pipeline(transaction=False).hgetall(self._OWNERS)
            for key in keys:
                batch.hstrlen(self._HASH, key)
            owners, *sizes = batch.execute()
        return [Item(key.decode(), size, _owner(owners, key)) for key, size in zip(keys, sizes, strict=True)]

    def delete(self, key: str) -> None:
        with guarded():
            self._delete(keys=[self._HASH, self._OWNERS], args=[key])

    def _refuse_if_evictable(self) -> None:
        memory = self._client.info("memory")
        if memory.get("maxmemory") and memory.get("maxmemory_policy", "").startswith("allkeys"):
            message = "This server could lose a link, so none was made. Download the report instead."
            raise StoreUnavailable(report(message, "Set Redis's maxmemory-policy to noeviction."))
