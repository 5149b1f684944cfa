"""The solver against its targets, plain enumeration and a general solver: `python -m benchmarks.solver`."""
