"""How a load's power moves after a switch."""

from __future__ import annotations

import cmath
import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import field_validator, model_serializer, model_validator

from loadsched_core.errors import InputError
from loadsched_core.scenario.declaration import About, Section, quoted

INSTANT = "instant"
MAX_POLES = 12
MAX_PROFILE_POINTS = 2000
MAX_PROFILE_VALUE = 1000
POLE_SIZE_RANGE = (1e-9, 1e9)
FORMS = '"instant", or exactly one of "time_constant_s", "poles" and "profile"'


class Transient(Section):
    """The share of a change that is done, against time. With no key set, the change is instant."""

    time_constant_s: Annotated[
        float | None,
        About("Time constant", "A smooth change that is 63 % done after this time.", "duration", low=1e-6),
    ] = None
    poles: Annotated[
        tuple[complex, ...] | None,
        About("Poles", "Step response with these stable poles, no zeros and gain 1.", "other", "1/s"),
    ] = None
    profile: Annotated[
        tuple[tuple[float, float], ...] | None,
        About(
            "Profile",
            "Measured (seconds, share) points, joined by lines and ending at 1. The first holds from 0 s.",
            "other",
        ),
    ] = None

    @property
    def is_instant(self) -> bool:
        return self.time_constant_s is None and self.poles is None and self.profile is None

    @model_validator(mode="before")
    @classmethod
    def _one_form(cls, data: Any) -> Any:
        if isinstance(data, Transient):
            return data
        if data == INSTANT:
            return {}
        if not isinstance(data, Mapping) or sum(value is not None for value in data.values()) > 1:
            raise InputError(f"The transient is {quoted(data)}. Use {FORMS}.")
        return data

    @field_validator("poles", mode="before")
    @classmethod
    def _read_poles(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        return [pole for entry in value for pole in parse_pole(str(entry))]

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.poles is not None:
            _check_poles(self.poles)
        if self.profile is not None:
            _check_profile(self.profile)
        return self

    @model_serializer
    def _as_written(self) -> Any:
        if self.poles is not None:
            return {"poles": [format_pole(pole) for pole in self.poles]}
        if self.profile is not None:
            return {"profile": [list(point) for point in self.profile]}
        return INSTANT if self.is_instant else {"time_constant_s": self.time_constant_s}


def parse_pole(text: str) -> list[complex]:
    """One pole, or the pair that a ± stands for.

    >>> parse_pole("−0,05 ± j0.06")
    [(-0.05+0.06j), (-0.05-0.06j)]
    """
    plain = re.sub(r"[\s*·()]", "", text.lower()).translate(str.maketrans("−–,i", "--.j"))
    plain = re.sub(r"j([\d.]+(?:e[+-]?\d+)?)", r"\1j", re.sub(r"\+/?-", "±", plain))
    try:
        return [complex(plain.replace("±", sign)) for sign in ("+-" if "±" in plain else "+")]
    except ValueError:
        raise InputError(f"{quoted(text)} is not a pole. Write it like -0.01 or -0.05 ± j0.06.") from None


def format_pole(pole: complex) -> str:
    return repr(pole.real) if pole.imag == 0 else f"{pole.real!r}{pole.imag:+}j"


def _check_poles(poles: tuple[complex, ...]) -> None:
    if not 1 <= len(poles) <= MAX_POLES:
        raise InputError(f"The transient has {len(poles)} poles. Give 1 to {MAX_POLES}.")
    counts = Counter(poles)
    smallest, largest = POLE_SIZE_RANGE
    for pole in counts:
        name = f"The pole {format_pole(pole)}"
        if not cmath.isfinite(pole) or pole.real >= 0:
            raise InputError(f"{name} never settles. Give it a negative real part.")
        if -pole.real < smallest or max(-pole.real, abs(pole.imag)) > largest:
            raise InputError(f"{name} is out of range. Keep it between {smallest:g} and {largest:g} 1/s.")
        if counts[pole] > counts[pole.conjugate()]:
            raise InputError(f"{name} lacks its partner. Add {format_pole(pole.conjugate())}.")


def _check_profile(points: tuple[tuple[float, float], ...]) -> None:
    if not 1 <= len(points) <= MAX_PROFILE_POINTS:
        raise InputError(f"The profile has {len(points)} points. Give 1 to {MAX_PROFILE_POINTS}.")
    times = [time for time, _ in points]
    if times[0] < 0 or any(later <= earlier for earlier, later in pairwise(times)):
        raise InputError("The profile's times do not rise. Start at 0 s and give each point a later time.")
    if points[-1][1] != 1:
        raise InputError(
            f"The profile ends at {points[-1][1]:g}. End it at 1: its values are the share of the change "
            "that is done, for switching off as for on."
        )
    if any(abs(value) > MAX_PROFILE_VALUE for _, value in points):
        raise InputError(f"The profile passes {MAX_PROFILE_VALUE}. Give multiples of the rating, not watts.")
