"""Importing this module loads the compiled kernels. A fork server can be told only to import."""

from loadsched_core.simulation import warm_up

warm_up()
