"""A sizing's account: a module for each goal, and the `parts` that they share."""
