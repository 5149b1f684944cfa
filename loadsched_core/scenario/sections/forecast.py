"""What the controller expects the generation to be."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import model_validator

from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario.declaration import About, Section
from loadsched_core.scenario.sections.series import Series


class Forecast(Section):
    kind: Annotated[
        Literal["perfect", "persistence", "noisy", "series"],
        About(
            "Forecast",
            "What the controller expects: the generation itself, the present power held, the generation "
            "with a random error, or a second series.",
            "choice",
            choices={
                "perfect": "Perfect",
                "persistence": "Present power holds",
                "noisy": "With random error",
                "series": "A second series",
            },
        ),
    ] = "perfect"
    error: Annotated[
        float, About("Forecast error", "Typical error of a noisy forecast, far ahead.", "share", high=2)
    ] = 0.2
    day_error: Annotated[
        float,
        About(
            "Whole-day error", "Typical error of a noisy forecast in a whole day's energy.", "share", high=2
        ),
    ] = 0.0
    correlation_s: Annotated[
        float,
        About(
            "Error lasts", "How long a noisy forecast's errors persist, and take to grow.", "duration", low=1
        ),
    ] = 900.0
    seed: Annotated[int, About("Error pattern", "Another number gives other errors.", "count")] = 1
    series: Annotated[
        Series | None,
        About("Forecast series", "The expected power, aligned with the generation by its start.", "other"),
    ] = None

    @property
    def is_perfect(self) -> bool:
        return self.kind == "perfect"

    @model_validator(mode="after")
    def _check_series_given(self) -> Self:
        if self.kind == "series" and self.series is None:
            message = "The forecast is a second series, but none is given. Add one, or choose another kind."
            raise InputError(Problem(message, ("kind",)))
        return self
