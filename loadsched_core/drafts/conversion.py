"""From a draft to a scenario and back."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from loadsched_core.drafts.fields import (
    CONDITIONS,
    CONNECTION,
    DEMAND_FORM,
    FIELDS,
    PRICE_FORMS,
    SERIES_TERMS,
    SLOTS,
    SOURCE,
    SWITCHES,
    WEIGHTS_FORM,
    FormField,
    fields_in,
    lacks_unit,
    typed_text,
    typed_value,
)
from loadsched_core.errors import FieldPath, InputError, Problem
from loadsched_core.scenario import Load, PriceSeries, Scenario, Series, TimeOfUse
from loadsched_core.scenario.declaration import AUTO, NUMERIC_KINDS, checked_number
from loadsched_core.scenario.document import parse_path, replaced
from loadsched_core.scenario.inputs import check_load_count
from loadsched_core.scenario.messages import about_load
from loadsched_core.scenario.sections.grid import OFF_GRID
from loadsched_core.scenario.typed import to_text
from loadsched_core.scenario.typed_prices import parse_periods

Draft = dict[str, Any]
SeriesHook = Callable[[dict[str, Any]], dict[str, Any]]
Entry = tuple[FieldPath, Any]  # a place in the scenario, with its value or the InputError that stands for it

LOAD_FIELDS = {field.key: field for field in fields_in(Load)}
_NO_SERIES = "No series is loaded. Upload a file."


def plain_site() -> Scenario:
    """A starting point that brings nothing of an example with it: no needs, base demand or target."""
    return Scenario.from_dict(
        {
            "name": "My site",
            "loads": [{"name": "Load 1", "power_kw": 1}],
            "battery": {"capacity_kwh": 5, "power_kw": 3},
            "controller": {"sample_s": AUTO, "interval_s": AUTO},
            "generation": {"sky": {"kind": "clear", "peak_kw": 5}},
        }
    )


def draft_of(scenario: Scenario, put_series: SeriesHook = dict) -> Draft:
    data = scenario.to_dict()
    texts = _switches_of(scenario)
    for key, field in FIELDS.items():
        value = _value_at(data, key)
        texts.setdefault(
            key, field.default if value is None or isinstance(value, dict) else typed_text(value, field.about)
        )
    if not scenario.generation.sky:  # ready for a switch to a synthetic sky
        texts["generation.sky.peak_kw"] = f"{float(f'{max(0, *scenario.generation.kw):.2g}'):g}"
    idle = ["forecast"] if scenario.forecast.series and not SLOTS["forecast"].applies(texts) else []
    series = {
        name: put_series(_without(_value_at(data, slot.key), SERIES_TERMS))
        if slot.applies(texts) or name in idle
        else None
        for name, slot in SLOTS.items()
    }
    return {
        "fields": texts,
        "loads": [row_of(load) for load in data["loads"]],
        "series": series,
        "sky": _without(data["generation"], ["sky"]) if scenario.generation.sky else {},
        "idle": idle,
    }


def _switches_of(scenario: Scenario) -> dict[str, str]:
    forms = {TimeOfUse: "timetable", PriceSeries: "series"}
    prices = {key: getattr(scenario.connection, name, None) for name, key in PRICE_FORMS.items()}
    return {
        SOURCE: "sky" if scenario.generation.sky else "series",
        DEMAND_FORM: "series" if isinstance(scenario.base_demand_kw, Series) else "constant",
        WEIGHTS_FORM: "auto" if scenario.controller.weights == "auto" else "own",
        CONNECTION: "grid" if scenario.connection else OFF_GRID if scenario.grid else "unstated",
        **{key: forms.get(type(price), "rate") for key, price in prices.items()},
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
    entries = (
        _form_entries(draft),
        _series_entries(draft, get_series),
        _field_entries(draft),
        _load_entries(draft),
    )
    for path, value in chain(*entries):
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


def _form_entries(draft: Draft) -> Iterator[Entry]:
    """What the switches alone say. The other entries fill it in."""
    texts = draft["fields"]
    if texts.get(SOURCE) == "sky":
        yield ("generation",), {**draft.get("sky", {}), "sky": {}}
    if texts.get(WEIGHTS_FORM) == "own":
        yield ("controller", "weights"), {}
    if texts.get(CONNECTION) in ("grid", OFF_GRID):
        yield ("grid",), {} if texts[CONNECTION] == "grid" else OFF_GRID
    for name in PRICE_FORMS:
        usual = FIELDS[f"grid.{name}.otherwise"]
        if usual.applies(texts) and not str(texts.get(usual.key) or "").strip():
            yield parse_path(usual.key), _unneeded_usual_price(str(texts.get(f"grid.{name}.periods") or ""))


def _unneeded_usual_price(periods: str) -> float | InputError:
    """Periods that leave no gap need none, and any of their prices will do."""
    try:
        timetable = TimeOfUse.model_validate({"otherwise": 0, "periods": parse_periods(periods)})
    except ValueError:
        return 0.0  # the fault is marked at the periods
    minutes = [each // 60 for each in timetable.edges_s]
    if np.any([period.matches(minutes) for period in timetable.periods], axis=0).all():
        return timetable.periods[-1].price
    return InputError("Enter the price for the times that no period covers.")


def _series_entries(draft: Draft, get_series: SeriesHook) -> Iterator[Entry]:
    for name, slot in SLOTS.items():
        if slot.applies(draft["fields"]):
            try:
                held = draft["series"].get(name)
                yield parse_path(slot.key), get_series(held) if held else InputError(_NO_SERIES)
            except InputError as error:
                yield parse_path(slot.key), error
        elif name in draft.get("idle", ()) and draft["series"].get(name):
            with suppress(InputError):
                yield parse_path(slot.key), get_series(draft["series"][name])


def _field_entries(draft: Draft) -> Iterator[Entry]:
    texts = draft["fields"]
    typed = (field for key, field in FIELDS.items() if key not in SWITCHES and field.applies(texts))
    yield from ((parse_path(key), value) for key, value in _read(typed, texts))
    yield from _hidden_entries(texts)


def _hidden_entries(texts: Mapping[str, Any]) -> Iterator[Entry]:
    """A saved file keeps these, and studies use them. A fault could not be seen, so it gives the default."""
    for key, value in _read((FIELDS[key] for key in CONDITIONS if not FIELDS[key].applies(texts)), texts):
        about = FIELDS[key].about
        with suppress(InputError):
            if not isinstance(value, InputError):
                yield parse_path(key), checked_number(value, about) if about.kind in NUMERIC_KINDS else value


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
    return (problem for problem in problems if not any(problem.path[: len(path)] == path for path in skipped))


def _value_at(data: Any, key: str) -> Any:
    for part in key.split("."):
        data = data.get(part) if isinstance(data, dict) else None
    return data


def _without(data: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if key not in keys}
