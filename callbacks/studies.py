"""Studies: their cost while they are set up, their background job, and the ways from one to a scenario."""

from __future__ import annotations

from typing import Any

from dash import Input, Output, State, get_relative_path

from callbacks.editing import replacement
from callbacks.jobs import Progress, register_job
from callbacks.wiring import in_browser, on_server, patch_output, shared
from layouts import ids
from layouts.controls import options_of
from layouts.studies import FIELDS_OF, SIZING_BUTTONS
from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import FrozenStudy
from loadsched_core.reporting.studies.view import run_to_open, subject_of
from loadsched_core.studies import Comparison, Sizing
from loadsched_core.studies.forms import Form, Posed
from server.drafts import draft_of, fingerprint
from server.jobs.runner import expect
from server.kept_runs import kept_comparison, kept_run
from server.studies import QUESTIONS, form_of, published, reporters, stored_study, time_limit_s

Request = dict[str, Any]


def register() -> None:
    for page, fields in FIELDS_OF.items():
        register_job(page.job, run_study)
        name = State(page.view, "id")
        settings = (Input(page.field(key), "value") for key in fields)
        in_browser("studies.takeSettings", *settings, name, on_load=True)
        on_server(plan_study, Output(page.plan, "data"), Input(page.plan_request, "data"))
        in_browser("studies.showPlan", Input(page.plan, "data"), name)

    to_explore = patch_output(), shared(ids.LOCATION, "pathname"), Output(ids.STUDY_OPENED, "data")
    on_server(open_point, *to_explore, Input(ids.STUDY_POINT, "data"))
    in_browser("studies.noteOpened", Input(ids.STUDY_OPENED, "data"))


def plan_study(request: Request) -> dict[str, Any]:
    """For each of a page's questions, what it would cost or what stands in its way."""
    plan: dict[str, Any] = {key: {} for key in ("costs", "labels", "hints", "units", "menus", "suggested")}
    plan |= {"invalid": [], "unused": [], "wants_a_year": False}
    for question in request["questions"]:
        form = None
        try:
            form = None if question == "kept" else form_of(request)
            cost = _posed(question, form, request).cost
            cost.check(time_limit_s())
            plan["costs"][question] = {"text": str(cost), "ok": True}
        except InputError as error:
            plan["costs"][question] = {"text": " ".join(each.message for each in error.problems), "ok": False}
            plan["invalid"] += [each.path[0] for each in error.problems if each.path]
        if form:
            plan["wants_a_year"] |= form.wants_a_year
            plan["labels"] |= form.labels
            plan["hints"] |= form.hints
            plan["suggested"] |= form.suggested
            plan["units"] |= form.units
            plan["menus"] |= {key: options_of(choices) for key, choices in form.menus.items()}
            plan["unused"] += form.unused
            plan["costs"][question]["button"] = SIZING_BUTTONS.get(form.goal)
    return plan


def run_study(request: Request, progress: Progress) -> dict[str, Any]:
    """`asked` comes back with the outcome, for the page to tell when that is out of date."""
    if "earlier" in request:
        return _earlier_study(request["earlier"])
    question = request["question"]
    form = None if question == "kept" else form_of(request)
    try:
        posed = _posed(question, form, request)
    except InputError as error:
        raise InputError(*(each.message for each in error.problems)) from None
    expect(posed.cost.seconds)
    study = posed.run(max_seconds=time_limit_s(), **reporters(posed, progress))
    keys = [fingerprint(form.scenario)] if form else []
    return {"asked": {**request["asked"], "keys": keys}, **published(FrozenStudy.of(study))}


def _posed(question: str, form: Form | None, request: Request) -> Posed:
    return QUESTIONS[question](form) if form else kept_comparison(request["runs"])


def _earlier_study(earlier: dict[str, Any]) -> dict[str, Any]:
    """Brings a study back after a reload, unless it has expired."""
    try:
        return {"asked": earlier["asked"], **published(stored_study(earlier["study"]))}
    except InputError:
        return {}


def open_point(point: dict[str, Any]) -> tuple[Any, ...]:
    study = stored_study(point["study"]).study
    scenario, about = run_to_open(study, point["row"])
    runs = study.runs if point.get("keepsRuns") and isinstance(study, Comparison) else ()
    kept = [kept_run(run.name, run.scenario) for run in runs]
    opened = {**point, "key": fingerprint(scenario), "about": about, "runs": kept}
    if isinstance(study, Sizing) and study.sizes[point["row"]].pv_kw == 0:  # which leaves no sun to scale
        opened["ownDraft"] = draft_of(subject_of(study))
    return replacement(scenario), get_relative_path("/"), opened
