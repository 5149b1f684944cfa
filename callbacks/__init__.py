"""Wiring: read inputs, call the core, return components."""
