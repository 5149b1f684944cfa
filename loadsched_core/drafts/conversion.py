"""From a draft to a scenario and back."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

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
    SeriesHook,
    read_fields,
    text_at,
    typed_text,
)
from loadsched_core.drafts.prices import usual_price_left_out
from loadsched_core.drafts.rows import LOAD_FIELDS, Row, row_of, values_of
from loadsched_core.errors import FieldPath, InputError, Problem
from loadsched_core.scenario import PriceSeries, Scenario, Series, TimeOfUse, YearlyDemand
from loadsched_core.scenario.declaration import AUTO, NUMERIC_KINDS, checked_number
from loadsched_core.scenario.document import parse_path, replaced
from loadsched_core.scenario.inputs import check_load_count
from loadsched_core.scenario.messages import about_load
from loadsched_core.scenario.sections.grid import OFF_GRID
from loadsched_core.scenario.timeframe import no_timeframe

Draft = dict[str, Any]
Entry = tuple[FieldPath, Any]  # a place in the scenario, with its value or the InputError that stands for it

_NO_SERIES = "This waits for a file."
_USUAL_PEAK_KW = 5


def draft_of(scenario: Scenario, put_series: SeriesHook = dict) -> Draft:
    data = scenario.to_dict()
    texts = _switches_of(scenario)
    for key, field in FIELDS.items():
        value = _value_at(data, key)
        texts.setdefault(
            key, field.default if value is None or isinstance(value, dict) else typed_text(value, field.about)
        )
    if not scenario.sky:  # ready for a switch to a synthetic sky
        peak_kw = max(0, *scenario.generation.kw) if scenario.generation else _USUAL_PEAK_KW
        texts["generation.sky.peak_kw"] = f"{float(f'{peak_kw:.2g}'):g}"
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
        "sky": _without(data["generation"], ["sky"]) if scenario.sky else {},
        "idle": idle,
    }


def _switches_of(scenario: Scenario) -> dict[str, str]:
    forms: dict[type, str] = {
        TimeOfUse: "timetable",
        PriceSeries: "series",
        Series: "series",
        YearlyDemand: "total",
    }
    prices = {key: getattr(scenario.connection, name, None) for name, key in PRICE_FORMS.items()}
    return {
        SOURCE: "sky" if scenario.sky else "series" if scenario.generation else "none",
        DEMAND_FORM: forms.get(type(scenario.base_demand_kw), "constant"),
        WEIGHTS_FORM: "auto" if scenario.controller.weights == "auto" else "own",
        CONNECTION: "grid" if scenario.connection else OFF_GRID if scenario.grid else "unstated",
        **{key: forms.get(type(price), "rate") for key, price in prices.items()},
    }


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


def needs_longer_horizon(draft: Draft, row: Row, get_series: SeriesHook = dict) -> bool:
    """Whether a horizon that was set by hand is all that stands in the way of one more load."""

    def is_valid(fields: dict[str, str]) -> bool:
        with suppress(InputError):
            return bool(scenario_of({**draft, "loads": [*draft["loads"], row], "fields": fields}, get_series))
        return False

    texts = draft["fields"]
    is_set = text_at(texts, "controller.horizon").lower() not in ("", AUTO)
    return is_set and not is_valid(texts) and is_valid(texts | {"controller.horizon": AUTO})


def _form_entries(draft: Draft) -> Iterator[Entry]:
    """What the switches alone say. The other entries fill it in."""
    texts = draft["fields"]
    if texts.get(SOURCE) == "sky":
        yield ("generation",), {**draft.get("sky", {}), "sky": {}}
    if texts.get(DEMAND_FORM) == "total":
        yield ("base_demand_kw",), {"profile": FIELDS["base_demand_kw.profile"].default}
    if _needs_a_period(texts):
        yield ("period", "days"), 1
    if texts.get(WEIGHTS_FORM) == "own":
        yield ("controller", "weights"), {}
    if texts.get(CONNECTION) in ("grid", OFF_GRID):
        yield ("grid",), {} if texts[CONNECTION] == "grid" else OFF_GRID
    for name in PRICE_FORMS:
        usual = FIELDS[f"grid.{name}.otherwise"]
        if usual.applies(texts) and not text_at(texts, usual.key):
            yield parse_path(usual.key), usual_price_left_out(texts, name)


def _needs_a_period(texts: Mapping[str, Any]) -> bool:
    """With no PV and nothing else to say how long the run is, it is a day."""
    has_series = any(slot.applies(texts) for name, slot in SLOTS.items() if name != "forecast")
    return texts.get(SOURCE) == "none" and texts.get(DEMAND_FORM) != "total" and not has_series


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
    yield from ((parse_path(key), value) for key, value in read_fields(typed, texts))
    yield from _hidden_entries(texts)


def _hidden_entries(texts: Mapping[str, Any]) -> Iterator[Entry]:
    """A saved file keeps these, and studies use them. A fault could not be seen, so it gives the default."""
    for key, value in read_fields(
        (FIELDS[key] for key in CONDITIONS if not FIELDS[key].applies(texts)), texts
    ):
        about = FIELDS[key].about
        with suppress(InputError):
            if not isinstance(value, InputError):
                yield parse_path(key), checked_number(value, about) if about.kind in NUMERIC_KINDS else value


def _load_entries(draft: Draft) -> Iterator[Entry]:
    for index, row in enumerate(draft["loads"]):
        for key, value in values_of(row).items():
            if isinstance(value, InputError):
                label = LOAD_FIELDS[key].about.label  # its column may be out of sight
                message = str(value) if label.lower() in str(value).lower() else f"{label}: {value}"
                value = InputError(about_load(row.get("name"), index, message))
            yield ("loads", index, key), value


def _not_caused_by(unread: list[Problem], problems: Iterable[Problem]) -> Iterator[Problem]:
    """Leaves out what the scenario says of a value that was left out because it could not be read."""
    skipped = {problem.path for problem in unread}
    if ("forecast", "series") in skipped:
        skipped.add(("forecast", "kind"))
    if any(path[0] in ("period", "base_demand_kw", "grid") for path in skipped):
        problems = (problem for problem in problems if problem != no_timeframe().problems[0])
    return (problem for problem in problems if not any(problem.path[: len(path)] == path for path in skipped))


def _value_at(data: Any, key: str) -> Any:
    for part in key.split("."):
        data = data.get(part) if isinstance(data, dict) else None
    return data


def _without(data: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if key not in keys}
