"""Checks a request to Dash's route for callbacks, which takes its body on trust."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import flask
from dash import Dash
from pydantic import Field

from server.shapes import Malformed, Many, Shape, check_shape, posted

ValueShapes = Mapping[tuple[str, str], Any]  # by a component's id and property

_ROUTE = "/_dash-update-component"


class _Property(Shape):
    id: str  # no callback on the server matches a pattern
    property: str
    value: Any = None


class _Call(Shape):
    output: str
    outputs: _Property | Many[_Property]
    inputs: Many[_Property]
    state: Many[_Property] = Field(default_factory=list)
    changedPropIds: Many[str] = Field(default_factory=list)
    streamDownlink: None = None
    streamCancel: None = None


def check_callback_requests(app: Dash, shapes: ValueShapes) -> None:
    @app.server.before_request
    def check() -> None:
        if flask.request.endpoint == _ROUTE:
            _check_call(posted(_Call), app.callback_map, shapes)


def _check_call(call: dict[str, Any], callbacks: Mapping[str, Any], shapes: ValueShapes) -> None:
    wiring = callbacks.get(call["output"], {})
    if "callback" not in wiring:  # or it runs in the browser
        raise Malformed("no callback on the server has that output")
    if not _has_outputs(call["outputs"], wiring["output"]):
        raise Malformed("its outputs are not those of the callback")
    is_poll = wiring["background"] and flask.request.args.get("cacheKey")  # which carries no values
    for part in ("inputs", "state"):
        given = call.get(part, [])
        if list(map(_name, given)) != list(map(_name, wiring[part])):
            raise Malformed(f"the callback takes other {part}")
        for each in () if is_poll else given:
            check_shape(each.get("value"), shapes.get(_name(each), Any), each["id"])


def _has_outputs(given: Any, wired: Any) -> bool:
    if isinstance(wired, list | tuple):
        return isinstance(given, list) and len(given) == len(wired) and all(map(_has_outputs, given, wired))
    return isinstance(given, dict) and _name(given) == (wired.component_id, wired.component_property)


def _name(of: Mapping[str, Any]) -> tuple[str, str]:
    """An output that several callbacks write has a digest after its property."""
    return of["id"], of["property"].partition("@")[0]
