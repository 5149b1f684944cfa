"""The links that one browser has made. It keeps their list, with the tokens that delete them."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from loadsched_core import InputError
from loadsched_core.drafts.as_typed import unused_labels
from loadsched_core.reporting.pages.frozen import MAX_TITLE, Cover
from server.backend import backend
from server.links import make_link, typed_for
from server.storage.contracts import StoreUnavailable
from server.storage.links import Link, NoSuchLink, size_text

Links = list[dict[str, Any]]


class Words(NamedTuple):
    title: str
    notes: str


def with_link(links: Links, subject: dict[str, Any], words: Words | None) -> Links:
    """With a link to `subject` at the top. One that is there already serves, unless it has other `words`."""
    kind, subject_id, draft = subject["kind"], subject["id"], subject.get("draft")
    title, notes = words or Words("", "")
    typed = typed_for(kind, subject_id, draft) if draft else {}
    cover = Cover(title or subject["title"][:MAX_TITLE], notes, as_typed=typed)
    made = {"subject": subject_id, "title": cover.title, "notes": notes}
    made["unused"] = unused_labels(typed, draft) if draft else []
    alike = ("subject", "unused", *(Words._fields if words else ()))
    for each in links:
        if all(each.get(key) == made[key] for key in alike) and backend().links.has(each["id"]):
            return [each, *(other for other in links if other is not each)]
    replaced = _link_among(links, subject.get("replaces"), subject_id)
    link = make_link(kind, subject_id, cover, replaced)
    with suppress(InputError):
        links = without_link(links, replaced.id) if replaced else links
    return [made | link._asdict() | {"made_on": cover.made_on.isoformat(), "size": _size(link)}, *links]


def without_link(links: Links, link_id: str) -> Links:
    for link in (link for link in links if link["id"] == link_id):
        with suppress(NoSuchLink):
            backend().links.delete(link_id, link["token"])
    return [link for link in links if link["id"] != link_id]


def lost_among(links: Links) -> set[str]:
    """The ids of those that the operator has removed, or that went with the server's disk."""
    with suppress(StoreUnavailable):
        return {link["id"] for link in links if not backend().links.has(link["id"])}
    return set()


def _link_among(links: Links, link_id: str | None, subject_id: str) -> Link | None:
    matching = (each for each in links if (each["id"], each["subject"]) == (link_id, subject_id))
    return next((Link(each["id"], each["token"]) for each in matching), None)


def _size(link: Link) -> str:
    """For choosing what to delete when room is short."""
    return size_text(len(backend().links.get(link.id)))
