"""Scores the reader on the real exports in shared/forecasts against their model-labelled true values,
and its arrays against PVWatts.
"""

from __future__ import annotations

import json
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from loadsched_core.readers import Reading, ReadOptions, example_year, read_series

_STAMPS = {"period start": "start", "period end": "end", "instant": "instant"}


class Score(NamedTuple):
    asked: list[str]  # apart from the plant size, which no irradiance file holds
    wrong: list[str]


def exports(folder: Path) -> dict[str, dict[str, Any]]:
    labels = json.loads((folder / "expected.json").read_text("utf-8"))
    return {each["name"]: each["truth"] for each in labels}


def score(path: Path, truth: dict[str, Any]) -> Score:
    """Reads with no hint. A question about the column is answered; any other counts as wrong."""
    column = re.sub(r"field (\d+).*", r"column \1", truth["value_column"])
    reading = read_series(path.read_bytes(), path.name)
    asked = _asked(reading)
    if "column" in asked:
        reading = read_series(path.read_bytes(), path.name, ReadOptions(column=column))
    summary = reading.summary()
    checks = {
        "column": summary["column"] == column,
        "unit": reading.understood.unit == truth["unit"].split()[0],
        "energy": reading.understood.energy == ("interval" if "per interval" in truth["unit"] else None),
        "samples": summary["samples"] == truth["valid_samples"],
        "step": summary["step_s"] == truth["median_step_s"],
        "peak": math.isclose(summary["peak"], truth["peak_value"], rel_tol=1e-6),
        "first": _is_same_time(summary["first"], truth["first_timestamp"]),
        "last": _is_same_time(summary["last"], truth["last_timestamp"]),
        "peak_at": _is_same_time(summary["peak_at"], truth["peak_timestamp"]),
        "stamps": not _file_shows_stamps(truth)
        or truth["timestamp_convention"].startswith(
            next((words for words, value in _STAMPS.items() if value == reading.understood.stamps), "hold")
        ),
    }
    return Score(asked, [name for name, passed in checks.items() if not passed] + _asked(reading))


def pvwatts_errors(true: dict[str, Any]) -> tuple[float, float]:
    """How far the example year of an array is from PVWatts: as shares, in the year and the worst month."""
    series = example_year(tilt=true["tilt"], azimuth=true["azimuth"])
    times = pd.date_range(series["start"], periods=len(series["kw"]), freq=f"{series['step_s']:.0f}s")
    monthly_kwh = pd.Series(series["kw"]).groupby(times.month).sum().to_numpy() * series["step_s"] / 3600
    return monthly_kwh.sum() / true["annual_kwh"] - 1, max(monthly_kwh / true["monthly_kwh"] - 1, key=abs)


def _asked(reading: Reading) -> list[str]:
    return [question.option for question in reading.questions if question.option != "plant_kw"]


def _is_same_time(ours: str, true: str) -> bool:
    """On the file's clock. Where stamps lack a zone or a year, a label may add the one or omit the other."""
    return true.startswith(ours) or (true.startswith("--") and ours[4:] == true[1:])


def _file_shows_stamps(truth: dict[str, Any]) -> bool:
    return not re.search("convention (assumed|not stated)|not stated in the file$|README", truth["basis"])
