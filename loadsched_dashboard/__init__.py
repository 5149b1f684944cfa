"""Starts the dashboard, from a checkout or an installed wheel."""
