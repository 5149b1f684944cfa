"""Background jobs: a Dash manager queues them, a pool of warm processes runs them, a board links the two."""
