"""Weather to the power of an array. `conversion` leads; only `array` needs pvlib, and imports it late."""
