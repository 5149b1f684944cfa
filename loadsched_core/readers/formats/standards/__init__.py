"""Formats with a specification of their own, each turned into an ordinary table."""
