"""The price over a day, for checking that a tariff was typed or read as it was meant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.reporting.charts import style
from loadsched_core.scenario import PriceSeries, TimeOfUse
from loadsched_core.scenario.clock import DAY_S, HOUR_S, WEEKDAYS
from loadsched_core.scenario.sections.price import Price, rates_of
from loadsched_core.scenario.typed_days import DAYS, MONTHS_OF_YEAR

_MOST_KINDS_OF_DAY = 4  # more lines could not be told apart, so they show as a mean and a range
_QUARTER_HOURS_S = range(0, DAY_S, 900)
_DASHES = ("solid", "6px,3px", "2px,2px", "8px,2px,2px,2px")
_COLOURS = {
    "Import": ("#2f6fb7", "#b0548f", "#8a6d3b", "#8f80d8"),
    "Export": ("#1f9a72", "#8a9630", "#12808e", "#7d8791"),
}
_PLOT_PX, _LEGEND_ROW_PX = 140, 19


class DayCurve(NamedTuple):
    when: str  # the days that it stands for, or "" for all
    prices: Floats  # days x times of day; several days are drawn as their mean and range


def price_figure(prices: Mapping[str, Price]) -> style.Figure:
    """`prices` are by side, "Import" or "Export". The layout's `height` leaves room for the legend."""
    edges_s = (price.edges_s for price in prices.values() if isinstance(price, TimeOfUse))
    times_s = np.array(sorted(set(_QUARTER_HOURS_S).union(*edges_s)))
    data: list[dict[str, Any]] = []
    for side, price in prices.items():
        for curve, colour, dash in zip(day_curves(price, times_s), cycle(_COLOURS[side]), cycle(_DASHES)):
            data += _traces(", ".join(filter(None, (side, curve.when))), curve, times_s, colour, dash)
    legend_px = _LEGEND_ROW_PX * sum("name" in trace for trace in data) + 8
    layout = style.base_layout(
        height=_PLOT_PX + legend_px,
        margin={"l": 44, "r": 20, "t": 22, "b": 24 + legend_px},
        showlegend=True,
        legend={"x": 0, "y": 0, "yref": "container", "yanchor": "bottom", "traceorder": "normal"},
        xaxis=style.axis(
            type="date",
            ticklabelstandoff=4,
            tickformat="%H:%M",
            hoverformat="%H:%M",
            dtick=6_000 * HOUR_S,
            fixedrange=True,
        ),
        yaxis=style.axis(fixedrange=True, rangemode="tozero", nticks=5, ticklabelstandoff=4),
        annotations=[style.panel_title("<b>Price over a day</b>, per kWh", 1)],
    )
    return {"data": data, "layout": layout}


def day_curves(price: Price, times_s: Floats) -> list[DayCurve]:
    """One for each kind of day, with the price from each of these times of day."""
    if isinstance(price, PriceSeries):
        return [_series_curve(price, times_s)]
    if not isinstance(price, TimeOfUse):
        return [DayCurve("", np.full((1, len(times_s)), price))]
    table = np.full((12, 7, len(times_s)), price.otherwise)
    for period in reversed(price.periods):
        table[period.matches((times_s // 60).tolist())] = period.price
    days = table.reshape(12 * 7, -1)
    kinds = np.unique(days, axis=0)[::-1]
    if len(kinds) > _MOST_KINDS_OF_DAY:
        return [DayCurve("mean and range of all days", days)]
    return [DayCurve(_named((table == kind).all(axis=2)), kind[None]) for kind in kinds]


def _series_curve(series: PriceSeries, times_s: Floats) -> DayCurve:
    start, rates = series.start, np.array(rates_of(series))
    begins_s = start.hour * HOUR_S + start.minute * 60 if start else 0
    days = np.linspace(
        0, (begins_s + series.duration_s - 1) // DAY_S, 400
    ).round()  # a long series is sampled
    steps = (np.unique(days)[:, None] * DAY_S + times_s - begins_s) // series.step_s
    is_covered = (steps >= 0) & (steps < len(rates))
    prices = np.where(is_covered, rates[steps.clip(0, len(rates) - 1).astype(int)], np.nan)
    return DayCurve("mean and range of all days" if len(prices) > 1 else "", prices)


def _named(is_kind: Flags) -> str:
    """From months x weekdays, words such as "Mon–Fri in Jun–Sep"."""
    months_by_days = defaultdict(list)
    for month, row in enumerate(is_kind, 1):
        if row.any():
            months_by_days["" if row.all() else DAYS.format(np.array(WEEKDAYS)[row].tolist())].append(month)
    return "; ".join(
        " in ".join(filter(None, (days, "" if len(months) == 12 else MONTHS_OF_YEAR.format(months))))
        for days, months in months_by_days.items()
    )


def _traces(name: str, curve: DayCurve, times_s: Floats, colour: str, dash: str) -> Iterator[dict[str, Any]]:
    x = [*(f"2024-01-01 {each // HOUR_S:02}:{each // 60 % 60:02}" for each in times_s), "2024-01-01 23:59:59"]
    prices = np.ma.masked_invalid(np.column_stack([curve.prices, curve.prices[:, -1]]))
    steps = {"x": x, "mode": "lines"}
    if len(prices) > 1:
        edge = {**steps, "line": {"shape": "hv", "width": 0}, "showlegend": False, "hoverinfo": "skip"}
        yield {**edge, "y": prices.min(axis=0).tolist()}
        yield {
            **edge,
            "y": prices.max(axis=0).tolist(),
            "fill": "tonexty",
            "fillcolor": style.translucent(colour, 0.15),
        }
    line = {"shape": "hv", "color": colour, "dash": dash, "width": 2}
    yield {
        **steps,
        "name": style.label(name, 48),
        "y": prices.mean(axis=0).tolist(),
        "line": line,
        "hovertemplate": "%{y:.4~g}",
    }
