"""Questions that take many runs: comparisons, sweeps, sizing, the best split and forecast errors.

Each function takes `progress`, as `simulate` does, and refuses before any work a study that is estimated to
take more than `max_seconds`. Each result is immutable, and has `to_frame()` and `scenario_at(row)`.
"""

from loadsched_core.studies.comparison import Comparison, compare, compare_controllers
from loadsched_core.studies.sizing.sizes import Sizing
from loadsched_core.studies.sizing.study import size_battery
from loadsched_core.studies.split import Split, best_split
from loadsched_core.studies.spread import Spread, forecast_spread
from loadsched_core.studies.sweeps import Sweep, sweep

Study = Comparison | Sizing | Split | Spread | Sweep

__all__ = [
    "Comparison",
    "Sizing",
    "Split",
    "Spread",
    "Study",
    "Sweep",
    "best_split",
    "compare",
    "compare_controllers",
    "forecast_spread",
    "size_battery",
    "sweep",
]
