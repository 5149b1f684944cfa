"""The time of each row of a table, however it is written. Start with `time_search`."""
