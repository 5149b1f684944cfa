"""Opening a copy of a shared run or study, from `?open=<link id>` in the address."""

from __future__ import annotations

from typing import Any

from dash import Input, Output, no_update

from callbacks.editing import replacement
from callbacks.wiring import in_browser, on_server, patch_output, shared
from layouts import ids
from layouts.controls import notice
from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import FrozenRun
from loadsched_core.reporting.studies.view import subject_of
from loadsched_core.studies import Comparison
from loadsched_core.studies.forms import texts_of
from server.drafts import fingerprint
from server.kept_runs import kept_run
from server.links import opened_link
from server.studies import published, question_of


def register() -> None:
    address = Input(ids.LOCATION, "search")
    in_browser("share.takeLinkFromAddress", Output(ids.LINK_TO_COPY, "data"), address, on_load=True)
    copied = patch_output(), Output(ids.STUDY_COPY, "data"), shared(ids.FILE_MESSAGE, "children")
    on_server(open_copy, *copied, Input(ids.LINK_TO_COPY, "data"))
    in_browser("studies.takeCopy", Input(ids.STUDY_COPY, "data"))


def open_copy(link_id: str) -> tuple[Any, ...]:
    """Its scenario, and for a study the settings, the result and any runs that it compares."""
    try:
        frozen = opened_link(link_id).frozen
        if isinstance(frozen, FrozenRun):
            return replacement(frozen.result.scenario, frozen.cover.as_typed), no_update, None
        study = frozen.study
        runs = study.runs if isinstance(study, Comparison) else ()
        copy = {
            "settings": texts_of(study),
            "runs": [kept_run(run.name, run.scenario) for run in runs],
            "question": question_of(study),
            "key": fingerprint(subject_of(study)),
            "outcome": published(frozen),
        }
        return replacement(subject_of(study), frozen.cover.as_typed), copy, None
    except InputError as error:
        return no_update, no_update, notice(str(error), "bad")
