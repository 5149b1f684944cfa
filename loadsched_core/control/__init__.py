"""What is decided: which loads are on, and how the battery shares the work with a grid.

Start with `closed_loop`. At each decision, `formulation` lists the `plans` that the `policy` admits, with
their `cost` against the `forecasts`, and `solver/` finds the cheapest combination. Needs and prices reach the
search only by removing plans or adding to a plan's cost, so it stays exact: `constraints/` holds the hard
rules, and `day_plan/` what looks past the horizon. The `baselines` are the surplus rule and timers.
"""
