"""Uploads and results, kept for a while under ids that only their browser knows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from loadsched_core.errors import InputError
from loadsched_core.machine import MB
from server.failures import report
from server.settings import Settings
from server.storage.contracts import Cache, Item, StoreUnavailable, Visitor, is_id, new_id

# Of a half of the store. Anyone may hold more, but is then the first to make way.
_BROWSERS_PART, _ADDRESS_PART = 1 / 4, 1 / 2
_SPARE = 0.02  # is freed beyond the need, so that a full store is not listed for each edit
_TRIES = 20
_CROWDED = "The server is too busy to keep this. Your inputs are kept: try again in a minute."


class Expired(InputError):
    """The id is unknown, or its data has been dropped."""


class TemporaryStore:
    """Results and uploads have half of the room each, so that neither pushes out the other."""

    def __init__(
        self, results: Cache, uploads: Cache, settings: Settings, asker: Callable[[], Visitor]
    ) -> None:
        self._results, self._uploads, self._asker = results, uploads, asker
        self._half_bytes = int(settings.temporary_mb * MB / 2)

    def put(self, result: bytes) -> str:
        return self._keep(self._results, result)

    def put_upload(self, file_or_series: bytes) -> str:
        return self._keep(self._uploads, file_or_series)

    def get(self, item_id: object) -> bytes:
        """A result, whose lease starts afresh. The id may come straight from a browser."""
        return _found(item_id, self._results)

    def get_upload(self, item_id: object) -> bytes:
        """Release 0.2 kept its uploads among the results."""
        return _found(item_id, self._uploads, self._results)

    def _keep(self, cache: Cache, data: bytes) -> str:
        if len(data) > (largest := self._half_bytes / 2):
            raise InputError(
                f"This takes {len(data) / MB:.3g} MB, and the server keeps at most {largest / MB:.3g} MB "
                "for one upload or result. Use a smaller file or a shorter run."
            )
        new = Item(new_id(), len(data), self._asker())
        for _ in range(_TRIES):
            if cache.add(new.key, bytes(data), new.owner, self._half_bytes):
                return new.key
            cache.drop([item.key for item in _making_way(cache.items(), new, self._half_bytes)])
        raise StoreUnavailable(report(_CROWDED, "Others took the room that was made, again and again."))


def _found(item_id: object, *caches: Cache) -> bytes:
    for cache in caches:
        if is_id(item_id) and (data := cache.get(item_id)) is not None:
            return data
    raise Expired("This upload or result has expired on the server. Upload the file or run it again.")


def _making_way(items: Sequence[Item], new: Item, capacity: int) -> Iterator[Item]:
    """The least recently used of whoever holds more than their part, and only then of anyone."""
    left = list(items)
    excess = sum(item.size for item in left) + new.size - capacity
    for holder_of, part in (
        (lambda item: item.owner, _BROWSERS_PART),
        (lambda item: item.owner.address, _ADDRESS_PART),
        (lambda item: None, 0),
    ):
        held: Counter[object] = Counter()
        for item in (*left, new):
            held[holder_of(item)] += item.size
        looked_at, left = left, []
        for item in looked_at:
            if excess > -capacity * _SPARE and held[holder_of(item)] > capacity * part:
                held[holder_of(item)] -= item.size
                excess -= item.size
                yield item
            else:
                left.append(item)
        if excess <= 0:
            return
