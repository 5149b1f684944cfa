"""`loadsched-dashboard links`: the operator lists and removes shared links, with the server up or down."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from loadsched_core.commands._text import print_table
from loadsched_core.errors import InputError
from loadsched_core.formatting import counted
from loadsched_dashboard.application import make_importable

if TYPE_CHECKING:
    from server.link_inventory import Entry

_HEADINGS = ("Key", "Made", "Size", "Address", "Browser", "Kind", "Title")
_LONGEST_TITLE = 50


def add_links_command(parser: argparse.ArgumentParser) -> None:
    about = "list or remove the shared links in the store that the server's settings name"
    links = parser.add_subparsers(dest="command").add_parser("links", help=about, description=about)
    links.add_argument("action", choices=("list", "remove"))
    links.add_argument("links", nargs="*", metavar="LINK", help="a link's URL, or its key from the list")
    links.add_argument("--address", help="only those made from this address, as the list names it")
    links.add_argument("--browser", help="only those made in this browser, as the list names it")
    links.add_argument(
        "--before", type=date.fromisoformat, metavar="YYYY-MM-DD", help="only those made before this day"
    )


def manage_links(arguments: argparse.Namespace) -> None:
    make_importable()
    from server.link_inventory import Choice, chosen_links, remove_links
    from server.storage.links import size_text

    choice = Choice(arguments.links, arguments.address, arguments.browser, arguments.before)
    is_removal = arguments.action == "remove"
    if is_removal and not any(choice):
        raise InputError("Say which links to remove: by URL or key, --address, --browser or --before.")
    entries = chosen_links(choice)
    if is_removal:
        remove_links(entries)
    _print_entries(entries)
    total = f"{counted(len(entries), 'link')}, {size_text(sum(each.item.size for each in entries))}"
    print(f"Removed {total}." if is_removal else f"{total}.")


def _print_entries(entries: Sequence[Entry]) -> None:
    from server.storage.links import size_text

    rows = [
        [
            each.short_key,
            str(each.made_on or "-"),
            size_text(each.item.size),
            *(name or "-" for name in each.item.owner),
            each.kind,
            " ".join(each.title.split())[:_LONGEST_TITLE],
        ]
        for each in entries
    ]
    if rows:
        print_table(_HEADINGS, rows)
