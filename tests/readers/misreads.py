"""Samples of files that are easily misread, and short ways to make and read more."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.readers.sunny_day import read

FOLDER = Path(__file__).parents[1] / "fixtures" / "misreads"


def sample(name):
    return (FOLDER / name).read_bytes()


def demand(content, **options):
    return read(content, "demand", **({} if "first_day" in options else {"whole": True}) | options)


def prices(content, **options):
    """How many there are, and their mean per kWh."""
    summary = read(content, "price", **options).summary()
    return summary["samples"], pytest.approx(summary["mean_per_kwh"], abs=1e-6)


def hours(count, first=datetime(2024, 6, 10), minutes=60):
    return [first + timedelta(minutes=minutes * n) for n in range(count)]


def kwh_at(moment):
    """18 kWh a day."""
    return 1 if moment.hour % 2 else 0.5
