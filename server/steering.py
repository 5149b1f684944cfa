"""What tells the browser that two runs differ in their weights alone, and yet decided the same."""

from __future__ import annotations

import hashlib
from typing import Any

from loadsched_core import Result
from loadsched_core.control.cost import weights_of
from server.drafts import fingerprint


def steering_of(result: Result) -> dict[str, Any]:
    """The weights are rounded as the form shows automatic ones, so that taking those over changes none."""
    scenario = result.scenario
    unweighted = scenario.controller.model_copy(update={"weights": "auto"})
    return {
        "weights": [f"{weight:.4g}" for _, weight in weights_of(scenario)],
        "others": fingerprint(scenario.model_copy(update={"controller": unweighted})),
        "decided": hashlib.sha256(result.on.tobytes() + result.settings.tobytes()).hexdigest()[:24],
    }
