"""Shorthand that several callback modules share."""

from __future__ import annotations

import base64
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback

from layouts import ids
from loadsched_core import InputError


def in_browser(function: str, *dependencies: Any, on_load: bool = False) -> None:
    """Wire `dash_clientside.<namespace>.<name>`, from a script in assets/."""
    clientside_callback(
        ClientsideFunction(*function.split(".")), *dependencies, prevent_initial_call=not on_load
    )


def on_server(function: Callable[..., Any], *dependencies: Any, **options: Any) -> None:
    """Wire a function that runs when an input changes, and not when the page loads."""
    callback(*dependencies, prevent_initial_call=True, **options)(function)


def shared(component: str, prop: str = "data") -> Output:
    """An output that several callbacks write."""
    return Output(component, prop, allow_duplicate=True)


def patch_output() -> Output:
    return shared(ids.PATCH)


def upload_of(component: str) -> tuple[Output, Input, State]:
    """A last output, then a file's contents and name. Return None for it, so the same file fires again."""
    return Output(component, "contents"), Input(component, "contents"), State(component, "filename")


def uploaded_bytes(contents: str) -> bytes:
    """The file in a dcc.Upload's data URL."""
    try:
        return base64.b64decode(contents.partition(",")[2])
    except ValueError:
        raise InputError("The file did not arrive whole. Choose it again.") from None
