"""Schedule on/off loads against solar power and a small battery.

The names here are the public API, described in docs/python.md. All other modules are private.
They are loaded on first use, so that the commands can answer `--help` and Ctrl+C before NumPy is there.
"""

# ruff: noqa: F403, F405

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Comparison",
    "InputError",
    "Result",
    "Scenario",
    "Sizing",
    "Split",
    "Spread",
    "Sweep",
    "best_split",
    "compare",
    "compare_controllers",
    "forecast_spread",
    "preset",
    "read_power",
    "read_prices",
    "simulate",
    "size_battery",
    "sweep",
]

if TYPE_CHECKING:
    from loadsched_core._public import *
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}._public"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
