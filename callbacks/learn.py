"""Lessons: their cases run as one background job, and the outcome stays hidden until it is asked for."""

from __future__ import annotations

from typing import Any

from dash import Input, Output, State, get_relative_path, no_update

from callbacks.editing import replacement
from callbacks.jobs import Progress, register_job
from callbacks.wiring import in_browser, on_server, patch_output, shared
from layouts import ids
from layouts.learn import lesson_text, outcome_text
from layouts.method import method_text
from loadsched_core import simulate
from loadsched_core.lessons import LESSONS
from server.runs import published


def register() -> None:
    chosen = State(ids.LESSON, "value")
    case_menu = shared(ids.LESSON_CASE, "options"), shared(ids.LESSON_CASE, "value")
    told = shared(ids.LESSON_OUTCOME, "children"), shared(ids.REVEAL, "hidden")
    register_job(ids.LESSON_JOB, run_lesson)
    in_browser("learn.choose", Input(ids.LESSON, "value"), State(ids.LESSON, "options"), on_load=True)
    on_server(
        open_lesson,
        Output(ids.LESSON_TEXT, "children"),
        Output(ids.PREDICTION, "options"),
        Output(ids.PREDICTION, "value"),
        *told,
        *case_menu,
        Input(ids.LESSON_FINDING, "data"),
    )
    on_server(
        reveal,
        *told,
        *case_menu,
        Input(ids.REVEAL, "n_clicks"),
        State(ids.PREDICTION, "value"),
        State(ids.LESSON_FINDING, "data"),
    )
    in_browser("learn.showCase", Input(ids.LESSON_CASE, "value"))
    on_server(next_lesson, Output(ids.LESSON, "value"), Input(ids.NEXT_LESSON, "n_clicks"), chosen)
    on_server(
        explore_case,
        patch_output(),
        shared(ids.LOCATION, "pathname"),
        Input(ids.EXPLORE_CASE, "n_clicks"),
        State(ids.LESSON_CASE, "value"),
    )
    wanted = Input(ids.LOCATION, "pathname"), State(ids.METHOD_WANTED, "data")
    in_browser("learn.wantMethod", Output(ids.METHOD_WANTED, "data"), *wanted, on_load=True)
    on_server(lambda _: method_text(), Output(ids.METHOD, "children"), Input(ids.METHOD_WANTED, "data"))


def run_lesson(request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    lesson, results = LESSONS[request["lesson"]], []
    for number, case in enumerate(lesson.cases):
        progress(number / len(lesson.cases), case.label)
        results.append(simulate(case.scenario()))
    cases = {
        f"{lesson.slug}/{number}": published(result) | {"opens_at": case.opens_at, "label": case.label}
        for number, (case, result) in enumerate(zip(lesson.cases, results, strict=True))
    }
    settings = dict(zip(cases, lesson.settings_of(results), strict=True))
    finding = {"lesson": lesson.slug, "outcome": lesson.outcome_of(results), "settings": settings}
    return {"finding": finding, "cases": cases}


def open_lesson(finding: dict[str, Any]) -> tuple[Any, ...]:
    lesson = LESSONS[finding["lesson"]]
    choices = [{"label": choice, "value": number} for number, choice in enumerate(lesson.choices)]
    return lesson_text(lesson), choices, None, None, False, *_case_menu(lesson.slug, count=1, shown=0)


def reveal(_: int, prediction: int | None, finding: dict[str, Any] | None) -> Any:
    if finding is None:
        return no_update
    lesson = LESSONS[finding["lesson"]]
    return (
        outcome_text(lesson, prediction, finding["outcome"]),
        True,
        *_case_menu(lesson.slug, len(lesson.cases), shown=1),
    )


def next_lesson(_: int, slug: str) -> str:
    slugs = list(LESSONS)
    return slugs[(slugs.index(slug) + 1) % len(slugs)]


def explore_case(_: int, case: str | None) -> Any:
    if case is None:
        return no_update
    slug, number = case.split("/")
    return replacement(LESSONS[slug].cases[int(number)].scenario()), get_relative_path("/")


def _case_menu(slug: str, count: int, shown: int) -> tuple[list[dict[str, str]], str]:
    cases = enumerate(LESSONS[slug].cases[:count])
    return [{"label": case.label, "value": f"{slug}/{number}"} for number, case in cases], f"{slug}/{shown}"
