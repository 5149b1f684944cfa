"""The Learn page: read, predict, then see."""

from __future__ import annotations

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, button, options_of, segmented
from layouts.job import job_status
from loadsched_core.lessons import LESSONS, Lesson

_ORIGIN = "The first four cover the paper's four cases."


def learn_page() -> Component:
    titles = {
        slug: f"{number}. {lesson.title}" for number, (slug, lesson) in enumerate(LESSONS.items(), start=1)
    }
    contents = dcc.RadioItems(
        id=ids.LESSON, options=options_of(titles), value=next(iter(LESSONS)), persistence=True
    )
    text = [
        html.Div(id=ids.LESSON_TEXT, className="stack"),
        html.Div(
            dcc.RadioItems(id=ids.PREDICTION, className="choices"),
            className="prediction",
            role="group",
            **attributes(aria_label="Your prediction"),
        ),
        dcc.Store(id=ids.LESSON_FINDING),
        html.Div(id=ids.LESSON_OUTCOME, role="status", className="stack"),
        html.Div(
            [button("Show the outcome", ids.REVEAL, "primary"), button("Next lesson", ids.NEXT_LESSON)],
            className="row",
        ),
    ]
    head = [
        segmented(ids.LESSON_CASE, {}, "Case on show"),
        html.Span(className="spacer"),
        button("Open in Explore", ids.EXPLORE_CASE, "quiet"),
    ]
    return html.Div(
        [
            html.Div(
                [
                    html.Article(text, className="card stack lesson"),
                    html.Div(className="lesson-why"),  # the result view puts its "why" panel here
                    html.Nav(
                        [html.H2("Lessons"), html.P(_ORIGIN, className="muted small"), contents],
                        className="card contents",
                        **attributes(aria_label="Lessons"),
                    ),
                ],
                className="stack",
            ),
            html.Div(
                [
                    html.Div(head, className="row result-head"),
                    job_status(ids.LESSON_JOB),
                    button("Try again", look="retry-lesson"),
                    html.Div(id=ids.LESSON_RESULT),
                ],
                className="card lesson-result",
            ),
        ],
        className="learn",
    )


def lesson_text(lesson: Lesson) -> list[Component]:
    """assets/pages/learn.js keeps the setting in step with the case on show."""
    setting = html.P(lesson.setting, id=ids.LESSON_SETTING)
    return [html.H1(lesson.title), setting, html.P(html.B(lesson.question))]


def outcome_text(lesson: Lesson, prediction: int | None, outcome: str) -> list[Component]:
    right = lesson.choices[lesson.answer]
    opening = {None: "", lesson.answer: "Right. "}.get(prediction, "Not this time. ")
    told: list[Component | str] = [html.B(f"{opening}{right}. "), outcome]
    if moment := lesson.moment:
        place = attributes(data_case=f"{lesson.slug}/1", data_decision=str(moment.decision))
        told.append(button(moment.label, look="show-moment", **place))
    return [html.P(told, className="notice")]
