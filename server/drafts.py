"""Drafts as the browser holds them: short series inline, and long ones as ids in the temporary store."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from loadsched_core import InputError, drafts
from loadsched_core.drafts.as_typed import AsTyped, as_typed, retyped, unused_series
from loadsched_core.reporting.words.assumptions import describe_series, series_in_brief
from loadsched_core.scenario import Scenario, document
from loadsched_core.scenario.root import AS_TYPED
from loadsched_core.scenario.sections.price import Price
from server.backend import backend

_MOST_INLINE_VALUES = 3000  # two days by the minute; these outlive the store's expiry


def draft_of(scenario: Scenario, typed: Any = None) -> drafts.Draft:
    return retyped(scenario, typed, held_series)


def saved_file(draft: drafts.Draft) -> tuple[Scenario, str]:
    """The scenario, and its file with all else that the form holds."""
    scenario = scenario_of(draft)
    typed = as_typed(draft, scenario) | unused_series(draft, series_in)
    return scenario, document.dump(scenario.to_dict() | ({AS_TYPED: typed} if typed else {}))


def typed_in(draft: drafts.Draft, only_for: Scenario | None = None) -> AsTyped:
    """Nothing, if the draft has a fault or gives another scenario."""
    with suppress(InputError):
        if (scenario := scenario_of(draft)) == only_for or only_for is None:
            return as_typed(draft, scenario)
    return {}


def scenario_of(draft: drafts.Draft) -> Scenario:
    return drafts.scenario_of(draft, series_in)


def prices_of(draft: drafts.Draft) -> dict[str, Price]:
    """By side, those that can be read."""
    prices = {
        side: drafts.readable_price(draft, f"{side.lower()}_price", series_in)
        for side in ("Import", "Export")
    }
    return {side: price for side, price in prices.items() if price is not None}


def needs_longer_horizon(draft: drafts.Draft, row: dict[str, str]) -> bool:
    return drafts.needs_longer_horizon(draft, row, series_in)


def fingerprint(scenario: Scenario) -> str:
    """Equal for equal scenarios, however they were typed."""
    return hashlib.sha256(scenario.model_dump_json().encode()).hexdigest()[:24]


def held_series(series: dict[str, Any]) -> dict[str, Any]:
    known = {"about": describe_series(series), "days": _days_of(series), "brief": series_in_brief(series)}
    known |= {"currency": series["currency"]} if series.get("currency") else {}
    if len(series.get("kw") or series["per_kwh"]) <= _MOST_INLINE_VALUES:
        return {**known, "inline": series}
    return {**known, "stored": backend().temporary.put_upload(json.dumps(series).encode())}


def _days_of(series: dict[str, Any]) -> dict[str, str]:
    """The reading options that pick the same days from another file."""
    if not series.get("start"):
        return {}
    start = datetime.fromisoformat(series["start"])
    steps = len(series["kw"]) - 1 if "kw" in series else len(series["per_kwh"])
    moved_s = sum(change["by_s"] for change in series.get("clock_changes") or ())
    last_step = start + timedelta(seconds=(steps - 1) * series["step_s"] + moved_s)
    return {"first_day": start.date().isoformat(), "last_day": last_step.date().isoformat()}


def series_in(held: dict[str, Any]) -> dict[str, Any]:
    if "inline" in held:
        return held["inline"]
    data = backend().temporary.get_upload(held["stored"])
    with suppress(ValueError, RecursionError):  # the id of a file or a result
        if isinstance(series := json.loads(data), dict):
            return series
    raise InputError("This is not a series. Upload the file again.")
