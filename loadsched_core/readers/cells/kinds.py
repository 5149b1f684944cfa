"""What a cell holds, judged by its shape alone."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from loadsched_core.readers.cells.numbers import spelling_of
from loadsched_core.readers.cells.stamp_patterns import TO_SHAPE, pattern_of

Kind = Literal["empty", "number", "stamp", "text"]
_MISSING = re.compile(r"-*|nan|null|none|n/?a|#n/a|unavailable|unknown", re.IGNORECASE)


def kind_of(cell: str) -> Kind:
    return _kind_of_shape(cell[:100].translate(TO_SHAPE))


@lru_cache(maxsize=8192)
def _kind_of_shape(shape: str) -> Kind:
    if _MISSING.fullmatch(shape):
        return "empty"
    # Ones, since a thousands group cannot follow a leading zero; and the 2 of m2 back in its place.
    if spelling_of(re.sub(r"(?<![m^])0", "1", shape).replace("m0", "m2").replace("^0", "^2")):
        return "number"
    return "stamp" if pattern_of(shape) else "text"
