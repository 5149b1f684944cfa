"""Studies in links of format 1 and 2, which must go on saying what they said."""

from __future__ import annotations

import re
from typing import Any

_ARRAY = re.compile(r", (\d+(?:\.\d+)?) kW array\b")


def with_typed_facts(stored: Any) -> Any:
    """Those releases read a plant's size, example weather and market prices out of a series' label."""
    if isinstance(stored, list) and stored and isinstance(stored[0], dict):
        return [with_typed_facts(each) for each in stored]
    if not isinstance(stored, dict):
        return stored
    source = str(stored.get("source"))
    if "per_kwh" in stored:
        return {**stored, "market": "MWh" in source or None}
    if "kw" in stored and "step_s" in stored:
        size = _ARRAY.search(source)
        return {
            **stored,
            "plant_kw": size and float(size[1]),
            "example": source.startswith("Example year") or None,
        }
    return {key: with_typed_facts(each) for key, each in stored.items()}
