"""Files named on the command line, with failures turned into messages."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from loadsched_core.errors import InputError


def read_bytes(path: Path, limit: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the file's name.") from error


def refuse_overwriting(inputs: Sequence[Path | None], outputs: Sequence[Path | None]) -> None:
    """Outputs that would lose data, or have no folder, are better refused before long work than after it."""
    taken = dict.fromkeys(filter(None, inputs), "an input")
    for output in filter(None, outputs):
        if not os.path.isdir(output.parent):  # noqa: PTH112 (`Path.is_dir` raises for a folder that is barred)
            raise InputError(f"Cannot write {output}: there is no such folder. Choose another place.")
        for path, role in taken.items():
            if _are_one_file(output, path):
                raise InputError(f"Writing {output} would overwrite {role}. Choose another name.")
        taken[output] = "the other output"


def _are_one_file(first: Path, second: Path) -> bool:
    """Also under another name: through a link, or in other case where the disk ignores that."""
    try:
        return first.samefile(second) and first.is_file()
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


@contextmanager
def open_output(path: Path) -> Iterator[TextIO]:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
