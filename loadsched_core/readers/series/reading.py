"""How a file was understood, and the series that follows from it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve
from loadsched_core.decimation import outline_indices
from loadsched_core.errors import InputError
from loadsched_core.formatting import counted, number
from loadsched_core.readers.cells.money import PRICE_UNITS
from loadsched_core.readers.cells.units import UNITS, Unit, is_solar
from loadsched_core.readers.context import Question
from loadsched_core.readers.options import ReadOptions, mention, zone_named
from loadsched_core.readers.series.file_clock import changes_of
from loadsched_core.readers.series.resampling import Resampled, resampled
from loadsched_core.readers.series.samples import Samples, moment_at, offset_at
from loadsched_core.scenario.clock import HOUR_S
from loadsched_core.scenario.declaration import declarations
from loadsched_core.scenario.sections.price import PriceSeries
from loadsched_core.scenario.sections.series import MAX_KW, OnAClock, Series
from loadsched_core.scenario.site_time import placed
from loadsched_core.scenario.typed import format_duration
from loadsched_core.scenario.zones import SiteZone

PREVIEW_BUCKETS = 500
_BEHIND_PV = {None: "", False: " (import alone)", True: " − export + generation"}


class Preview(NamedTuple):
    """The whole file in few points that keep its peaks. Times are on its clock, or seconds without one."""

    time: NDArray[Any]
    values: Floats
    unit: str
    selected: tuple[Any, Any]


@dataclass(frozen=True)
class Reading:
    name: str
    understood: ReadOptions  # the values in effect; where a question is open, a stand-in
    stated_unit: str | None
    choices: Mapping[str, Mapping[str, str]]  # option -> value -> label
    days: tuple[date, ...]
    may_be_utc: bool
    demand_column: str | None  # in a file given as generation, one that could serve as base demand
    notes: tuple[str, ...]
    questions: tuple[Question, ...]
    _samples: Samples
    _curve: Curve
    _selected_s: tuple[float, float]
    _clock: OnAClock

    @property
    def days_spanned(self) -> int:
        """With those that have no values."""
        return (self.days[-1] - self.days[0]).days + 1 if self.days else 0

    @property
    def is_absolute(self) -> bool:
        """Whether its times are known in UTC."""
        return self._samples.is_zoned

    @property
    def scale(self) -> float:
        """The factor by which rescaling to a peak has changed it."""
        return self._kw_per_unit / self._own_kw_per_unit

    @property
    def energy_kwh(self) -> float | None:
        """Of the chosen days. None while a question is open."""
        if self.questions:
            return None
        return (
            float(np.diff(self._curve.area_until(np.array(self._selected_s)))[0]) * self._kw_per_unit / HOUR_S
        )

    def to_series(self) -> Series:
        """The chosen days in kW. Raises `InputError` while a question is open."""
        self._refuse_if_asking()
        step_s, power, is_held = self._resampled
        kw = power * self._kw_per_unit
        if (peak_kw := np.abs(kw).max()) > MAX_KW:
            raise InputError(f"{self.name}: The power reaches {peak_kw:g} kW. Check the {mention('unit')}.")
        facts = {
            "interpolation": "hold" if is_held else "linear",
            "plant_kw": None if self.understood.peak_kw else self.understood.plant_kw,
            "source": self._source,
        }
        series = Series.model_validate(
            {"step_s": step_s, "kw": np.round(kw, 9), **facts, **dict(self._clock)}
        )
        if in_zone := self._in_named_zone(series):
            values, timing = in_zone
            return series.model_copy(update={"kw": tuple(values + values[-1:] * is_held), **timing})
        return series

    def to_series_dict(self) -> dict[str, Any]:
        """The same as plain data, as a scenario file holds it."""
        return self.to_series().model_dump(mode="json", exclude_none=True)

    def summary(self) -> dict[str, Any]:
        """The object that `loadsched inspect --json` prints. Its figures are of the file as written."""
        samples, known = self._samples, np.flatnonzero(np.isfinite(self._samples.values))
        peak = int(np.nanargmax(samples.values))
        return {
            "column": self.understood.column,
            "unit": self.stated_unit,
            "samples": len(known),
            "first": self._stamp(known[0]),
            "last": self._stamp(known[-1]),
            "step_s": round(float(np.median(np.diff(samples.time_s))), 3),
            "peak": float(samples.values[peak]),
            "peak_at": self._stamp(peak),
            "candidates": list(self.choices["column"]),
            "days": len(self.days),
            "energy_kwh": self.energy_kwh,
            "understood": self.understood.to_dict(),
            "questions": [{**each._asdict(), "choices": list(each.choices)} for each in self.questions],
            "notes": list(self.notes),
        }

    def facts(self) -> dict[str, str]:
        """The same understanding in words, by label."""
        summary, understood = self.summary(), self.understood
        step_s = round(summary["step_s"]) if summary["step_s"] > 10 else summary["step_s"]
        step = f"{format_duration(step_s)}, {counted(summary['samples'], 'value')}"
        symbol = "" if self._asks("unit") else f" {_symbol(understood.unit)}"
        chosen = dict.fromkeys(str(day) for day in (understood.first_day, understood.last_day) if day)
        span, peak_at = self._times_in_words(summary)
        facts = {
            "Column": summary["column"] + (" (to be confirmed)" if self._asks("column") else ""),
            "Unit": "not known" if self._asks("unit") else self._unit_in_words(),
            "Step": "not known" if self._asks("step_s") else step,
            "Time stamps": declarations(ReadOptions)["stamps"].choices[str(understood.stamps)].lower(),
            "Span": span,
            "Peak": f"{summary['peak']:.7g}{symbol} at {peak_at}",
            "Used": " to ".join(chosen)
            or "all of it" + f", {self.days_spanned:,} days" * (len(self.days) > 2),
        }
        if self.energy_kwh is not None:
            facts["Energy"] = f"{number(self.energy_kwh, 4)} kWh"
        return facts

    def preview(self) -> Preview:
        if not self.questions:
            return self._outline(self._kw_per_unit, "kW")
        unit = _symbol(self.understood.unit).replace("Wh", "W")
        return self._outline(1, "" if self._asks("unit") or "J" in unit or self.understood.tilt else unit)

    def _outline(self, factor: float, unit: str) -> Preview:
        kept = outline_indices(self._curve.time_s, self._curve.power, PREVIEW_BUCKETS)
        start, stop = self._on_clock(np.array(self._selected_s)).tolist()
        time = self._on_clock(self._curve.time_s[kept])
        return Preview(time, self._curve.power[kept] * factor, unit, (start, stop))

    def _refuse_if_asking(self) -> None:
        if self.questions:
            raise InputError(*(f"{self.name}: {question}" for question in self.questions))

    @property
    def _unit(self) -> Unit:
        return (UNITS | PRICE_UNITS)[str(self.understood.unit)]

    @property
    def _source(self) -> str:
        options = self.understood
        if not (options.tilt and options.plant_kw and is_solar(options.unit)):
            return f"{self.name}, {options.column}{_BEHIND_PV[options.behind_pv]}"[:300]
        tilt, azimuth = (
            " and ".join(f"{each:g}°" for each in at or ()) for at in (options.tilt, options.azimuth)
        )
        return f"{self.name}, array at {tilt} facing {azimuth}"[:300]

    def _in_named_zone(self, series: Series | PriceSeries) -> tuple[list[float], dict[str, Any]] | None:
        """The values and their timing in real time, if the file is on the wall clock of a zone of its own."""
        zone = zone_named(self.understood.zone or "local")
        if not isinstance(zone, ZoneInfo) or series.clock != "wall":
            return None
        real = placed(series, SiteZone(zone, "name"))
        changes = real.start and changes_of(zone, real.start, real.duration_s)
        timing = {"start": real.start, "step_s": real.step_s, "clock": None, "clock_changes": changes}
        return np.round(real.values, 9).tolist(), timing

    def _asks(self, option: str) -> bool:
        return any(question.option == option for question in self.questions)

    def _unit_in_words(self) -> str:
        meter = ", meter readings" if self.understood.energy == "counter" else ""
        return self._unit.label + meter + ("" if self.stated_unit else ", guessed")

    def _times_in_words(self, summary: dict[str, Any]) -> tuple[str, str]:
        """The span and the time of the peak. Within one day, the date is given once."""
        first, last, peak_at = (_spoken(summary[key]) for key in ("first", "last", "peak_at"))
        day = first.partition(" ")[0] + " "
        if len(self.days) == 1 and last.startswith(day):
            last, peak_at = last.removeprefix(day), peak_at.removeprefix(day)
        zone = f" ({datetime.fromisoformat(summary['first']).tzname()})" if self._samples.is_zoned else ""
        return f"{first} to {last}{zone}", peak_at

    @cached_property
    def _resampled(self) -> Resampled:
        return resampled(self._curve.between(*self._selected_s), self.understood.stamps == "instant")

    @cached_property
    def _kw_per_unit(self) -> float:
        if (peak_kw := self.understood.peak_kw) and (peak := self._resampled.power.max()) > 1e-12:
            return float(peak_kw / peak)
        return self._own_kw_per_unit

    @property
    def _own_kw_per_unit(self) -> float:
        options, unit = self.understood, self._unit
        if options.tilt and is_solar(options.unit):
            return 1.0  # the model of the array gave kW
        return unit.factor * ((options.plant_kw or 1) if unit.is_relative else 1)

    def _on_clock(self, time_s: Floats) -> NDArray[Any]:
        if not self._samples.is_dated:
            return time_s
        return np.round((time_s + offset_at(self._samples, time_s)) * 1000).astype(np.int64).astype("M8[ms]")

    def _stamp(self, row: int) -> str | float:
        time_s = float(self._samples.time_s[row])
        return moment_at(self._samples, time_s).isoformat() if self._samples.is_dated else time_s


def _spoken(stamp: str | float) -> str:
    if isinstance(stamp, float):
        return format_duration(stamp)
    return stamp[:16].replace("T", " ")


def _symbol(unit: str | None) -> str:
    return str(unit).replace("m2", "m²")
