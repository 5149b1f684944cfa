"""Where in a grid the table is, and what its columns are called. Start with `layout`."""
