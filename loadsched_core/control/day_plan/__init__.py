"""The plan of the next day or two at least cost, in slots of about a quarter of an hour.

Start with `planner`, which sets up each plan from the `outlook`, the `slots` and the `prices`. Its `search`
alternates between the `storage_value`, which sets the battery's levels, and the `placement` of one load.
Both price a slot by `slot_cost`; with no prices, cost is shortfall. The result is a `plan`, which `steering`
follows.
"""
