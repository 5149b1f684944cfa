"""Page changes and the theme."""

from __future__ import annotations

from dash import Input, Output

from callbacks.wiring import in_browser
from layouts import ids


def register() -> None:
    in_browser("shell.showPage", Input(ids.LOCATION, "pathname"), on_load=True)
    in_browser("shell.theme", Output(ids.THEME, "children"), Input(ids.THEME, "n_clicks"), on_load=True)
