"""The ways a date and a time are spelled.

A cell's shape is its text with every digit as 0. A column has few shapes, so each is matched once,
and the digits of all its cells are then cut out together.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from loadsched_core.readers.cells.vocabulary import MONTHS

TO_SHAPE = str.maketrans("123456789", "0" * 9)
MAX_LENGTH = 80

_WORD = r"[^\W\d_]"
_NAME = rf"(?P<name>{_WORD}{{3,12}})\.?"
_NO_YEAR = r"(?!,?[-/ ]00(?:00)?$)"  # the 2026 of "1 June 2026" is not 20:26
_DATES = (
    r"(?P<year>0000)(?P<s>[-/. ])(?P<month>00?)(?P=s)(?P<day>00?)\.?",
    r"(?P<year>0000)年(?P<month>00?)月(?P<day>00?)日",
    r"(?P<first>00?)(?P<s>[-/.]) ?(?P<second>00?)(?P=s) ?(?P<year>0000)\.?",
    r"(?P<first>00?)(?P<s>[-/.])(?P<second>00?)(?P=s)(?P<third>00)",
    rf"(?P<day>00?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:de )?{_NAME}"
    rf"(?:,?[-/ ]?(?:de )?(?P<year>0000|00(?![:0]))|{_NO_YEAR})",
    rf"{_NAME}[-/ ](?P<day>00?)(?:st|nd|rd|th)?(?:,?[-/ ](?P<year>0000)|{_NO_YEAR})",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
)
_DATES_NEEDING_A_TIME = (
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<first>00?)[/.-](?P<second>00?)\.?(?= +00?:)",
)
_HALF = r"(?: ?(?P<half>[ap])\.? ?m\.?)"
_SECONDS = r"(?P<seconds>00)(?:[.,](?P<fraction>0{1,9})0*)?"
_HOURS = r"(?P<hour>00?)h?(?: ?– ?| {1,2}- {1,2}|-)(?P<until>00?)"  # from 13 to 14
_TIMES = (
    rf"(?P<hour>00?)[:.h-](?P<minute>00)(?:[:.-]{_SECONDS}(?!:))?{_HALF}?",
    rf"(?P<hour>00)(?P<minute>00)(?:{_SECONDS})?",
    rf"(?P<hour>00?)(?:{_HALF}|h| uhr)?",
    _HOURS,
)
_TIMES_ALONE = (
    rf"(?P<hour>0{{1,3}})[:h](?P<minute>00)(?::{_SECONDS})?{_HALF}?",
    rf"(?P<hour>00?)(?:\.(?P<minute>00))?{_HALF}",
    _HOURS,
)
# Letters name a zone or say "o'clock". Only UTC and an offset in figures are taken at their word.
_ZONE = (
    rf"(?: ?(?P<utc>z|utc|gmt)| ?(?![ap]\.?m){_WORD}{{1,5}}\.?)??"
    r"(?: ?(?P<sign>[+−-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?"
    rf"(?: (?![ap]\.?m){_WORD}[a-z_/ .]{{0,30}})?(?: ?[(\[][^()\[\]]*[)\]])?"
)
_WEEKDAY = rf"(?:{_WORD}{{2,12}}\.?,? )??"
_BETWEEN = rf"(?:t|:|_|,? +(?:[-–|@] |(?:{_WORD}{{1,6}}[.:]? ?){{1,2}}?)??)"
_PATTERNS = (
    *(
        f"{_WEEKDAY}{date}{_BETWEEN}{time}{_ZONE}"
        for date in _DATES + _DATES_NEEDING_A_TIME
        for time in _TIMES
    ),
    *(_WEEKDAY + date for date in _DATES),
    rf"{_DATES[2]}(?=00:){_TIMES_ALONE[0]}",  # nothing parts the year from the hour
    *(f"{_TIMES_ALONE[0]},? +{date}" for date in _DATES),
    rf"{_WEEKDAY}{_NAME} +(?P<day>00?) {_TIMES[0]}(?: [a-z]{{3,4}})? (?P<year>0000)",
    *(rf"(?:kl[o.]? ?)?{time}{_ZONE}" for time in _TIMES_ALONE),
)
# No-break spaces about a dash, once a program has saved them in the wrong code page: 00Ê-Ê01.
_GARBLED_DASH = re.compile(r"(?<=0)([^\0-\x7f]{1,2})-\1(?=0)")
_RANGE_MARK = re.compile(r" ?[-–—~] ?| (?:to|bis|a|à) |/")


class Pattern(NamedTuple):
    spans: dict[str, tuple[int, int]]  # where each field's digits stand
    month: int = 0  # if spelled as a name
    half: str = ""  # "a" or "p" on a 12-hour clock
    zone_sign: int | None = None
    end: Pattern | None = None  # the second stamp of a range

    @property
    def has_date(self) -> bool:
        return "day" in self.spans or "first" in self.spans

    @property
    def has_time(self) -> bool:
        return "hour" in self.spans


@lru_cache(maxsize=8192)
def pattern_of(shape: str) -> Pattern | None:
    """
    >>> pattern_of("00 März 0000 0:00 PM").month, pattern_of("00:00 - 00:00").end.has_time, pattern_of("0.00")
    (3, True, None)
    """
    if len(shape) > MAX_LENGTH or "0" not in shape or not shape.strip("0.,+-eE "):
        spaced = shape.strip().count(".") >= 2 or "-" in shape.strip()[1:].replace("e-", "")
        if not (spaced and len(shape) <= MAX_LENGTH):
            return None
    shape = _GARBLED_DASH.sub(lambda found: "-".center(len(found[0])), shape)
    text = "".join(" " if c.isspace() or c in "\"'=" else c.lower()[0] for c in shape).rstrip()
    start = len(text) - len(text.lstrip())
    for mark in _RANGE_MARK.finditer(text, start):
        first = _single(text, start, mark.start())
        second = _single(text, mark.end(), len(text)) if first and first.has_time else None
        if first and second and second.has_time and not _is_offset(text, mark, first, second):
            return first._replace(end=second)
    return _single(text, start, len(text))


def _is_offset(text: str, mark: re.Match[str], first: Pattern, second: Pattern) -> bool:
    """In "2026-06-01 10:00-07:00" the tail is a zone. `stamps` finds out if it moves with the clock."""
    return first.has_date and not second.has_date and mark[0] in ("-", " -")


@lru_cache(maxsize=1)
def _compiled() -> list[re.Pattern[str]]:
    return [re.compile(pattern) for pattern in _PATTERNS]


def _single(text: str, start: int, stop: int) -> Pattern | None:
    for pattern in _compiled():
        if match := pattern.fullmatch(text, start, stop):
            found = {key: value for key, value in match.groupdict().items() if value}
            month = _month_number(found["name"]) if "name" in found else 0
            if month is not None:
                spans = {key: match.span(key) for key, value in found.items() if value[0] == "0"}
                zone = (
                    -1 if found.get("sign") in ("-", "−") else 1 if found.keys() & {"sign", "utc"} else None
                )
                return Pattern(spans, month, found.get("half", ""), zone)
    return None


def _month_number(name: str) -> int | None:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return next((n for n, starts in enumerate(MONTHS, 1) if plain.startswith(tuple(starts.split()))), None)
