"""Making, listing and deleting links."""

from __future__ import annotations

from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from dash import Input, Output, State, no_update

from callbacks.wiring import in_browser, on_server, shared
from layouts import ids
from layouts.controls import notice
from layouts.share import link_items
from loadsched_core import InputError
from server.failures import explain
from server.own_links import Links, Words, lost_among, with_link, without_link


def register() -> None:
    changed = shared(ids.MY_LINKS), shared(ids.SHARE_MESSAGE, "children")
    mine = State(ids.MY_LINKS, "data")
    wording = State(ids.SHARE_TITLE, "value"), State(ids.SHARE_NOTES, "value")
    making = [(Output(ids.LINK_LIST, "className"), "links awaited", "links")]
    on_server(share, *changed, Input(ids.SHARE_SUBJECT, "data"), *wording, mine, running=making)
    in_browser("share.again", Input(ids.SHARE_AGAIN, "n_clicks"))
    on_server(delete, *changed, Input(ids.LINK_TO_DELETE, "data"), mine)
    on_server(
        list_links,
        Output(ids.LINK_LIST, "children"),
        Input(ids.MY_LINKS, "data"),
        State(ids.LOCATION, "href"),
        State(ids.SHARE_SUBJECT, "data"),
    )


def share(
    subject: dict[str, Any] | None, title: str | None, notes: str | None, links: Links | None
) -> tuple[Any, ...]:
    """With no `kind`, only shows the list. The title and notes go out only by the button beneath them."""
    links = links or []
    if not subject or "kind" not in subject:
        return links, None if links else notice(
            "You have made no links yet. Share, above a result, makes one."
        )
    words = Words((title or "").strip(), (notes or "").strip()) if subject.get("is_worded") else None
    try:
        return with_link(links, subject, words), None
    except Exception as error:  # the page's own notice of a failure would be behind the dialog
        return links, notice(f"No link was made. {explain(error)}", "bad")


def delete(link_id: str, links: Links | None) -> tuple[Any, ...]:
    try:
        return without_link(links or [], link_id), notice("The link is deleted.")
    except InputError as error:
        return no_update, notice(f"The link was not deleted. {error}", "bad")


def list_links(links: Links | None, address: str, subject: dict[str, Any] | None) -> Any:
    links, origin = links or [], ""
    with suppress(ValueError):
        origin = "{0.scheme}://{0.netloc}".format(urlsplit(address))
    return link_items(links, origin, (subject or {}).get("id"), lost_among(links))
