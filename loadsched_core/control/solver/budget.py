"""How much work a decision may take. It is counted in nodes, never timed, so that results repeat."""

from __future__ import annotations

from loadsched_core.compiler import kernel

NODES_PER_DECISION = 600_000
NODES_PER_RUN = 1_000_000_000  # a long run shares these among its decisions…
FEWEST_NODES = 10_000  # …down to this many each
_ENTRIES_PER_NODE = 128
_LOOP_OVERHEAD = 32  # starting a loop takes as long as this many entries


def node_budget(decisions: int) -> int:
    """The nodes that each decision of a run may take.

    >>> node_budget(240) == node_budget(1440) > node_budget(525_600)
    True
    """
    return max(FEWEST_NODES, min(NODES_PER_DECISION, NODES_PER_RUN // decisions))


@kernel
def nodes_in(loops: int, length: int) -> int:
    """The nodes that take about as long as these loops over vectors."""
    return loops * (_LOOP_OVERHEAD + length) // _ENTRIES_PER_NODE
