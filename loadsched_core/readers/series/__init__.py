"""One series out of a table, and what its values mean.

The way leads through `samples` (a column in time order), `unit_choice` and `conventions` (what the values
mean) and `power` to a `Reading`.
"""
