"""Why the controller chose as it did: the plans that it rejected, and a reason for each load.

Start with `options`, which weighs a `decision` that is rebuilt from the run. `choices` gives each load and
the battery a reason, as the data of `causes`. `expectations` has what was planned at each of many decisions.
"""
