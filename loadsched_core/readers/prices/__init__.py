"""Prices per unit of energy: which unit they are in, and the series that they make."""
