"""How a file of prices was understood, and the series that follows from it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.formatting import number
from loadsched_core.readers.cells.money import currency_in
from loadsched_core.readers.prices.steps import on_even_steps
from loadsched_core.readers.series.reading import Preview, Reading
from loadsched_core.scenario import PriceSeries

_MOST_RATES = 6


class PriceReading(Reading):
    @property
    def energy_kwh(self) -> None:
        return None

    def to_series_dict(self) -> dict[str, Any]:
        """A scenario's price series. Raises `InputError` while a question is open."""
        self._refuse_if_asking()
        step_s, per_kwh = self._per_kwh
        facts = {
            "market": self.is_wholesale,
            "currency": currency_in(self.understood.column or "") or None,
            "source": self._source,
        }
        series = PriceSeries.model_validate(
            {"step_s": step_s, "per_kwh": per_kwh, **facts, **dict(self._clock)}
        )
        if in_zone := self._in_named_zone(series):
            series = series.model_copy(update={"per_kwh": tuple(in_zone[0]), **in_zone[1]})
        data = series.model_dump(mode="json", exclude_none=True, exclude={"factor", "add"})
        return data | ({"start": series.start.isoformat()} if series.start else {})

    @property
    def is_wholesale(self) -> bool:
        """A market's prices go below zero, or are by the MWh and take more values than a tariff has rates."""
        prices = self._per_kwh[1]
        is_by_the_mwh = str(self.understood.unit).endswith("MWh")
        return bool(prices.min() < 0 or (is_by_the_mwh and len(np.unique(prices)) > _MOST_RATES))

    def summary(self) -> dict[str, Any]:
        """Beside the figures of the file as written, the chosen time's mean, least and most per kWh."""
        prices = self._per_kwh[1]
        figures = {"mean_per_kwh": prices.mean(), "min_per_kwh": prices.min(), "max_per_kwh": prices.max()}
        known = {name: None if self.questions else round(float(value), 9) for name, value in figures.items()}
        return super().summary() | known

    def facts(self) -> dict[str, str]:
        facts, summary = super().facts(), self.summary()
        if not self.questions:
            mean, least, most = (number(summary[f"{name}_per_kwh"]) for name in ("mean", "min", "max"))
            facts["Price"] = f"{mean} per kWh on average, from {least} to {most}"
            del facts["Peak"]
        return facts

    def preview(self) -> Preview:
        is_known = not self._asks("unit")
        return self._outline(self._unit.factor if is_known else 1, "per kWh" if is_known else "")

    @cached_property
    def _per_kwh(self) -> tuple[float, Floats]:
        step_s, prices = on_even_steps(self._curve.between(*self._selected_s))
        return step_s, np.round(prices * self._unit.factor, 9) + 0.0
