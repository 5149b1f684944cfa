"""Results for people: figures, the result view, reports and CSV."""
