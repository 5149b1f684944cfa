"""From a draft to a scenario and back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import zip_longest
from typing import Any

from loadsched_core.drafts.fields import (
    CONDITIONS,
    DEMAND_FORM,
    FIELDS,
    SLOTS,
    SOURCE,
    WEIGHTS_FORM,
    FormField,
    fields_in,
    lacks_unit,
    typed_value,
)
from loadsched_core.errors import FieldPath, InputError, Problem
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.declaration import checked_number
from loadsched_core.scenario.document import parse_path, replaced
from loadsched_core.scenario.inputs import check_load_count
from loadsched_core.scenario.messages import about_load
from loadsched_core.scenario.typed import to_text

Draft = dict[str, Any]
SeriesHook = Callable[[dict[str, Any]], dict[str, Any]]
Entry = tuple[FieldPath, Any]  # a place in the scenario, with its value or the InputError that stands for it

LOAD_FIELDS = {field.key: field for field in fields_in(Load)}
_SWITCHES = (SOURCE, DEMAND_FORM, WEIGHTS_FORM)
_NO_SERIES = "No series is loaded. Upload a file."


def plain_site() -> Scenario:
    """A starting point that brings nothing of an example with it: no needs, base demand or target."""
    return Scenario.from_dict(
        {
            "name": "My site",
            "loads": [{"name": "Load 1", "power_kw": 1}],
            "battery": {"capacity_kwh": 5, "power_kw": 3},
            "controller": {"sample_s": 10, "interval_s": 120},
            "generation": {"sky": {"kind": "clear", "peak_kw": 5}},
        }
    )


def draft_of(scenario: Scenario, put_series: SeriesHook = dict) -> Draft:
    data = scenario.to_dict()
    texts = {
        SOURCE: "sky" if scenario.generation.sky else "series",
        DEMAND_FORM: "series" if isinstance(data["base_demand_kw"], dict) else "constant",
        WEIGHTS_FORM: "auto" if scenario.controller.weights == "auto" else "own",
    }
    for key, field in FIELDS.items():
        value = _value_at(data, key)
        texts.setdefault(
            key, field.default if value is None or isinstance(value, dict) else to_text(value, field.about)
        )
    if not scenario.generation.sky:  # ready for a switch to a synthetic sky
        texts["generation.sky.peak_kw"] = f"{float(f'{max(0, *scenario.generation.kw):.2g}'):g}"
    series = {
        name: put_series(_value_at(data, slot.key)) if slot.applies(texts) else None
        for name, slot in SLOTS.items()
    }
    sky_extras = (
        {key: value for key, value in data["generation"].items() if key != "sky"}
        if scenario.generation.sky
        else {}
    )
    return {
        "fields": texts,
        "loads": [row_of(load) for load in data["loads"]],
        "series": series,
        "sky": sky_extras,
    }


def row_of(load: Mapping[str, Any]) -> dict[str, str]:
    """A load of `Scenario.to_dict` as a table row. Defaults stay empty, except that of a transient."""
    texts = {key: to_text(load.get(key), field.about) for key, field in LOAD_FIELDS.items()}
    at_default = {
        key for key, text in texts.items() if text == LOAD_FIELDS[key].default and text != "instant"
    }
    return {key: "" if key in at_default else text for key, text in texts.items()}


def scenario_of(draft: Draft, get_series: SeriesHook = dict) -> Scenario:
    """Raises an `InputError` with every fault, whether of spelling or of sense."""
    check_load_count(len(draft["loads"]), ("loads",))
    data: dict[str, Any] = {"loads": [{} for _ in draft["loads"]]}
    unread: list[Problem] = []
    for path, value in (*_series_entries(draft, get_series), *_field_entries(draft), *_load_entries(draft)):
        if isinstance(value, InputError):
            unread.append(Problem(str(value), path))
        elif path[0] == "loads":
            data["loads"][path[1]][path[2]] = value
        else:
            data = replaced(data, path, value)
    try:
        scenario = Scenario.from_dict(data)
    except InputError as error:
        raise InputError(*unread, *_not_caused_by(unread, error.problems)) from None
    if unread:
        raise InputError(*unread)
    return scenario


def readable_loads(rows: list[dict[str, str]]) -> list[Load]:
    """The loads alone, whatever the state of the rest of the draft."""
    check_load_count(len(rows))
    loads = []
    for index, row in enumerate(rows):
        values = dict(_read((LOAD_FIELDS[key] for key in ("power_kw", "on", "off")), row))
        try:
            loads.append(Load.model_validate({**values, "name": str(row.get("name") or f"Load {index + 1}")}))
        except ValueError:
            raise InputError(
                about_load(row.get("name"), index, "Correct its power and transients.")
            ) from None
    return loads


def with_block(rows: list[dict[str, str]], first: int, block: list[dict[str, str]]) -> list[dict[str, str]]:
    """The table with a pasted block laid over it from row `first`, growing as needed."""
    covered = zip_longest(rows[first : first + len(block)], block, fillvalue=dict[str, str]())
    return [*rows[:first], *({**row, **cells} for row, cells in covered), *rows[first + len(block) :]]


def with_seconds(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    """Rows from a file or a paste, with the unit written out where a bare number was read as seconds."""
    return [
        {key: f"{text} s" if lacks_unit(text, LOAD_FIELDS[key].about) else text for key, text in row.items()}
        for row in rows
    ]


def _series_entries(draft: Draft, get_series: SeriesHook) -> Iterator[Entry]:
    if draft["fields"].get(SOURCE) == "sky":
        yield ("generation",), {**draft.get("sky", {}), "sky": {}}
    for name, slot in SLOTS.items():
        if slot.applies(draft["fields"]):
            try:
                held = draft["series"].get(name)
                yield parse_path(slot.key), get_series(held) if held else InputError(_NO_SERIES)
            except InputError as error:
                yield parse_path(slot.key), error


def _field_entries(draft: Draft) -> Iterator[Entry]:
    texts = draft["fields"]
    if texts.get(WEIGHTS_FORM) == "own":
        yield ("controller", "weights"), {}
    typed = (field for key, field in FIELDS.items() if key not in _SWITCHES and field.applies(texts))
    yield from ((parse_path(key), value) for key, value in _read(typed, texts))
    yield from _hidden_entries(texts)


def _hidden_entries(texts: Mapping[str, Any]) -> Iterator[Entry]:
    """A saved file keeps these, and studies use them. A fault could not be seen, so it gives the default."""
    for key, value in _read((FIELDS[key] for key in CONDITIONS if not FIELDS[key].applies(texts)), texts):
        with suppress(InputError):
            yield parse_path(key), checked_number(value, FIELDS[key].about)


def _load_entries(draft: Draft) -> Iterator[Entry]:
    for index, row in enumerate(draft["loads"]):
        for key, value in _read(LOAD_FIELDS.values(), row):
            if isinstance(value, InputError):
                label = LOAD_FIELDS[key].about.label  # its column may be out of sight
                message = str(value) if label.lower() in str(value).lower() else f"{label}: {value}"
                value = InputError(about_load(row.get("name"), index, message))
            yield ("loads", index, key), value


def _read(fields: Iterable[FormField], texts: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for field in fields:
        text = str(texts.get(field.key) or "").strip()
        if text:
            try:
                yield field.key, typed_value(text, field.about)
            except InputError as error:
                yield field.key, error
        elif field.required:
            yield field.key, InputError(f"{field.about.label} is empty. Enter {field.about.allowed()}.")


def _not_caused_by(unread: list[Problem], problems: Iterable[Problem]) -> Iterator[Problem]:
    """Leaves out what the scenario says of a value that was left out because it could not be read."""
    skipped = {problem.path for problem in unread}
    if ("forecast", "series") in skipped:
        skipped.add(("forecast", "kind"))
    return (problem for problem in problems if problem.path not in skipped)


def _value_at(data: Any, key: str) -> Any:
    for part in key.split("."):
        data = data.get(part) if isinstance(data, dict) else None
    return data
