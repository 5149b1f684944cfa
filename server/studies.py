"""Studies as the browser asks for them, and finished ones, kept on the server under an id."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any
from zipfile import BadZipFile

from loadsched_core import InputError, Scenario
from loadsched_core.reporting.frozen import FrozenStudy, thawed
from loadsched_core.reporting.studies.differences import differing_inputs
from loadsched_core.reporting.studies.view import view_of
from loadsched_core.studies import compare
from loadsched_core.studies.comparison import MAX_COMPARED, comparison_cost
from loadsched_core.studies.forms import Form, Posed
from server.backend import backend
from server.drafts import scenario_of
from server.settings import settings

MAX_NAME = 80
_MOST_NAMED_DIFFERENCES = 2
_ESTIMATE_MARGIN = 2  # a study may take this much longer than estimated before its job is stopped
QUESTIONS = {
    "controllers": Form.controllers,
    "spread": Form.spread,
    "sweep": Form.sweep,
    "sizing": Form.sizing,
}


def time_limit_s() -> float:
    return settings().job_timeout_s / _ESTIMATE_MARGIN


def form_of(request: dict[str, Any]) -> Form:
    try:
        return Form(scenario_of(request["draft"]), request["settings"])
    except InputError as error:
        raise InputError(f"First correct the inputs. {error.problems[0].message}") from None


def kept_comparison(request: dict[str, Any]) -> Posed:
    """Of the ticked `runs`, each a name and a draft. The present inputs have no name."""
    runs = request["runs"]
    if len(runs) > MAX_COMPARED:
        raise InputError(f"{len(runs)} runs are ticked. Tick at most {MAX_COMPARED}.")
    if len(runs) < 2:
        raise InputError("Tick two runs that differ: keep one, then change an input.")
    scenarios: dict[str, Scenario] = {}
    for run in runs:
        try:
            scenario = scenario_of(run["draft"])
        except InputError as error:
            name = f"“{run['name']}”" if run["name"] else "The present inputs"
            raise InputError(f"{name} cannot run. {error.problems[0].message}") from None
        name = str(run["name"] or telling_name(scenario, runs))
        scenarios[unused_name(name, list(scenarios))] = scenario
    return Posed(comparison_cost(scenarios), partial(compare, scenarios))


def telling_name(scenario: Scenario, kept: list[dict[str, Any]]) -> str:
    """What sets it apart from a kept run of the same scenario name, or else that name."""
    for run in kept:
        if run["draft"]["fields"].get("name") == scenario.name:
            with suppress(InputError):
                differences = differing_inputs([scenario, scenario_of(run["draft"])])
                if 0 < len(differences) <= _MOST_NAMED_DIFFERENCES:
                    return ", ".join(f"{label} {own}" for label, (own, _) in differences.items())
    return scenario.name


def unused_name(wanted: str, taken: list[str]) -> str:
    stem = wanted.strip()[:MAX_NAME] or "Run"
    names = (stem, *(f"{stem} ({number})" for number in range(2, len(taken) + 3)))
    return next(name for name in names if name not in taken)


def published(frozen: FrozenStudy) -> dict[str, Any]:
    """What a page needs to show a study, with the id under which the `studies` routes find it."""
    study_id = backend().temporary.put(frozen.to_bytes())
    return {"study": study_id, "title": frozen.cover.title, "view": view_of(frozen.account())}


def stored_study(study_id: str) -> FrozenStudy:
    data = backend().temporary.get(study_id)
    with suppress(KeyError, BadZipFile):  # the id of a run or an upload
        if isinstance(frozen := thawed(data), FrozenStudy):
            return frozen
    raise InputError("This is not a study. Start the study again.")
