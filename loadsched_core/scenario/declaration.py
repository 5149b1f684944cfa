"""How a parameter is declared: once, for validation, form labels, help and the reference page."""

from __future__ import annotations

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from numbers import Real
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator, model_validator

from loadsched_core.errors import InputError, Problem
from loadsched_core.formatting import given_duration

AUTO = "auto"
Kind = Literal[
    "number", "count", "share", "duration", "choice", "flag", "text", "clock", "hours", "days", "months",
    "date", "monthly", "transient", "price", "other",
]  # fmt: skip
NUMERIC_KINDS = ("number", "count", "share", "duration")
HUGE = 1e8  # an upper limit this large only keeps the arithmetic finite, and is not worth a mention


@dataclass(frozen=True, eq=False)
class About:
    """What a parameter means and which values it takes. A `share` is 0…1 in files and % on screen."""

    label: str
    help: str
    kind: Kind = "number"
    unit: str = ""
    low: float = 0.0
    high: float = 1e9
    choices: Mapping[str, str] = field(default_factory=dict)  # value -> label
    symbol: str = ""  # the paper's name for it
    or_auto: bool = False  # whether "auto" may stand for a number

    def show(self, value: float) -> str:
        if self.kind == "share":
            return f"{value * 100:.10g} %"
        if self.kind == "duration" and abs(value) >= 3600:
            return given_duration(value)
        number = f"{value:f}".rstrip("0") if 1e-6 <= value < 1e-4 else f"{value:,.10g}".replace(",", " ")
        return f"{number} {'s' if self.kind == 'duration' else self.unit}".strip()

    def allowed(self, with_huge_limit: bool = False) -> str:
        """The valid values, in words."""
        if self.kind == "choice":
            return "one of " + ", ".join(f'"{choice}"' for choice in self.choices)
        noun = "a whole number" if self.kind == "count" else "a number"
        if self.high >= HUGE and not with_huge_limit:
            return f"{noun} of at least {self.show(self.low)}"
        return f"{noun} from {self.show(self.low)} to {self.show(self.high)}"


class Section(BaseModel):
    """A part of a scenario. Checks every key against its declaration."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def as_given(self) -> dict[str, Any]:
        """The keys that were set, from which an equal section can be made."""
        return {key: getattr(self, key) for key in self.model_fields_set}

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = list(cls.model_fields)
            if unknown := [_encodable(str(key)) for key in data if key not in known]:
                raise InputError(*(Problem(unknown_key_message(key, known), (key,)) for key in unknown))
        return data

    @field_validator("*", mode="before")
    @classmethod
    def _check_against_declaration(cls, value: Any, info: ValidationInfo) -> Any:
        name = str(info.field_name)
        about, default = declarations(cls)[name], cls.model_fields[name].default
        if (value is None or isinstance(value, str)) and value == default:
            return value
        if about.kind in NUMERIC_KINDS:
            is_auto = about.or_auto and isinstance(value, str) and value == AUTO
            return value if is_auto else checked_number(value, about)
        if about.kind == "text" and isinstance(value, str):
            return _encodable(value)
        if about.kind == "choice" and not (isinstance(value, str) and value in about.choices):
            raise InputError(f"{about.label} is {quoted(value)}. Use {about.allowed()}.")
        return value


@cache
def declarations(section: type[Section]) -> dict[str, About]:
    """Every key of a section with its declaration, in file order."""
    return {
        name: next(each for each in info.metadata if isinstance(each, About))
        for name, info in section.model_fields.items()
    }


def checked_number(value: Any, about: About) -> float:
    remedy = f"Use {about.allowed()}{', or auto' if about.or_auto else ''}."
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{about.label} is {quoted(value)}, which is not a number. {remedy}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if number > about.high:
        remedy = remedy.replace(about.allowed(), about.allowed(with_huge_limit=True))
    if not about.low <= number <= about.high or (about.kind == "count" and not number.is_integer()):
        if about.kind == "share" and 1 < number <= 100:
            remedy += f" A scenario file gives {number:g} % as {number / 100:g}."
        raise InputError(f"{about.label} is {about.show(number)}. {remedy}")
    return int(number) if about.kind == "count" else number


def unknown_key_message(key: str, known: list[str]) -> str:
    nearest = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.5)
    remedy = f'Did you mean "{nearest[0]}"?' if nearest else f"The keys here are {', '.join(known)}."
    return f"Unknown key {quoted(key)}. {remedy}"


def quoted(value: Any) -> str:
    """A user's value, short enough for a message."""
    if value is None:
        return "empty"
    text = _encodable(str(value))
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'


def _encodable(text: str) -> str:
    """JSON can spell half of a character, which could then be neither saved nor shown."""
    return text.encode(errors="replace").decode()
