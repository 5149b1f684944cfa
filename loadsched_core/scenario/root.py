"""The whole scenario and its file format."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ValidationError, model_validator

from loadsched_core.errors import InputError
from loadsched_core.scenario import checks, document
from loadsched_core.scenario.declaration import quoted
from loadsched_core.scenario.inputs import FORMAT_VERSION, Inputs
from loadsched_core.scenario.messages import input_error


class Scenario(Inputs):
    """Everything a simulation needs. Make one with `from_json` or `from_dict`; it cannot be altered."""

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a scenario file. Raises `InputError`, naming every fault."""
        return cls.from_dict(document.parse(text))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read the same keys from a dict. Raises `InputError`, naming every fault."""
        _check_format_version(data)
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise input_error(error, data) from None

    def to_dict(self) -> dict[str, Any]:
        """Every setting, defaults included, so that a later change of default cannot alter it."""
        return self.model_dump(mode="json", exclude_none=True)

    def to_json(self) -> str:
        return document.dump(self.to_dict())

    def with_changes(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with other values, such as `{"battery.power_kw": 5, "loads[0].min_on_s": 60}`."""
        data: dict[str, Any] = dict(self)
        for key, value in changes.items():
            data = document.replaced(data, document.parse_path(key), value)
        return self.from_dict(data)

    @model_validator(mode="after")
    def _check_across_sections(self) -> Self:
        if problems := checks.problems_of(self):
            raise InputError(*problems)
        return self


def _check_format_version(data: Any) -> None:
    """Comes before all else: a newer file's unknown keys are not the cause."""
    version = data.get("format_version", FORMAT_VERSION) if isinstance(data, Mapping) else FORMAT_VERSION
    if isinstance(version, str):
        raise InputError(
            f"format_version is {quoted(version)}, which is not a number. Write it without quotes."
        )
    if version != FORMAT_VERSION:
        raise InputError(
            f"format_version is {quoted(version)}, and this release reads version {FORMAT_VERSION}. "
            "Upgrade loadsched if the file comes from a newer release."
        )
