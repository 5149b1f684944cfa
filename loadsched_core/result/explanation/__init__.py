"""Why the controller chose as it did: the plans that it rejected, and a reason for each load.

Start with `options`, which weighs a `decision` that is rebuilt from the run. `reasons` puts it in words.
`expectations` has what was planned at each of many decisions, for playback.
"""

from loadsched_core.result.explanation.options import Option, Weighing, weigh
from loadsched_core.result.explanation.reasons import Reason, reasons_of

__all__ = ["Option", "Reason", "Weighing", "reasons_of", "weigh"]
