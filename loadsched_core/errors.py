"""The error for input that cannot be used."""

from __future__ import annotations

from typing import NamedTuple

FieldPath = tuple[str | int, ...]


class Problem(NamedTuple):
    """One fault: its cause and remedy in plain words, and the scenario key it belongs to, if any."""

    message: str
    path: FieldPath = ()

    def __str__(self) -> str:
        return f"{format_path(self.path)}: {self.message}" if self.path else self.message


class InputError(ValueError):
    """Input that cannot be used. Its text is written for the user, one problem a line."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(each) if isinstance(each, str) else each for each in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def format_path(path: FieldPath) -> str:
    """Spell a key's place in a scenario file.

    >>> format_path(("loads", 0, "min_on_s"))
    'loads[0].min_on_s'
    """
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
