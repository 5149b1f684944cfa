"""What the disk and Redis each provide. The rules above these primitives are written once."""

from __future__ import annotations

import contextlib
import re
import secrets
import traceback
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol, Self, TypeGuard

from loadsched_core.errors import InputError
from server.failures import report


class StoreUnavailable(InputError):
    """The disk or Redis is down or has no room."""


_UNREACHABLE = "The server's storage is unreachable. Your inputs are kept: try again in a minute."
_FULL = (
    "The server's storage is full, so nothing can be run or saved. Your inputs are kept, and shared links "
    "still open. Ask whoever runs the server to make room."
)


@contextlib.contextmanager
def unavailable_on(*kinds: type[Exception], is_full: Callable[[Exception], bool]) -> Iterator[None]:
    try:
        yield
    except kinds as error:
        detail = "".join(traceback.format_exception_only(error)).strip()
        raise StoreUnavailable(report(_FULL if is_full(error) else _UNREACHABLE, detail)) from error


def new_id() -> str:
    """128 random bits, in letters and digits only so that a link survives being pasted into a message."""
    return secrets.token_hex(16)


def is_id(text: object) -> TypeGuard[str]:
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{32}", text) is not None


class Visitor(NamedTuple):
    """Pseudonyms. A browser can take a new one whenever it likes, and an address cannot."""

    address: str
    browser: str

    @property
    def name(self) -> str:
        return f"{self.address}.{self.browser}"

    @classmethod
    def named(cls, name: str) -> Self:
        address, _, browser = name.partition(".")
        return cls(address, browser)


NOBODY = Visitor("", "")  # owns what release 0.2 stored


class Item(NamedTuple):
    key: str
    size: int  # in bytes
    owner: Visitor


class Keys(Protocol):
    """Short-lived values that every process sees."""

    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, value: bytes, lease_s: float) -> None: ...

    def add(self, key: str, value: bytes, lease_s: float) -> bool:
        """Set the key unless it exists, and say whether it was set."""

    def renew(self, key: str, lease_s: float) -> None: ...

    def delete(self, key: str) -> None: ...

    def count(self, key: str, lease_s: float) -> int:
        """Add one to a counter whose lease starts with its first count."""


class Tray(Protocol):
    """Named values, each of which one process takes out."""

    def put(self, name: str, value: bytes) -> None: ...

    def names(self) -> list[str]: ...

    def take(self, name: str) -> bytes | None: ...


class Cache(Protocol):
    """Values under a lease that reading renews."""

    def add(self, key: str, value: bytes, owner: Visitor, capacity_bytes: int) -> bool:
        """Store the value, or return False if all together would then pass the capacity."""

    def get(self, key: str) -> bytes | None: ...

    def items(self) -> list[Item]:
        """The least recently used first."""

    def drop(self, keys: Sequence[str]) -> None: ...


class Archive(Protocol):
    """Values that stay until they are deleted."""

    def locked(self) -> contextlib.AbstractContextManager[None]:
        """Held from looking for room to adding, by one thread of all processes."""

    def add(self, key: str, value: bytes, owner: Visitor) -> None:
        """Store the whole value, or nothing."""

    def get(self, key: str) -> bytes | None: ...

    def has(self, key: str) -> bool: ...

    def items(self) -> list[Item]: ...

    def delete(self, key: str) -> None: ...
