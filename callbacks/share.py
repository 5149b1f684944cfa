"""Making, listing and deleting links."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from dash import Input, Output, State, no_update

from callbacks.wiring import in_browser, on_server, shared
from layouts import ids
from layouts.controls import notice
from layouts.share import link_items
from loadsched_core import InputError
from loadsched_core.reporting.pages.frozen import MAX_TITLE, Cover
from server.backend import backend
from server.drafts import typed_in
from server.links import make_link
from server.storage.links import NoSuchLink

Links = list[dict[str, Any]]


def register() -> None:
    changed = shared(ids.MY_LINKS), shared(ids.SHARE_MESSAGE, "children")
    mine = State(ids.MY_LINKS, "data")
    wording = State(ids.SHARE_TITLE, "value"), State(ids.SHARE_NOTES, "value")
    on_server(share, *changed, Input(ids.SHARE_SUBJECT, "data"), *wording, mine)
    in_browser("share.again", Input(ids.SHARE_AGAIN, "n_clicks"))
    on_server(delete, *changed, Input(ids.LINK_TO_DELETE, "data"), mine)
    on_server(
        list_links,
        Output(ids.LINK_LIST, "children"),
        Input(ids.MY_LINKS, "data"),
        State(ids.LOCATION, "href"),
    )


def share(
    subject: dict[str, Any], title: str | None, notes: str | None, links: Links | None
) -> tuple[Any, ...]:
    """With no `kind`, only shows the list. The same subject and words give the same link again."""
    links = links or []
    if "kind" not in subject:
        return links, None if links else notice(
            "You have made no links yet. Share, above a result, makes one."
        )
    try:
        cover = Cover((title or "").strip() or subject["title"][:MAX_TITLE], (notes or "").strip())
        made = {
            "subject": subject["id"],
            "title": cover.title,
            "notes": cover.notes,
            "made_on": cover.made_on.isoformat(),
        }
        if any(made.items() <= link.items() for link in links):
            return links, None
        typed = typed_in(subject["draft"]) if subject.get("draft") else {}
        link = make_link(subject["kind"], subject["id"], replace(cover, as_typed=typed))
    except InputError as error:
        return links, notice(f"No link was made. {error}", "bad")
    if any((each["id"], each["subject"]) == (subject.get("replaces"), subject["id"]) for each in links):
        with suppress(InputError):
            links = _without(subject["replaces"], links)
    return [{**made, "id": link.id, "token": link.token}, *links], None


def delete(link_id: str, links: Links) -> tuple[Any, ...]:
    try:
        return _without(link_id, links), notice("The link is deleted.")
    except InputError as error:
        return no_update, notice(f"The link was not deleted. {error}", "bad")


def _without(link_id: str, links: Links) -> Links:
    for link in (link for link in links if link["id"] == link_id):
        with suppress(NoSuchLink):
            backend().links.delete(link_id, link["token"])
    return [link for link in links if link["id"] != link_id]


def list_links(links: Links | None, address: str) -> Any:
    parts = urlsplit(address)
    return link_items(links or [], f"{parts.scheme}://{parts.netloc}")
