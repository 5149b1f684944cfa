"""All stored links, as their operator sees them."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import front_of
from server.backend import backend
from server.storage.contracts import Item
from server.storage.links import digest

_KEY_DIGITS = 12


class Entry(NamedTuple):
    item: Item
    kind: str
    title: str
    made_on: date | None

    @property
    def short_key(self) -> str:
        return self.item.key[:_KEY_DIGITS]


class Choice(NamedTuple):
    """A link must meet all that is given."""

    names: Sequence[str]  # URLs, ids or keys
    address: str | None
    browser: str | None
    before: date | None


def chosen_links(choice: Choice) -> list[Entry]:
    """The oldest first."""
    items = backend().links.items()
    if choice.names:
        items = list(dict.fromkeys(_named(name, items) for name in choice.names))
    entries = [
        _entry(item)
        for item in items
        if choice.address in (None, item.owner.address) and choice.browser in (None, item.owner.browser)
    ]
    if choice.before:
        entries = [each for each in entries if each.made_on and each.made_on < choice.before]
    return sorted(entries, key=lambda each: (each.made_on or date.min, each.item.owner, each.item.key))


def remove_links(entries: Sequence[Entry]) -> None:
    for entry in entries:
        backend().links.remove(entry.item.key)


def _named(name: str, items: Sequence[Item]) -> Item:
    key_of_id = digest(name.rpartition("/r/")[2][:32])
    for item in items:
        if item.key == key_of_id or name in (item.key, item.key[:_KEY_DIGITS]):
            return item
    raise InputError(
        f"The store has no link {name}. Give a link's URL or its key from the list, and run this with the "
        "server's LOADSCHED_DATA_DIR or REDIS_URL."
    )


def _entry(item: Item) -> Entry:
    data = backend().links.data_under(item.key) or b""
    try:
        kind, cover = front_of(data)
    except (ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error):
        return Entry(item, "damaged", "", None)
    return Entry(item, kind, cover.title, cover.made_on)
