"""The parts of a scenario, a module for each, with every key declared once. `load` is a typical one."""
