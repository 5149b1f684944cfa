"""The whole scenario and its file format."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Self

from pydantic import ValidationError, ValidationInfo, model_validator

from loadsched_core.errors import InputError
from loadsched_core.scenario import checks, document
from loadsched_core.scenario.declaration import AUTO, quoted
from loadsched_core.scenario.inputs import FORMAT_VERSION, Inputs
from loadsched_core.scenario.messages import input_error
from loadsched_core.scenario.sections.controller import Controller

AS_TYPED = "as_typed"  # under this key the dashboard saves its own texts, which bear on no result
REPLAY = {
    "is_replayed": True
}  # as pydantic's context, for the scenarios in a result of release 0.2 or before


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
        if isinstance(data, Mapping):
            data = {key: value for key, value in data.items() if key != AS_TYPED}
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            refusal = input_error(error, data)
        if auto_steps := _auto_for_steps_left_out(data):
            with suppress(ValidationError):
                return cls.model_validate(auto_steps)
        raise refusal

    def to_dict(self) -> dict[str, Any]:
        """Every setting, defaults included, so that a later change of default cannot alter it."""
        return self.model_dump(mode="json", exclude_none=True)

    def to_json(self) -> str:
        return document.dump(self.to_dict())

    def with_changes(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with other values, such as `{"battery.power_kw": 5, "loads[0].min_on_s": 60}`."""
        data: dict[str, Any] = {key: getattr(self, key) for key in Inputs.model_fields}
        for key, value in changes.items():
            data = document.replaced(data, document.parse_path(key), value)
        return self.from_dict(data)

    @model_validator(mode="after")
    def _check_across_sections(self, info: ValidationInfo) -> Self:
        if info.context == REPLAY:
            vars(self).update(REPLAY)
        if problems := checks.problems_of(self):
            raise InputError(*problems)
        return self


def _auto_for_steps_left_out(data: Any) -> dict[str, Any] | None:
    """The default steps suit a few hours. Where they are refused, automatic ones may serve."""
    controller = data.get("controller", {}) if isinstance(data, Mapping) else None
    if isinstance(controller, Controller):
        controller = controller.as_given()
    if not isinstance(controller, Mapping) or {"sample_s", "interval_s"} <= controller.keys():
        return None
    return {**data, "controller": {"sample_s": AUTO, "interval_s": AUTO, **controller}}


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
