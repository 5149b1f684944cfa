"""Bulky JSON as a short string, which a page opens only when it is needed (see static/days.js)."""

from __future__ import annotations

import base64
import json
import zlib
from typing import Any


def packed(value: Any) -> str:
    """
    >>> json.loads(zlib.decompress(base64.b64decode(packed([1, None]))))
    [1, None]
    """
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(), level=4)).decode()
