"""Base demand from a yearly total, in the shape of the BDEW's standard load profiles of 2025 (demandlib)."""

from __future__ import annotations

import math
import re
import warnings
from datetime import datetime, timedelta
from typing import Annotated, Any

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.formatting import number
from loadsched_core.readers.options import TypedOptions
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import About
from loadsched_core.scenario.sections.series import MAX_POINTS

_STEP_S = 900
_PER_DAY = int(DAY_S) // _STEP_S
_PROFILES = {"household": "H25", "business": "G25", "farm": "L25"}
_HALF_YEAR_DAYS = 26 * 7  # whole weeks, so that weekdays stay
_UNDATED_START = datetime(2026, 6, 1)


class StandardDemand(TypedOptions):
    """A base demand from a yearly total, for a site that has no meter file."""

    yearly_kwh: Annotated[
        float, About("Yearly use", "Of all that is not among the loads, as on a bill.", unit="kWh", high=1e10)
    ]
    profile: Annotated[
        str,
        About(
            "Pattern",
            "Whose days and seasons the demand follows.",
            "choice",
            choices={name: name.capitalize() for name in _PROFILES},
        ),
    ] = "household"
    southern: Annotated[
        bool, About("Southern hemisphere", "Put the profile's winter in the middle of the year.", "flag")
    ] = False

    @classmethod
    def _from_text(cls, text: str, about: About) -> Any:
        """A bill says 4,000 or 4.000, and nobody's year is 4 kWh to three decimals."""
        if grouped := re.fullmatch(r"([1-9]\d{0,2}(?:[,.' ]\d{3})+)(?: ?kWh)?", text, re.IGNORECASE):
            text = re.sub(r"\D", "", grouped[1])
        return super()._from_text(text, about)

    def over(self, start: datetime | None, duration_s: float) -> dict[str, Any]:
        """A series for the whole days that this span touches. Each calendar year sums to the total."""
        midnight = (start or _UNDATED_START).replace(hour=0, minute=0, second=0, microsecond=0)
        days = max(
            math.ceil(((start or midnight) - midnight).total_seconds() / DAY_S + duration_s / DAY_S), 1
        )
        if days * _PER_DAY >= MAX_POINTS:
            raise InputError(f"A standard demand cannot span {days:,} days. Shorten the generation.")
        years = range(midnight.year, (midnight + timedelta(days=days - 1)).year + 1)
        first = (midnight.timetuple().tm_yday - 1) * _PER_DAY
        means_kw = np.concatenate([self._year_kw(year) for year in years])[first : first + days * _PER_DAY]
        # A series is linear between its values, so each stands between two quarter hours' means.
        padded_kw = np.pad(means_kw, 1, "edge")
        return {
            "step_s": float(_STEP_S),
            "kw": np.round((padded_kw[1:] + padded_kw[:-1]) / 2, 6).tolist(),
            **({"start": midnight.isoformat()} if start else {}),
            "source": f"{self.profile.capitalize()} profile, {number(self.yearly_kwh, 6)} kWh a year",
        }

    def _year_kw(self, year: int) -> Floats:
        import pandas as pd
        from demandlib import bdew

        opens = datetime(year, 1, 1)
        count = (datetime(year + 1, 1, 1) - opens).days * _PER_DAY
        times = pd.date_range(
            opens + timedelta(days=_HALF_YEAR_DAYS * self.southern), periods=count, freq="15min"
        )
        # It uses what pandas deprecates. Its older ElecSlp would also turn all later warnings into errors.
        with warnings.catch_warnings(action="ignore"):
            shape = np.array(getattr(bdew, _PROFILES[self.profile])(times), dtype=float)
        return shape / shape.sum() * self.yearly_kwh * 3600 / _STEP_S
