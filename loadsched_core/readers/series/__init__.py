"""One series out of a table, and what its values mean.

Start with `pipeline`. It leads through `candidates` (the columns), `samples` (one of them in time order),
`unit_choice` and `conventions` (what the values mean) and `power` to a `Reading`.
"""
