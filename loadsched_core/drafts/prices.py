"""A draft's prices by themselves, whatever the state of the rest of it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from loadsched_core.drafts.fields import FIELDS, SLOTS, SeriesHook, read_fields, text_at
from loadsched_core.errors import InputError
from loadsched_core.scenario import TimeOfUse
from loadsched_core.scenario.sections.price import Price, read_price
from loadsched_core.scenario.typed_prices import parse_periods


def readable_price(draft: Mapping[str, Any], name: str, get_series: SeriesHook = dict) -> Price | None:
    """None if it is left out or has a fault, which is marked at its field."""
    texts, key = draft["fields"], f"grid.{name}"
    fields = (field for field in FIELDS.values() if field.key.startswith(key) and field.applies(texts))
    values = {path.rpartition(".")[2]: value for path, value in read_fields(fields, texts)}
    try:
        if SLOTS[name].applies(texts):
            held = draft["series"].get(name)
            return read_price(get_series(held) | values) if held else None
        if FIELDS[f"{key}.periods"].applies(texts):
            return read_price({"otherwise": usual_price_left_out(texts, name), **values})
        return read_price(values[name]) if values else None
    except ValueError:
        return None


def usual_price_left_out(texts: Mapping[str, Any], name: str) -> float | InputError:
    """Periods that leave no gap need none, and any of their prices will do."""
    try:
        periods = parse_periods(text_at(texts, f"grid.{name}.periods"))
        timetable = TimeOfUse.model_validate({"otherwise": 0, "periods": periods})
    except ValueError:
        return 0.0  # the fault is marked at the periods
    minutes = [each // 60 for each in timetable.edges_s]
    if np.any([period.matches(minutes) for period in timetable.periods], axis=0).all():
        return timetable.periods[-1].price
    return InputError("Enter the price for the times that no period covers.")
