"""The controller's timing and what it weighs."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from loadsched_core.errors import InputError, Problem
from loadsched_core.formatting import given_duration
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import AUTO, About, Section, quoted

MAX_HORIZON = 300
RATIO_ROUNDING = 1e-9  # a ratio of times this near a whole number is that number


class Weights(Section):
    """What passing each battery limit costs. The defaults are the paper's."""

    power: Annotated[
        float, About("Power penalty", "For passing the battery's power limit.", symbol="C1", high=1e12)
    ] = 10.0
    empty: Annotated[
        float, About("Empty penalty", "For planning a charge below zero.", symbol="C2", high=1e12)
    ] = 1000.0
    high: Annotated[
        float, About("Overcharge penalty", "For planning a charge above the limit.", symbol="C3", high=1e12)
    ] = 10.0
    low: Annotated[
        float, About("Reserve penalty", "For planning a charge below the reserve.", symbol="C4", high=1e12)
    ] = 10.0


def _weights_or_auto(value: Any) -> Any:
    if isinstance(value, dict | Weights):
        return Weights.model_validate(value)
    if value != AUTO:
        raise InputError(f'The weights are {quoted(value)}. Use "auto", or give power, empty, high and low.')
    return value


class Controller(Section):
    kind: Annotated[
        Literal["mpc", "rule", "timer"],
        About(
            "Controller",
            "The predictive controller (MPC) plans ahead. The surplus rule switches a load on, by priority "
            "and then in table order, when the present surplus covers it. Timers run each need from a set "
            "time, whatever the sun does.",
            "choice",
            choices={"mpc": "Predictive (MPC)", "rule": "Surplus rule", "timer": "Timers"},
        ),
    ] = "mpc"
    sample_s: Annotated[
        float | Literal["auto"],
        About(
            "Sample time",
            "The simulation's step. Shorter transients go unseen. Auto suits the run.",
            "duration",
            low=1e-3,
            high=DAY_S,
            or_auto=True,
        ),
    ] = 1.0
    interval_s: Annotated[
        float | Literal["auto"],
        About(
            "Decide every",
            "Time between decisions: a whole number of samples. Auto suits the run.",
            "duration",
            low=1e-3,
            high=DAY_S,
            or_auto=True,
        ),
    ] = 60.0
    horizon: Annotated[
        int | Literal["auto"],
        About(
            "Horizon",
            "How many decision intervals a plan covers. Auto is one more than the longest minimum time.",
            "count",
            "intervals",
            low=2,
            high=MAX_HORIZON,
            symbol="N",
            or_auto=True,
        ),
    ] = "auto"
    soc_check: Annotated[
        Literal["path", "end"],
        About(
            "Check the charge",
            "Checking only at the horizon's end, as the paper does, lets corrections be put off.",
            "choice",
            choices={"path": "At every interval", "end": "At the end only"},
        ),
    ] = "path"
    weights: Annotated[
        Weights | Literal["auto"],
        BeforeValidator(_weights_or_auto),
        About(
            "Penalty weights", "What passing a battery limit costs. Auto scales with the battery.", "other"
        ),
    ] = "auto"
    fewer_starts: Annotated[
        float,
        About(
            "Fewer starts",
            "Trades close tracking for calmer loads: adds a start cost in proportion to each load.",
            "share",
            high=1,
        ),
    ] = 0.0
    margin_kw: Annotated[
        float,
        About(
            "Battery margin", "What the surplus rule may take from the battery above its reserve.", unit="kW"
        ),
    ] = 0.0
    ignore_transients: Annotated[
        bool, About("Ignore transients", "Plan as if loads switched instantly, for comparison.", "flag")
    ] = False

    @model_validator(mode="after")
    def _check_whole_samples(self) -> Self:
        if isinstance(self.sample_s, str) or isinstance(self.interval_s, str):
            return self
        samples = round(self.interval_s / self.sample_s)
        if not math.isclose(self.interval_s, samples * self.sample_s, rel_tol=RATIO_ROUNDING):
            message = (
                f"The decision interval of {given_duration(self.interval_s)} is not a whole number of "
                f"{self.sample_s:g} s samples. Set it to {given_duration(max(1, samples) * self.sample_s)}, "
                "or change the sample time."
            )
            raise InputError(Problem(message, ("interval_s",)))
        return self
