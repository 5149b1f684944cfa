"""Subcommands of `loadsched`, one a module; modules that start with `_` hold what they share.

Each is listed in `cli.COMMANDS`. Its `register(subparsers)` adds its parser and sets the default `execute`, a
function of the parsed arguments. Heavy libraries are imported inside `execute`, so that `--help` is quick.
"""
