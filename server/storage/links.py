"""Shared links: kept until their creator or the operator deletes them. Each visitor has a fair part."""

from __future__ import annotations

import hashlib
import hmac
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.formatting import quantity
from loadsched_core.machine import MB
from loadsched_core.scenario.clock import HOUR_S
from server.settings import Settings
from server.storage.contracts import Archive, Item, Keys, Visitor, is_id, new_id

# Large links leave room for small ones, so one visitor who keeps changing cookies does not shut out a class.
_SMALL = 1 / 1024  # of the store
_OPEN_TO_LARGE = 0.8  # of the store, and of an address's part
_BROWSERS_RATE = 1 / 3  # of an address's
_OR_REPORT = "or download the report and send that."


class NoSuchLink(InputError):
    """The link never existed, or was deleted."""


class Link(NamedTuple):
    id: str
    token: str  # proves who made the link; only its digest is stored


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def size_text(size: float) -> str:
    return quantity(size / MB, "MB") if size >= MB else quantity(size / 1024, "kB")


class LinkStore:
    """A record is the token's digest, a line feed and the data. Its key is the id's digest."""

    def __init__(self, archive: Archive, keys: Keys, settings: Settings) -> None:
        self._archive = archive
        self._keys = keys
        self._settings = settings
        self._capacity = settings.links_mb * MB
        self._address_part = self._capacity * settings.address_percent / 100
        self._browsers_part = self._capacity * settings.browser_percent / 100

    def create(self, data: bytes, visitor: Visitor, instead_of: Link | None = None) -> Link:
        """Keep `data` for good. It may take the room of a link that the caller deletes next."""
        link = Link(new_id(), new_id())
        record = digest(link.token).encode() + b"\n" + data
        self._check_size(len(record))
        leaving = digest(instead_of.id) if instead_of and self._is_owned(*instead_of) else None
        with self._archive.locked():
            staying = [item for item in self._archive.items() if item.key != leaving]
            self._check_room(len(record), visitor, staying)
            self._check_rate(visitor)
            self._archive.add(digest(link.id), record, visitor)
        return link

    def get(self, link_id: object) -> bytes:
        data = self.data_under(digest(link_id)) if is_id(link_id) else None
        if data is None:
            raise NoSuchLink(
                "This link does not exist, or its author has deleted it, or whoever runs the server has. "
                "Ask its author for a new one."
            )
        return data

    def has(self, link_id: object) -> bool:
        return is_id(link_id) and self._archive.has(digest(link_id))

    def delete(self, link_id: object, token: object) -> None:
        if not self._is_owned(link_id, token):
            self.get(link_id)
            raise InputError("Only the browser that made this link can delete it.")
        self.remove(digest(str(link_id)))

    def items(self) -> list[Item]:
        """For the operator, like the next two. No link's address can be told from its key."""
        return self._archive.items()

    def data_under(self, key: str) -> bytes | None:
        record = self._archive.get(key)
        return record and record.partition(b"\n")[2]

    def remove(self, key: str) -> None:
        self._archive.delete(key)

    def _is_owned(self, link_id: object, token: object) -> bool:
        if not (is_id(link_id) and is_id(token) and (record := self._archive.get(digest(link_id)))):
            return False
        return hmac.compare_digest(record.partition(b"\n")[0], digest(token).encode())

    def _check_size(self, size: int) -> None:
        largest = min(
            self._settings.max_link_mb * MB, self._browsers_part, self._address_part * _OPEN_TO_LARGE
        )
        if size > largest:
            raise InputError(
                f"This takes {size_text(size)}, and a link holds at most {size_text(largest)}. "
                f"Share a shorter run, {_OR_REPORT}"
            )

    def _check_room(self, size: int, visitor: Visitor, items: Sequence[Item]) -> None:
        """Each refusal offers to delete one's own links only where that would be enough."""
        at_address = [item for item in items if item.owner.address == visitor.address]
        own = _total(item for item in at_address if item.owner == visitor)
        is_large = size > self._capacity * _SMALL
        usable = _OPEN_TO_LARGE if is_large else 1
        over_store = _total(items) + size - self._capacity * usable
        over_address = _total(at_address) + size - self._address_part * usable
        over_own = own + size - self._browsers_part
        if (excess := max(over_store, over_address, over_own)) <= 0:
            return
        for_it = f"no room for another {size_text(size)}"
        if excess == over_store:
            cause = f"The server's store of links is full: it has {for_it}."
        elif excess == over_address:
            cause = f"The links made from your network have used its part of the server, which has {for_it}."
        else:
            cause = (
                f"Your links take {size_text(own)} of the {size_text(self._browsers_part)} that one browser "
                f"may use, which leaves {for_it}."
            )
        remedy = (
            f"Delete more than {size_text(excess)} of your links"
            if excess <= own
            else "Ask whoever runs the server to remove old links"
        )
        raise InputError(f"{cause} {remedy}, {_OR_REPORT}")

    def _check_rate(self, visitor: Visitor) -> None:
        """The browser's comes first, so that what it is refused does not count against its class."""
        most = self._settings.shares_per_hour
        for name, who, limit in (
            (visitor.name, "This browser", math.ceil(most * _BROWSERS_RATE)),
            (visitor.address, "Your network", most),
        ):
            if self._keys.count(f"shares:{name}", HOUR_S) > limit:
                raise InputError(
                    f"{who} has reached its limit of {limit} links within an hour. "
                    f"Try again in an hour, {_OR_REPORT}"
                )


def _total(items: Iterable[Item]) -> int:
    return sum(item.size for item in items)
