"""Pages and components, as pure functions."""
