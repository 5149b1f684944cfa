"""Who asks. A class shares one address, so a cookie tells its browsers apart."""

from __future__ import annotations

import hmac
import ipaddress
from collections.abc import Iterator
from contextlib import contextmanager

import flask

from server.proxy import visitor_address
from server.settings import settings
from server.storage.contracts import NOBODY, Visitor, is_id, new_id

_COOKIE = "loadsched-turn"
_HOUSEHOLD_BITS = 56  # of an IPv6 address; a subscriber is free to choose the rest

_served = NOBODY  # in a job's process, which does one job at a time


def visitor() -> Visitor:
    """The one who made the current request or job, by names that give nothing about them away."""
    if not flask.has_request_context():
        return _served
    network, cookie = _network_of(visitor_address()), flask.request.cookies.get(_COOKIE)
    return Visitor(_pseudonym(network), _pseudonym(f"{network} {cookie if is_id(cookie) else ''}"))


@contextmanager
def serving(asker: Visitor) -> Iterator[None]:
    global _served
    _served = asker
    try:
        yield
    finally:
        _served = NOBODY


def with_visitor_cookie(response: flask.Response) -> flask.Response:
    """Only the app's own page sets it, and only for the browser's session. A shared link sets none."""
    is_app = response.mimetype == "text/html" and flask.request.blueprint is None
    if is_app and not is_id(flask.request.cookies.get(_COOKIE)):
        response.set_cookie(_COOKIE, new_id(), path=settings().path_prefix, httponly=True, samesite="Lax")
    return response


def _network_of(address: str) -> str:
    try:
        six = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(six.ipv4_mapped or ipaddress.IPv6Network((int(six), _HOUSEHOLD_BITS), strict=False))


def _pseudonym(text: str) -> str:
    """With the server's secret, since it is kept with a link, and all addresses are soon tried."""
    return hmac.new(str(flask.current_app.secret_key).encode(), text.encode(), "sha256").hexdigest()[:12]
