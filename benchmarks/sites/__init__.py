"""The day planner against independent optima and baselines, and its speed over a year."""
