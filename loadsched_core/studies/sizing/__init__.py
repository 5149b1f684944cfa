"""Which battery to buy.

Start with `study`. It takes a `plan`, asks the `search` which designs of its `lattice` to try, runs each as
a `trial`, and judges the `sizes` by its `goals`. `value` turns savings into money, and `follow_ups` explains
the answer with a few more runs.
"""
