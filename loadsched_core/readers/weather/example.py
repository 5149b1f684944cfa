"""An example year, from the typical weather of Greensboro, North Carolina (NREL's TMY3) that pvlib ships."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

NAME = "Example year (Greensboro, USA)"
# As typed. It stands for the site's own weather, so it takes the site's standard time for its own.
OPTIONS = {"whole": "yes", "plant_kw": "5", "tilt": "30", "azimuth": "180", "zone": "standard"}


def example_weather() -> bytes:
    """Found without importing pvlib, which takes seconds and 100 MB."""
    spec = find_spec("pvlib")
    assert spec and spec.origin
    return (Path(spec.origin).parent / "data" / "723170TYA.CSV").read_bytes()
