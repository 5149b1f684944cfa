"""Keeps a verdict to two lines on a desktop, whatever its figures and the names in it."""

from __future__ import annotations

_LINE_EM = 29.0  # of the 30 beside the inputs in a window of 1280 px
_NAME_EM = 14.0


def fitting(*wordings: str) -> str:
    """The first that takes at most two lines, or else the last. So give them from the fullest down."""
    return next((each for each in wordings if _lines(each) <= 2), wordings[-1])


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def short_name(name: str) -> str:
    """A user's name for something, in quotes, and cut if it would crowd out the rest of a sentence.

    >>> short_name("Bore pump"), short_name("Irrigation pump of the lower north field")
    ('“Bore pump”', '“Irrigation pump of the lo…”')
    """
    name = " ".join(name.split())
    if _width_em(name) <= _NAME_EM:
        return f"“{name}”"
    length = next(length for length in range(len(name)) if _width_em(name[: length + 1] + "…") > _NAME_EM)
    return f"“{name[:length].rstrip()}…”"


def _lines(text: str) -> int:
    lines, left_em = 0, 0.0
    for word in text.split(" "):  # a number stays with its unit
        if _width_em(word) > left_em:
            lines, left_em = lines + 1, _LINE_EM
        left_em -= _width_em(word + " ")
    return lines


def _width_em(text: str) -> float:
    """Roughly, in DejaVu Serif: no serif that a browser falls back on is wider."""
    return sum(map(_letter_em, text))


def _letter_em(letter: str) -> float:
    if letter in " \u00a0.,:;'()ijlft":
        return 0.35
    if letter in "mwMW%…" or letter > "\u20cf":  # beyond the alphabets, the punctuation and the currencies
        return 1.0
    return 0.76 if letter.isupper() else 0.64 if letter.isdigit() else 0.59
