"""Where in the form each problem is shown."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from loadsched_core.drafts.conversion import Draft
from loadsched_core.drafts.fields import FIELDS, SLOTS
from loadsched_core.errors import Problem, format_path


def marks_of(problems: Iterable[Problem], draft: Draft) -> list[dict[str, Any]]:
    """Each message with its `place`: a field's key, "series.<slot>", "loads" with a cell, or none."""
    marks = [{"message": problem.message, **_place(problem, draft)} for problem in problems]
    # A maximum that follows its need has the same fault, which is mended there.
    rows = [mark["row"] for mark in marks if mark.get("column") == "daily_min_s"]
    followers = [
        row for row in rows if (cells := draft["loads"][row]).get("daily_max_s") == cells.get("daily_min_s")
    ]
    return [mark for mark in marks if mark.get("column") != "daily_max_s" or mark["row"] not in followers]


def names_of(marks: Iterable[dict[str, Any]]) -> list[str]:
    """What the form calls the marked places."""
    labels = {key: field.about.label for key, field in FIELDS.items()}
    labels |= {f"series.{name}": slot.about.label for name, slot in SLOTS.items()} | {"loads": "Loads"}
    return list(dict.fromkeys(labels[mark["place"]] for mark in marks if mark["place"]))


def _place(problem: Problem, draft: Draft) -> dict[str, Any]:
    match problem.path:
        case ("loads", int(row), str(column), *_):
            return {"place": "loads", "row": row, "column": column}
        case ("loads", *_):
            return {"place": "loads"}
    places = {key: key for key, field in FIELDS.items() if field.applies(draft["fields"])}
    places |= {slot.key: f"series.{name}" for name, slot in SLOTS.items() if slot.applies(draft["fields"])}
    prefixes = (format_path(problem.path[:length]) for length in range(len(problem.path), 0, -1))
    return {"place": next((places[prefix] for prefix in prefixes if prefix in places), None)}
