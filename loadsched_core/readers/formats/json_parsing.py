"""Text to a JSON document."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

from loadsched_core.errors import InputError
from loadsched_core.scenario.declaration import quoted

MAX_DEPTH = 32
_MAX_REPEATS = 31
TOO_DEEP = f"The JSON is nested more than {MAX_DEPTH} deep. Give a plain export of times and values."


def parse_json(text: str) -> Any:
    try:
        return _document_or_lines(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is broken at line {error.lineno}, column {error.colno}: {error.msg}. Export it again."
        ) from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:  # Python reads no integer of over 4300 digits
        raise InputError("The JSON holds an endless number. Export it again.") from None


def _document_or_lines(text: str) -> Any:
    """One document, or one a line (JSON Lines), which are read as a list."""
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    listed = "[" + re.sub(r"(?<=[}\]])[ \t]*\n(?=\s*[{\[])", ",\n", text) + "]"
    return json.loads(listed, object_pairs_hook=_object)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Keys may repeat, as times do when clocks go back. Trailing spaces keep each from replacing the last."""
    if len(members := dict(pairs)) == len(pairs):
        return members
    members, seen = {}, Counter[str]()
    for key, value in pairs:
        if seen[key] == _MAX_REPEATS:
            raise InputError(
                f"The JSON has the key {quoted(key)} over {_MAX_REPEATS} times in one object. "
                "Give a list of records instead."
            )
        members[key + " " * seen[key]] = value
        seen[key] += 1
    return members
