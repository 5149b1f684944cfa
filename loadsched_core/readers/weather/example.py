"""An example year, from the typical weather of Greensboro, North Carolina (NREL's TMY3) that pvlib ships."""

from __future__ import annotations

from importlib.resources import files

NAME = "Example year (Greensboro, USA)"
OPTIONS = {"whole": "yes", "plant_kw": "5", "tilt": "30", "azimuth": "180"}  # as typed


def example_weather() -> bytes:
    return (files("pvlib") / "data" / "723170TYA.CSV").read_bytes()
