"""What a request must look like. Anything else is answered with 400, so that a 500 is always our own fault.

A shape says only what the server relies on. Other keys pass, and what users type is judged by the scenario.
"""

from __future__ import annotations

import functools
import json
from typing import Annotated, Any, Self, TypeVar

import flask
from flask.json.provider import DefaultJSONProvider
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictInt,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic_core import from_json
from werkzeug.exceptions import BadRequest

from loadsched_core.errors import format_path

Each = TypeVar("Each")
Many = Annotated[list[Each], Field(fail_fast=True)]  # or a long list of faults would fill the memory
Index = Annotated[StrictInt, Field(ge=0)]
Texts = dict[str, str | None]


class Malformed(BadRequest):
    def __init__(self, fault: str) -> None:
        super().__init__(f"The request is malformed: {fault}. If this page sent it, reload the page.")


class StrictJson(DefaultJSONProvider):
    """Python's own reader takes NaN, any depth, and half a surrogate pair, which nothing can write again."""

    sort_keys = False

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        try:
            return from_json(s, allow_inf_nan=False)
        except ValueError:
            return from_json(_with_whole_characters(s), allow_inf_nan=False)


def _with_whole_characters(text: str | bytes) -> bytes:
    """A paste may end in the middle of an emoji, which is no reason to refuse it."""
    try:
        return json.dumps(json.loads(text), ensure_ascii=False).encode(errors="replace")
    except RecursionError:
        raise ValueError("It is nested too deeply.") from None


class Shape(BaseModel):
    model_config = ConfigDict(defer_build=True, strict=True, allow_inf_nan=False)


class HeldSeries(Shape):
    inline: dict[str, Any] = {}
    stored: str = ""

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        if not self.model_fields_set & {"inline", "stored"}:
            raise ValueError("it should be inline or stored")
        return self


class PartOfDraft(Shape):
    fields: Texts
    series: dict[str, HeldSeries | None]


class WholeDraft(PartOfDraft):
    loads: Many[Texts]
    sky: dict[str, Any] = {}
    idle: Many[str] = []


def check_shape(value: Any, shape: Any, name: str) -> None:
    try:
        _adapter(shape).validate_python(value)
    except ValidationError as error:
        first = error.errors()[0]
        fault = "Input should be an object" if first["type"] == "model_type" else first["msg"]
        place = format_path((name, *first["loc"]))
        raise Malformed(f"{place[:200]}: {fault.removeprefix('Value error, ')}") from None


def posted(shape: Any) -> Any:
    """The body of the current request."""
    body = None if flask.request.content_encoding else flask.request.get_json(silent=True)
    if body is None:
        raise Malformed("its body should be a JSON object, uncompressed and sent as application/json")
    check_shape(body, shape, "body")
    return body


@functools.cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)
