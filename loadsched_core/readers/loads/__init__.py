"""Load tables from files and pasted blocks. Start with `table`."""
