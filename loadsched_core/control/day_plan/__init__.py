"""The coarse plan of the day, for what reaches past the horizon.

Start with `planner`, which makes a `plan` from the `outlook`, by the `placement` of each need against the
battery's `storage`. `steering` has the decisions follow it.
"""
