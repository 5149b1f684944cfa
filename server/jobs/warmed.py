"""Importing this module makes a process ready to be forked. A fork server can be told only to import."""

import gc

from loadsched_core.simulation import warm_up

warm_up()

# A collection writes to every object that it visits, which would give each child its own copy of them.
gc.collect()
gc.freeze()
