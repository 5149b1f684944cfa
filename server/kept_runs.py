"""Runs kept for comparison. The browser holds each as a name and a draft."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any

from loadsched_core import InputError, Scenario
from loadsched_core.reporting.studies.differences import differing_inputs
from loadsched_core.studies import compare
from loadsched_core.studies.comparison import MAX_COMPARED, comparison_cost
from loadsched_core.studies.forms import Posed
from server.drafts import draft_of, fingerprint, scenario_of

MAX_KEPT = 20
MAX_NAME = 80
_MOST_NAMED_DIFFERENCES = 2

Kept = dict[str, Any]


def kept_run(name: str, scenario: Scenario) -> Kept:
    return {"name": name, "key": fingerprint(scenario), "draft": draft_of(scenario), "ticked": True}


def with_run(kept: list[Kept], scenario: Scenario) -> list[Kept]:
    """One that is kept already is not added again."""
    if fingerprint(scenario) in (each["key"] for each in kept):
        return kept
    if len(kept) >= MAX_KEPT:
        raise InputError(f"{MAX_KEPT} runs are kept, which is the limit. Remove one on the Compare page.")
    name = _unused_name(_telling_name(scenario, kept), [each["name"] for each in kept])
    return [*kept, kept_run(name, scenario)]


def kept_comparison(ticked: list[Kept]) -> Posed:
    """The present inputs may be among them, with no name."""
    if len(ticked) > MAX_COMPARED:
        raise InputError(f"{len(ticked)} runs are ticked. Tick at most {MAX_COMPARED}.")
    if len(ticked) < 2:
        raise InputError("Tick two runs that differ: keep one, then change an input.")
    scenarios: dict[str, Scenario] = {}
    for run in ticked:
        try:
            scenario = scenario_of(run["draft"])
        except InputError as error:
            name = f"“{run['name']}”" if run["name"] else "The present inputs"
            raise InputError(f"{name} cannot run. {error.problems[0].message}") from None
        name = str(run["name"] or _telling_name(scenario, ticked))
        scenarios[_unused_name(name, list(scenarios))] = scenario
    return Posed(comparison_cost(scenarios), partial(compare, scenarios))


def _telling_name(scenario: Scenario, kept: list[Kept]) -> str:
    """What sets it apart from the nearest kept run of the same scenario name, or else that name."""
    found = []
    for run in kept:
        if run["draft"]["fields"].get("name") == scenario.name:
            with suppress(InputError):
                differences = differing_inputs([scenario, scenario_of(run["draft"])])
                found.append([f"{label} {own}" for label, (own, _) in differences.items()])
    fewest = min(filter(None, found), key=len, default=[scenario.name])
    if len(fewest) <= _MOST_NAMED_DIFFERENCES:
        return ", ".join(fewest)
    return f"{min(fewest, key=len)} and {len(fewest) - 1} more changes"


def _unused_name(wanted: str, taken: list[str]) -> str:
    stem = wanted.strip()[:MAX_NAME] or "Run"
    names = (stem, *(f"{stem} ({number})" for number in range(2, len(taken) + 3)))
    return next(name for name in names if name not in taken)
