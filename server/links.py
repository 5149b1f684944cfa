"""Making and opening shared links."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import assert_never

from loadsched_core import Scenario
from loadsched_core.drafts import Draft
from loadsched_core.drafts.as_typed import AsTyped
from loadsched_core.reporting.pages.frozen import Cover, Frozen, FrozenRun, run_with_cover, thawed
from loadsched_core.reporting.pages.page import Site
from loadsched_core.reporting.studies.view import subject_of
from loadsched_core.studies import Comparison, Sizing, Split, Spread, Sweep
from server import static_files
from server.backend import backend
from server.drafts import typed_in
from server.opened import Opened, held_open
from server.runs import opened_run
from server.settings import settings
from server.storage.links import Link
from server.studies import stored_study
from server.visitors import visitor


def make_link(kind: str, subject_id: str, cover: Cover, instead_of: Link | None = None) -> Link:
    """Freeze what the temporary store holds under `subject_id`. A sweep's ends in `:<the figure on show>`.

    The link is opened as its readers will open it, and is kept only if that works.
    """
    if kind == "run":
        data = run_with_cover(backend().temporary.get(subject_id), cover)
    else:
        study_id, _, figure = subject_id.partition(":")
        data = replace(stored_study(study_id).showing(figure), cover=cover).to_bytes()
    link = backend().links.create(data, visitor(), instead_of)
    try:
        opened_link(link.id)
    except Exception:
        backend().links.delete(*link)
        raise
    return link


def typed_for(kind: str, subject_id: str, draft: Draft) -> AsTyped:
    """The form's own texts, unless it has moved on to other inputs than the result's."""
    return typed_in(draft, only_for=_inputs_of(kind, subject_id))


def _inputs_of(kind: str, subject_id: str) -> Scenario | None:
    """None for a study that alters the inputs which it was given. Its page knows whether they still stand."""
    if kind == "run":
        return opened_run(subject_id).result.scenario
    study = stored_study(subject_id.partition(":")[0]).study
    return subject_of(study) if isinstance(study, Comparison) and not study.of_controllers else None


def opened_link(link_id: str) -> Opened:
    read = partial(backend().links.get, link_id)
    return held_open(("link", link_id), read, lambda data: _with_page(link_id, thawed(data)))


def site_of(link_id: str) -> Site:
    home = settings().path_prefix
    return Site(static_files.stylesheet_urls(), static_files.script_urls(), f"{home}r/{link_id}", home)


def _with_page(link_id: str, frozen: Frozen) -> Opened:
    site = site_of(link_id)
    return Opened(frozen, site._replace(edit_url=f"{site.edit_url}{_page_of(frozen)}?open={link_id}"))


def _page_of(frozen: Frozen) -> str:
    """Where its copy opens. A kind of study that is missing here fails the check of types."""
    if isinstance(frozen, FrozenRun):
        return ""
    match frozen.study:
        case Comparison() | Spread():
            return "compare"
        case Sweep():
            return "sweep"
        case Sizing():
            return "size"
        case Split():
            return "split"
        case other:
            assert_never(other)
