"""The series that a table offers, and the choice among them. Start with `candidates`."""
