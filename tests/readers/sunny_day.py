"""One known day to write in many shapes: 5 kW x sin² from 06:00 to 18:00, so 30 kWh centred on noon."""

import io
import math
import zipfile
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
import pytest

from loadsched_core.readers import ReadOptions, read_series

DAY = datetime(2024, 6, 13)
PEAK_KW, DAY_KWH = 5, 30


def power_kw(hour):
    return PEAK_KW * math.sin(math.pi * (hour - 6) / 12) ** 2 if 6 < hour % 24 < 18 else 0.0


def energy_kwh(hour):
    """Since the first midnight, in closed form."""
    days, hour = divmod(hour, 24)
    lit = min(max(hour - 6, 0), 12)
    return DAY_KWH * days + PEAK_KW * (lit / 2 - 3 / math.pi * math.sin(math.pi * lit / 6))


class Row(NamedTuple):
    t: datetime
    end: datetime
    kw: float  # at t
    mean: float  # kW from t to end
    kwh: float  # from t to end
    meter: float  # kWh since the start, at t

    @property
    def epoch(self):
        return int(self.t.replace(tzinfo=UTC).timestamp())


def rows(minutes=15, days=1, start=DAY):
    step = timedelta(minutes=minutes)
    for index in range(round(days * 1440 / minutes)):
        hour, hours = index * minutes / 60, minutes / 60
        kwh = max(energy_kwh(hour + hours) - energy_kwh(hour), 0)
        yield Row(
            start + index * step,
            start + (index + 1) * step,
            power_kw(hour),
            kwh / hours,
            kwh,
            energy_kwh(hour),
        )


def text(head, line, minutes=15, days=1, foot="", start=DAY):
    return "\n".join([*([head] if head else []), *map(line, rows(minutes, days, start)), foot])


def comma(value, decimals=3):
    return f"{value:.{decimals}f}".replace(".", ",")


def workbook(sheets, engine="openpyxl"):
    """Sheet name -> rows, as the bytes of an xlsx or, with the engine "odf", an ods file."""
    import pandas as pd

    output = io.BytesIO()
    with pd.ExcelWriter(output, engine=engine) as writer:
        for name, cells in sheets.items():
            width = max(map(len, cells))
            pd.DataFrame([[*row, *[None] * (width - len(row))] for row in cells]).to_excel(
                writer, sheet_name=name, header=False, index=False
            )
    return output.getvalue()


def repacked(book, member, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return output.getvalue()


def read(content, purpose="generation", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_series(data, "file", ReadOptions.from_dict(options), purpose)


def kwh_of(series):
    area = sum(series.kw[:-1]) if series.interpolation == "hold" else np.trapezoid(series.kw)
    return area * series.step_s / 3600


def centre_hour(series):
    """The hour of the day on which the energy is centred."""
    start = series.start
    first_hour = start.hour + start.minute / 60 + start.second / 3600 if start else 0
    steps = np.arange(len(series.values)) + 0.5 * series.is_held
    return np.average(first_hour + steps * series.step_s / 3600, weights=series.values) % 24


def asked(reading):
    return [question.option for question in reading.questions]


def noted(reading, words):
    return any(words in note for note in reading.notes)


def assert_the_day(reading):
    series = reading.to_series()
    assert kwh_of(series) == pytest.approx(DAY_KWH, rel=0.005)
    assert centre_hour(series) == pytest.approx(12, abs=0.02)
