"""Bytes kept on the server, on disk or in Redis."""
