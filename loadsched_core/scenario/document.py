"""A scenario as a JSON document: reading, writing and addressing its keys."""

from __future__ import annotations

import json
import re
from typing import Any

from loadsched_core.errors import FieldPath, InputError, format_path
from loadsched_core.scenario.declaration import Section, quoted


def parse(text: str | bytes) -> dict[str, Any]:
    """The JSON object in a file's text or bytes (UTF-8, -16 or -32)."""
    try:
        source = text.removeprefix("\ufeff") if isinstance(text, str) else text
        data = json.loads(source, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The scenario is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. "
            "Look there for a missing or extra comma, quote or bracket."
        ) from None
    except UnicodeDecodeError:
        raise InputError("The scenario is not UTF-8 text. Save it as UTF-8 JSON.") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            "The JSON is nested too deeply or holds an endless number. Choose a scenario file."
        ) from None
    if not isinstance(data, dict):
        raise InputError('The file is not a scenario. Give a JSON object with "loads" and "generation".')
    return data


def dump(data: Any, indent: str = "") -> str:
    """JSON for people to edit: a key a line, and each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(data, dict) and data:
        lines = (f"{inner}{json.dumps(key)}: {dump(value, inner)}" for key, value in data.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return "[\n" + ",\n".join(inner + dump(each, inner) for each in data) + f"\n{indent}]"
    return json.dumps(data, ensure_ascii=False)


def parse_path(text: str) -> FieldPath:
    """The inverse of `format_path`.

    >>> parse_path("loads[0].on.time_constant_s")
    ('loads', 0, 'on', 'time_constant_s')
    """
    parts = re.findall(r"[^.\[\]]+", text)
    if not parts:
        raise InputError(f'{quoted(text)} names no key. Write it like "battery.capacity_kwh".')
    return tuple(int(part) if part.isdecimal() else part for part in parts)


def replaced(node: Any, path: FieldPath, value: Any, walked: FieldPath = ()) -> Any:
    """A copy of `node` with `value` at `path`. Sections off the path are reused, not validated again."""
    if not path:
        return value
    key, rest, here = path[0], path[1:], (*walked, path[0])
    if isinstance(node, list | tuple):
        if not isinstance(key, int) or key >= len(node):
            raise InputError(f"There is no {format_path(here)}. Use an index from 0 to {len(node) - 1}.")
        return [
            replaced(each, rest, value, here) if index == key else each for index, each in enumerate(node)
        ]
    if isinstance(node, Section):
        node = node.as_given()
    mapping = node if isinstance(node, dict) else {}
    return {**mapping, key: replaced(mapping.get(key), rest, value, here)}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"The key {quoted(key)} stands twice in one object. Remove one.")
        data[key] = value
    return data
