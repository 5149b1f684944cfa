"""A file's bytes to grids of text, a module for each format. Start with `sheets`, which tells them apart."""
