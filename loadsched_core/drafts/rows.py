"""The rows of the load table: from a load, to its values, and pasted over."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import starmap, zip_longest
from typing import Any

from loadsched_core.drafts.fields import fields_in, read_fields, text_at
from loadsched_core.drafts.needs import as_one_run, is_energy, run_time_s, split_one_run
from loadsched_core.errors import InputError
from loadsched_core.scenario import Load
from loadsched_core.scenario.inputs import check_load_count
from loadsched_core.scenario.messages import about_load
from loadsched_core.scenario.typed import to_text, without_period

Row = dict[str, str]
LOAD_FIELDS = {field.key: field for field in fields_in(Load)}


def row_of(load: Mapping[str, Any]) -> Row:
    """A load of `Scenario.to_dict` as a table row. Defaults stay empty, except that of a transient."""
    texts = {key: to_text(load.get(key), field.about) for key, field in LOAD_FIELDS.items()}
    at_default = {
        key for key, text in texts.items() if text == LOAD_FIELDS[key].default and text != "instant"
    }
    return {key: "" if key in at_default else text for key, text in texts.items()}


def values_of(row: Row) -> dict[str, Any]:
    """By key, each filled cell's value, or the `InputError` that stands for it."""
    amounts = {key: without_period(text_at(row, key), "day") for key in ("daily_min_s", "daily_max_s")}
    amounts["daily_min_s"], is_one_run = split_one_run(amounts["daily_min_s"])
    energies = {key: text for key, text in amounts.items() if is_energy(text)}
    values = dict(read_fields(LOAD_FIELDS.values(), {**row, **amounts, **dict.fromkeys(energies, "0")}))
    power_kw = values["power_kw"]
    if isinstance(power_kw, float) and power_kw > 0:  # or else the fault is marked at the power
        for key, energy in energies.items():
            try:
                values[key] = run_time_s(energy, power_kw)
            except InputError as error:
                values[key] = error
    return values | as_one_run(values) if is_one_run else values


def readable_loads(rows: list[Row]) -> list[Load]:
    """The loads alone, whatever the state of the rest of the draft."""
    check_load_count(len(rows))
    loads = []
    for index, row in enumerate(rows):
        values = dict(read_fields((LOAD_FIELDS[key] for key in ("power_kw", "on", "off")), row))
        try:
            loads.append(Load.model_validate({**values, "name": str(row.get("name") or f"Load {index + 1}")}))
        except ValueError:
            raise InputError(
                about_load(row.get("name"), index, "Correct its power and transients.")
            ) from None
    return loads


def with_block(rows: list[Row], first: int, block: list[Row], has_headings: bool = False) -> list[Row]:
    """The table with a pasted block laid over it from row `first`, growing as needed.

    A row with another name is another load, and takes nothing over from the one that it replaces. Nor does a
    row of a whole table, which has headings, a name and a power. A column of names alone renames.
    """

    def laid_over(row: Row, cells: Row) -> Row:
        is_another = len(cells) > 1 and cells.get("name", row.get("name")) != row.get("name")
        is_whole = has_headings and {"name", "power_kw"} <= cells.keys()
        return cells if is_another or is_whole else {**row, **cells}

    covered = zip_longest(rows[first : first + len(block)], block, fillvalue=Row())
    return [*rows[:first], *starmap(laid_over, covered), *rows[first + len(block) :]]
