"""What a form held beyond its scenario: the user's own spelling, and entries that were not in use.

It travels with a saved file or a link, and is put back only as far as it still gives that scenario.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from loadsched_core.drafts.conversion import Draft, draft_of, scenario_of
from loadsched_core.drafts.fields import FIELDS, SERIES_TERMS, SLOTS, SWITCHES, SeriesHook
from loadsched_core.drafts.rows import LOAD_FIELDS
from loadsched_core.errors import InputError
from loadsched_core.scenario import PriceSeries, Scenario, Series
from loadsched_core.scenario.sections.price import read_price

AsTyped = dict[str, Any]  # `fields` by key, `loads` by the row's number as text, and unused `series` by slot
_LONGEST_TEXT = 20_000
_FILLED = [f"filled.{key}" for key in FIELDS]  # the form's notes of what it filled in itself


def as_typed(draft: Draft, scenario: Scenario) -> AsTyped:
    """The texts that differ from those of the scenario's own draft."""
    plain = draft_of(scenario)
    rows = (_differing(*pair) for pair in zip(draft["loads"], plain["loads"], strict=False))
    parts = {
        "fields": _differing(draft["fields"], dict.fromkeys(_FILLED, "") | plain["fields"], absent=None),
        "loads": {str(number): cells for number, cells in enumerate(rows) if cells},
    }
    return {name: part for name, part in parts.items() if part}


def unused_series(draft: Draft, get_series: SeriesHook = dict) -> AsTyped:
    found = {}
    for name, slot in SLOTS.items():
        if (
            draft["series"].get(name)
            and not slot.applies(draft["fields"])
            and name not in draft.get("idle", ())
        ):
            with suppress(InputError):  # the server no longer has it
                found[name] = get_series(draft["series"][name])
    return {"series": found} if found else {}


def unused_labels(typed: AsTyped, draft: Draft) -> list[str]:
    """What the form calls those of the `typed` entries that it does not show."""
    texts = _part(typed, "fields")
    filled = (field for key, field in FIELDS.items() if texts.get(key) and key not in SWITCHES)
    return list(dict.fromkeys(field.about.label for field in filled if not field.applies(draft["fields"])))


def retyped(scenario: Scenario, typed: Any, put_series: SeriesHook = dict) -> Draft:
    """The scenario's draft. Where its file was edited since, the edit wins over what was typed."""
    draft = draft_of(scenario)
    changes = list(_changes(typed, len(scenario.loads)))
    if changes and _gives(everything := _changed(draft, *changes), scenario):
        draft = everything
    else:
        for change in changes:
            draft = tried if _gives(tried := _changed(draft, change), scenario) else draft
    series = dict(_valid_series(typed)) | {name: each for name, each in draft["series"].items() if each}
    return {**draft, "series": {name: put_series(series[name]) if name in series else None for name in SLOTS}}


def _differing(typed: Mapping[str, Any], plain: Mapping[str, str], absent: str | None = "") -> dict[str, str]:
    texts = ((key, typed.get(key, absent)) for key in plain)
    return {key: text for key, text in texts if _is_text(text) and text != plain[key]}


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= _LONGEST_TEXT


def _part(typed: Any, name: str) -> Mapping[str, Any]:
    """It comes from a file, so it may hold anything."""
    part = typed.get(name) if isinstance(typed, Mapping) else None
    return part if isinstance(part, Mapping) else {}


def _changes(typed: Any, loads: int) -> Iterator[tuple[int | None, dict[str, str]]]:
    """Each field by itself, and the cells of each row together, since one may imply others."""
    yield from (
        (None, {key: text})
        for key, text in _part(typed, "fields").items()
        if (key in FIELDS or key in _FILLED) and _is_text(text)
    )
    for row in range(loads):
        cells = _part(_part(typed, "loads"), str(row))
        if known := {key: text for key, text in cells.items() if key in LOAD_FIELDS and _is_text(text)}:
            yield row, known


def _changed(draft: Draft, *changes: tuple[int | None, dict[str, str]]) -> Draft:
    fields, loads = dict(draft["fields"]), [dict(row) for row in draft["loads"]]
    for row, texts in changes:
        (fields if row is None else loads[row]).update(texts)
    return {**draft, "fields": fields, "loads": loads}


def _gives(draft: Draft, scenario: Scenario) -> bool:
    with suppress(InputError):
        return scenario_of(draft) == scenario
    return False


def _valid_series(typed: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, data in _part(typed, "series").items():
        if name in SLOTS and isinstance(data, Mapping):
            with suppress(ValueError):
                series = (
                    read_price(data) if SLOTS[name].about.kind == "price" else Series.model_validate(data)
                )
                if isinstance(series, Series | PriceSeries):
                    yield name, series.model_dump(mode="json", exclude_none=True, exclude={*SERIES_TERMS})
