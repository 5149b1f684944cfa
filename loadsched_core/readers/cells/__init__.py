"""What a single cell or heading says: a number, a time stamp, a unit or a word. Start with `kinds`."""
