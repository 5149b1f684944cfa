"""Choose one plan for each load, at the least cost. The method is described in docs/solver.md."""
