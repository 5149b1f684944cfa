"""How a command meets its terminal: characters that it lacks, output that fails, and the exit status."""

from __future__ import annotations

import codecs
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Callable

from loadsched_core.commands._text import printable
from loadsched_core.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130
_NEAREST = "loadsched-nearest"
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "±": "+/-", "“": '"', "”": '"', "’": "'"}
)


def exit_status(command: Callable[[], None]) -> int:
    """Run a command. What the user can mend ends in a message, not a traceback."""
    codecs.register_error(_NEAREST, _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_NEAREST)
    try:
        command()
        print(end="", flush=True)  # unlike `sys.stdout.flush`, this allows for a closed output
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has left
        _discard_output()
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        _discard_output()
        print(f"Cannot write: {error.strerror}. Make room, or choose another place.", file=sys.stderr)
        return BAD_INPUT
    return 0


def _discard_output() -> None:
    """Keeps the flush at exit from failing too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    """For what a console's code page lacks: 30–95 % and W/m² become 30-95 % and W/m2."""
    assert isinstance(error, UnicodeEncodeError)
    letters = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_SIGNS))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unaccented.encode("ascii", "replace").decode(), error.end
