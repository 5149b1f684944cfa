"""A long run's days, each ready to play: one at a time from a server, or packed into a report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from loadsched_core.formatting import energy, money, short_date
from loadsched_core.reporting.charts.playback import playback_of
from loadsched_core.reporting.charts.run import Charts
from loadsched_core.reporting.charts.traces import Window
from loadsched_core.reporting.packing import packed
from loadsched_core.reporting.words.terms import terms_of
from loadsched_core.result import Result
from loadsched_core.scenario.run_clock import Clock

REPORT_BYTES = 3_000_000  # of days, which keeps a report small enough to send by mail
_DAYS_A_PACK = 16
_ROUNDING_KWH = 5e-4


class Days:
    def __init__(self, result: Result) -> None:
        self.result, self.clock, self._charts = result, Clock.of(result.scenario), Charts(result)
        scenario, terms = result.scenario, terms_of(result.scenario)
        self._flows_kw = {"Sun": result.generation_kw, "demand": result.load_kw}
        if scenario.connection:
            self._flows_kw |= {"import": result.import_kw, "export": result.export_kw}
        self._losses_kw = {terms.curtailed: result.curtailed_kw, terms.unserved: result.unserved_kw}

    def stretch(self, day: int) -> dict[str, Any]:
        """`day` counts from 0."""
        window = Window(*self.clock.day_edges_s[day : day + 2].tolist())
        return {
            "name": self._name(day, window.start_s),
            "summary": self._summary(window),
            "chart": self._charts.figure(window),
            "playback": playback_of(self.result, window),
        }

    def _name(self, day: int, start_s: float) -> str:
        moment = self.clock.moment(start_s)
        return (
            f"Day {day + 1}" if self.clock.is_elapsed else f"{moment:%A} {short_date(moment, with_year=True)}"
        )

    def _summary(self, window: Window) -> str:
        result, grid = self.result, self.result.scenario.connection
        samples = slice(*result.time_s.searchsorted(np.array(window[:2]) + 1e-6))
        flows_kwh = {name: result.kwh(each[samples]) for name, each in self._flows_kw.items()}
        losses_kwh = {name.lower(): result.kwh(each[samples]) for name, each in self._losses_kw.items()}
        flows_kwh |= {name: kwh for name, kwh in losses_kwh.items() if kwh > _ROUNDING_KWH}
        parts = [f"{name} {energy(round(kwh, 3))}" for name, kwh in flows_kwh.items()]
        if grid and result.scenario.has_prices:
            bought = result.kwh(result.import_kw[samples] * result.import_price[samples])
            sold = result.kwh(result.export_kw[samples] * result.export_price[samples])
            parts.append(f"energy cost {money(bought - sold, grid.currency)}")
        return " · ".join(parts)


def packed_days(result: Result, findings_at_s: Sequence[float]) -> dict[str, Any]:
    """The days of the findings, and then as many from the start as fit. `limit` says so if some do not."""
    days = Days(result)
    count, wanted = days.clock.days, days.clock.days_of(np.array(findings_at_s) - 1e-6)
    packs, held = [_pack(days, sorted(set(wanted.tolist())))], 0
    while held < count and sum(len(pack["stretches"]) for pack in packs) < REPORT_BYTES:
        packs.append(_pack(days, range(held, held := min(count, held + _DAYS_A_PACK))))
    last = days.clock.day(days.clock.day_edges_s[held - 1])
    others = " and those of its findings" if len(wanted) else ""
    limit = f"To stay small, this report opens only the days up to {last}{others}. A link opens every day."
    return {"packs": packs, "limit": limit if held < count else ""}


def _pack(days: Days, numbers: Sequence[int]) -> dict[str, Any]:
    return {"days": list(numbers), "stretches": packed([days.stretch(day) for day in numbers])}
