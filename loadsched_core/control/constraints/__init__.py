"""The hard rules: minimum times, hours, daily run time and starts. No controller breaks them.

Start with `admissible`, which removes the plans that break the `rules` or give up a need. `feasibility` tells
how much of the needs can still be met, from the `feasibility_tables`.
"""
