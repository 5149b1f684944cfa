"""Text for CSV files that a spreadsheet will show as text, never run as a formula."""

from __future__ import annotations

import re

_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")


def safe_cell(text: str) -> str:
    """An apostrophe disarms what could start a formula. Plain numbers stay numbers.

    >>> safe_cell("=1+1"), safe_cell("-0.05 ± j0.06"), safe_cell("-0.05")
    ("'=1+1", "'-0.05 ± j0.06", '-0.05')
    """
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def original_cell(text: str) -> str:
    """The inverse of `safe_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
