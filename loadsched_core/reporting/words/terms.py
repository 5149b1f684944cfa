"""What the energy that crosses a site's boundary is called, which depends on its connection."""

from __future__ import annotations

from typing import NamedTuple

from loadsched_core.scenario import Scenario


class Terms(NamedTuple):
    curtailed: str  # surplus that is not exported
    unserved: str  # demand that is not imported


def terms_of(scenario: Scenario) -> Terms:
    """With the connection not stated either may yet be the grid's, so the words leave that open."""
    return Terms("Curtailed", "Unserved") if scenario.grid else Terms("Spilled", "Shortfall")
