"""The tables inside a JSON document: records, parallel arrays, rows, and objects keyed by time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.money import price_unit_in
from loadsched_core.readers.cells.units import UNITS, unit_named
from loadsched_core.readers.cells.vocabulary import (
    ENERGY,
    PERIOD_START,
    PRICE,
    TIME,
    UNIT,
    any_of,
    plain,
    speaks_of_power,
)
from loadsched_core.readers.formats.grid import Cells, Grid, cell_text, cells_of, check_size
from loadsched_core.readers.formats.json_parsing import MAX_DEPTH, TOO_DEEP, parse_json

MAX_TABLES = 200
_PROBE = 50
_FEW_PARTS = 12
_LABEL_KEYS = ("name", "type", "label", "title", "key", "entity_id", "id")
_UNIT_KEYS = ("unit", "units", "Unit", "uom")
# Words that may name a list's own date. Any other may say when it was made or when it ends.
_OWN_DATE = any_of("date datum fecha data day dia tag jour period periodo periode zeitraum")

Columns = dict[str, list[Any]]


class _Place(NamedTuple):
    path: str = ""
    unit: str = ""  # the nearest "unit" entry above
    start: str = ""  # the nearest time above that may be the first value's
    depth: int = 0
    is_joined: bool = False

    def inside(self, key: str, parent: Any) -> _Place:
        if self.depth >= MAX_DEPTH:
            raise InputError(TOO_DEEP)
        path = f"{self.path}.{key}".strip(".")
        return self.beside(parent)._replace(path=path, depth=self.depth + 1, is_joined=False)

    def beside(self, node: Any) -> _Place:
        return self._replace(unit=_unit_of(node) or self.unit, start=_start_of(node) or self.start)


def read_json(text: str) -> list[Grid]:
    document = parse_json(text)
    legend, facts = dict(_legend(document, "", 0)), dict(_facts(document, "", 0))
    return [
        Grid(
            _cells(columns),
            cell_text(place.path) or "top",
            "row",
            legend=legend | _own_unit(place, columns),
            facts=facts,
            start=place.start,
            is_joined=place.is_joined,
        )
        for place, columns in islice(_tables(document, _Place()), MAX_TABLES)
    ]


def _own_unit(place: _Place, columns: Columns) -> dict[str, str]:
    """A "unit" entry is that of a lone column of values. Of several, it is for those that name none."""
    names = ["", *list(columns)[-1:]] if len(columns) <= 2 else [""]
    return dict.fromkeys(names, f"({place.unit})") if place.unit else {}


def _cells(columns: Columns) -> Cells:
    rows = zip(*(map(cell_text, values) for values in columns.values()), strict=True)
    return cells_of(chain([list(map(cell_text, columns))], rows))


def _tables(node: Any, place: _Place) -> Iterator[tuple[_Place, Columns]]:
    if isinstance(node, list) and node:
        yield from _tables_in_list(node, place)
    elif _is_keyed_by_time(node):
        yield place, {"time": list(node), **_record_columns(list(node.values()), place.path or "value")}
    elif isinstance(node, dict):
        yield from _tables_in_object(node, place)


def _tables_in_list(items: list[Any], place: _Place) -> Iterator[tuple[_Place, Columns]]:
    if _are_days(items):
        yield from _joined_days(items, place)
    if len(items) <= MAX_TABLES and any(map(_holds_series, items)) and not _are_records(items):
        for number, item in enumerate(items, start=1):
            yield from _tables(item, place.inside(_label_of(item) or str(number), None))
    elif not _are_days(items):
        yield place, _record_columns(items, place.path or "value")


def _are_records(items: list[Any]) -> bool:
    """Each has a time of its own, and the few things that it lists, such as strings of panels, have none."""
    lists = [inner for item in items[:_PROBE] for inner in _lists_in(item, 0)]
    are_parts = all(len(inner) < _FEW_PARTS and not _has_time(inner[0]) for inner in lists)
    return len(items) > 1 and bool(lists) and are_parts and all(map(_has_time, items[:_PROBE]))


def _are_days(items: list[Any]) -> bool:
    """Each has a date of its own, and lists records that have times."""
    return len(items) > 1 and all(
        _has_time(item) and any(_has_time(inner[0]) for inner in _lists_in(item, 0))
        for item in items[:_PROBE]
    )


def _joined_days(days: list[Any], place: _Place) -> Iterator[tuple[_Place, Columns]]:
    """The days' records as one table. Each takes along its day's date and labels."""
    records: dict[str, list[Any]] = {}
    for day in filter(lambda day: isinstance(day, dict), days):
        texts = {key: value for key, value in day.items() if isinstance(value, str)}
        for key, value in day.items():
            if isinstance(value, list) and value and _has_time(value[0]):
                records.setdefault(key, []).extend(texts | each for each in value if isinstance(each, dict))
    for key, joined in records.items():
        yield place.inside(key, days[0])._replace(is_joined=True), _record_columns(joined, key)


def _lists_in(node: Any, depth: int) -> Iterator[list[Any]]:
    for value in node.values() if isinstance(node, dict) and depth < MAX_DEPTH else ():
        yield from [value] if isinstance(value, list) and value else _lists_in(value, depth + 1)


def _has_time(record: Any) -> bool:
    return isinstance(record, dict) and any(
        kind_of(value) == "stamp" if isinstance(value, str) else bool(TIME.search(plain(key)))
        for key, value in record.items()
        if isinstance(value, str) or (isinstance(value, int | float) and value > 3e8)
    )


def _tables_in_object(node: dict[str, Any], place: _Place) -> Iterator[tuple[_Place, Columns]]:
    here = place.beside(node)
    if named := _named_rows(node):
        yield here, named
        return
    keyed = {
        key: value for key, value in node.items() if _is_keyed_by_time(value) and _is_flat(value.values())
    }
    merged: dict[tuple[str, ...], Columns] = {}
    for key, series in keyed.items():
        columns = merged.setdefault(tuple(series), {"time": list(series)})
        columns[place.inside(key, node).path] = list(series.values())
    yield from ((here, columns) for columns in merged.values())
    arrays = {key: value for key, value in node.items() if _is_array(value)}
    for length in dict.fromkeys(map(len, arrays.values())):
        siblings = chain(arrays.items(), _nested_arrays(node))
        yield here, {key: values for key, values in siblings if len(values) == length}
    nested = dict(_nested_arrays(node)) if arrays else {}
    for key, value in node.items():
        if key not in keyed and key not in arrays and isinstance(value, dict | list):
            found = _tables(value, place.inside(key, node))
            yield from (each for each in found if not nested or len(each[1]) > 1)


def _named_rows(node: dict[str, Any]) -> Columns | None:
    """Rows as lists, with their names in a list beside them."""
    names: list[Any] = next(
        (node[key] for key in ("columns", "fields", "meta", "header") if _is_array(node.get(key), 1)), []
    )
    rows: Any = next((node[key] for key in ("data", "values", "rows") if isinstance(node.get(key), list)), [])
    if not (names and rows and all(isinstance(row, list) and len(row) == len(names) for row in rows)):
        return None
    index = node.get("index")
    columns = {"time": index} if isinstance(index, list) and len(index) == len(rows) else {}
    return columns | {str(name): [row[position] for row in rows] for position, name in enumerate(names)}


def _nested_arrays(node: dict[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    """Arrays one level down, as in {"time": [...], "series": [{"name": "Solar", "data": [...]}]}."""
    for key, value in node.items():
        for item in value[:MAX_TABLES] if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                inner = ((name, values) for name, values in item.items() if _is_array(values))
                yield from ((_label_of(item) or f"{key}.{name}", values) for name, values in inner)


def _record_columns(records: list[Any], bare_name: str) -> Columns:
    columns: Columns = {}
    for row, record in enumerate(records):
        for key, value in _flattened(record, "", 0):
            if (key := key or bare_name) not in columns:
                check_size(len(records), len(columns) + 1)
                columns[key] = [None] * len(records)
            columns[key][row] = value
    return columns


def _flattened(node: Any, path: str, depth: int) -> Iterator[tuple[str, Any]]:
    if depth > MAX_DEPTH:
        raise InputError(TOO_DEEP)
    if not isinstance(node, dict | list):
        yield path, node
        return
    pairs = (
        node.items() if isinstance(node, dict) else ((f"column {n}", v) for n, v in enumerate(node, start=1))
    )
    for key, value in pairs:
        name = f"{path}.{key}" if path else key
        if isinstance(value, dict | list):
            yield from _flattened(value, name, depth + 1)
        else:
            yield name, value


def _legend(node: Any, key: str, depth: int) -> Iterator[tuple[str, str]]:
    """Units that stand apart from the values, under a column's name."""
    if not isinstance(node, dict) or depth > MAX_DEPTH:
        return
    if key and (unit := _unit_of(node)):
        description = node.get("description")
        yield key, f"{description if isinstance(description, str) else ''} ({unit})"
    for name, value in islice(node.items(), MAX_TABLES):
        if isinstance(value, str) and key.lower().endswith("units"):
            yield name, f"({value})"
        yield from _legend(value, name, depth + 1)


def _facts(node: Any, path: str, depth: int) -> Iterator[tuple[str, str]]:
    """The single numbers near the top, such as a latitude, by their own and their parent's key."""
    for key, value in islice(node.items(), _PROBE) if isinstance(node, dict) and depth < 5 else ():
        if isinstance(value, int | float):
            yield f"{key} {path}", cell_text(value)
        elif key == "coordinates" and _is_array(value):  # GeoJSON
            yield from zip(("longitude", "latitude"), map(cell_text, value), strict=False)
        else:
            yield from _facts(value, key, depth + 1)


def _holds_series(item: Any, depth: int = 0) -> bool:
    """Whether a list's item is a series of its own, rather than one record or row."""
    if isinstance(item, list):
        leading = next((each for each in item if each is not None), None)
        is_nested = isinstance(leading, dict | list) and (item[0] is not None or len(item) > _FEW_PARTS)
        return len(item) > depth and (is_nested or (depth > 0 and len(item) > 4))
    if not isinstance(item, dict) or depth > MAX_DEPTH:
        return False
    return _is_keyed_by_time(item) or any(_holds_series(value, max(depth, 1)) for value in item.values())


def _is_keyed_by_time(node: Any) -> bool:
    return (
        isinstance(node, dict)
        and len(node) > 1
        and all(kind_of(key.strip()) in ("stamp", "number") for key in islice(node, _PROBE))
        and not any(isinstance(value, dict) and len(value) > _PROBE for value in islice(node.values(), 3))
    )


def _is_array(node: Any, shortest: int = 2) -> bool:
    return isinstance(node, list) and len(node) >= shortest and _is_flat(node)


def _is_flat(values: Iterable[Any]) -> bool:
    return not any(isinstance(value, dict | list) for value in islice(values, _PROBE))


def _label_of(item: Any) -> str:
    labels = (item.get(key) for key in _LABEL_KEYS) if isinstance(item, dict) else ()
    return next((label for label in labels if isinstance(label, str)), "")


def _entries(node: Any) -> list[tuple[str, Any]]:
    return list(islice(node.items(), _PROBE)) if isinstance(node, dict) else []


def _unit_of(node: Any) -> str:
    """A longer key must name the quantity, as "energyUnit" does, and be the only one of its kind.

    A sensor's "unit_of_measurement" is that of its state, and not of the lists beside it.
    """
    texts = {key: value for key, value in _entries(node) if isinstance(value, str)}
    named = {value[:30] for key, value in texts.items() if _names_a_unit(plain(key))}
    fitting = [unit for unit in named if unit_named(unit) in UNITS or price_unit_in(unit)]
    return next((texts[key] for key in _UNIT_KEYS if key in texts), fitting[0] if len(fitting) == 1 else "")


def _names_a_unit(key: str) -> bool:
    return bool(UNIT.search(key) and (speaks_of_power(key) or ENERGY.search(key) or PRICE.search(key)))


def _start_of(node: Any) -> str:
    """A time that is named as a start, else as the date and nothing more."""
    times = {
        plain(key): cell_text(value)
        for key, value in _entries(node)
        if (kind_of(value) == "stamp" if isinstance(value, str) else isinstance(value, int) and value > 3e8)
    }
    starts = [time for key, time in times.items() if PERIOD_START.search(key)]
    dates = [time for key, time in times.items() if not _OWN_DATE.sub("", key).strip()]
    return next(iter(starts + dates), "")
