"""The Share button, and the dialog that shows a new link and those made before."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from dash import dcc, get_relative_path, html
from dash.development.base_component import Component

from layouts import ids
from layouts.controls import attributes, button, message_area
from loadsched_core.formatting import listed
from loadsched_core.reporting.pages.frozen import MAX_NOTES, MAX_TITLE

WHAT_A_LINK_HOLDS = (
    "Anyone with a link sees that result, frozen, and can copy all its inputs: the data and names of your "
    "files, and every field as typed, even one that is out of use, such as a tariff while off the grid. "
    "You can delete it from this browser only."
)
LOCAL_WARNING = (
    "These links work on this computer only, because the app runs here. To send a result, download its "
    "Report (one HTML file), or run the app on a server that others can reach."
)


def share_button(kind: str) -> Component:
    """Hidden until the page calls `loadsched.offerToShare(kind, id, title)`."""
    return button("Share", look="share", **attributes(data_share=kind))


def share_dialog() -> Component:
    wording = [
        html.Label("Title", htmlFor=ids.SHARE_TITLE, className="small"),
        dcc.Input(id=ids.SHARE_TITLE, type="text", maxLength=MAX_TITLE, autoComplete="off"),
        html.Label("Notes for the reader", htmlFor=ids.SHARE_NOTES, className="small"),
        dcc.Textarea(id=ids.SHARE_NOTES, rows=3, maxLength=MAX_NOTES),
        html.Div(button("Make a link with this title and notes", ids.SHARE_AGAIN)),
    ]
    content = [
        html.Div(
            [html.H2("Your links", id="share-heading"), button("Close", look="quiet close")],
            className="section-head",
        ),
        html.P(WHAT_A_LINK_HOLDS, className="muted"),
        html.P(LOCAL_WARNING, className="notice warn local-only"),
        html.P(
            "The result on screen is out of date, and the link shows it as it is.",
            className="notice warn stale-only",
        ),
        message_area(ids.SHARE_MESSAGE),
        html.Ul(id=ids.LINK_LIST, className="links"),
        html.Div(wording, className="stack wording"),
        dcc.Store(id=ids.SHARE_SUBJECT),
        dcc.Store(id=ids.LINK_TO_DELETE),
        dcc.Store(id=ids.LINK_TO_COPY),
        dcc.Store(id=ids.MY_LINKS, storage_type="local"),
    ]
    return html.Dialog(
        html.Div(content, className="stack"),
        className="card share-dialog",
        **attributes(aria_labelledby="share-heading"),
    )


def link_items(
    links: list[dict[str, Any]], origin: str, subject_id: str | None, lost: Collection[str]
) -> list[Component]:
    """Those to the result on show stand out, so that another is not taken for the one just made."""
    return [
        _link_item(link, origin, link["subject"] == subject_id, is_lost=link["id"] in lost) for link in links
    ]


def _link_item(link: dict[str, Any], origin: str, is_on_show: bool, is_lost: bool) -> Component:
    url = origin + get_relative_path(f"/r/{link['id']}")
    facts = [
        "This result" * is_on_show,
        link["made_on"],
        link.get("size"),
        link.get("notes") and "with notes",
    ]
    about: list[Any] = [
        html.Div([html.B(link["title"]), " ", html.Span(" · ".join(filter(None, facts)), className="muted")]),
        html.A(url, href=url, target="_blank"),
    ]
    report = attributes(href=f"{url}/files/report.html", title="One HTML file", data_file="report.html")
    actions = [
        html.A("Report", className="button quiet", **report),
        button("Copy", **attributes(data_copy=url)),
    ]
    if is_lost:
        about.append(html.Div("The server no longer has this link."))
    elif link.get("unused"):
        about.append(html.Div(f"Not in use, but in its copy: {listed(link['unused'])}.", className="muted"))
    delete = button("Delete", look="quiet", **attributes(data_delete=link["id"]))
    return html.Li(
        [html.Div(about), *([] if is_lost else actions), delete],
        className="lost" if is_lost else "on-show" * is_on_show,
    )
