"""Values as people type them into a form or a table, and back."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from loadsched_core.errors import InputError
from loadsched_core.scenario.declaration import AUTO, About, quoted
from loadsched_core.scenario.sections.transient import INSTANT
from loadsched_core.scenario.typed_days import DAYS, MONTHS_OF_YEAR
from loadsched_core.scenario.typed_hours import parse_time, parse_window

_NUMBER = r"[+-]?(?:\d[\d.,' \u00a0\u202f]*|[.,]\d+)(?:e[+-]?\d{1,3})?"
_SECONDS_IN = {
    **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds", "sek"), Decimal(1)),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "minuten"), Decimal(60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std"), Decimal(3600)),
    **dict.fromkeys(("d", "day", "days"), Decimal(86_400)),
    "ms": Decimal("0.001"),
}
_UNIT_FACTORS = {"kW": {"w": "0.001", "mw": "1000"}, "kWh": {"wh": "0.001", "mwh": "1000"}}
_FLAGS = {
    **dict.fromkeys(
        ("yes", "y", "true", "on", "1", "x", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai"), True
    ),
    **dict.fromkeys(("no", "n", "false", "off", "0", "nein", "nee", "non", "não", "falsch", "faux"), False),
}
FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type ASCII
TRANSIENT_EXAMPLES = (
    'Write "instant", an inrush (6x for 3 s), a time constant (40 s), poles (-0.05 ± j0.06) '
    "or a profile (0:0; 1:3; 6:1)."
)
_INRUSH = re.compile(r"([\d.,]+) ?(?:[x×]|times),?(?: (?:for|over))? ?(\d.*[a-z])")
_PERIODS = {"day": "day|d|tag", "year": "year|yr|y|a|annum|jahr"}


def from_text(text: str, about: About) -> Any:
    """The scenario value that `text` spells. Ranges are the scenario's to check."""
    text = text.strip()
    if (about.or_auto or about.kind == "count") and text.lower() == AUTO:
        return AUTO
    parsers: dict[str, Callable[[str], Any]] = {
        "share": lambda text: float(_decimal(text.removesuffix("%")) / 100),
        "duration": parse_duration_s,
        "flag": _parse_flag,
        "hours": _parse_hours,
        "days": lambda text: DAYS.parse(plain_text(text)),
        "months": lambda text: MONTHS_OF_YEAR.parse(plain_text(text)),
        "transient": parse_transient,
        **dict.fromkeys(("text", "choice", "date"), str),
        "clock": parse_time,
    }
    return parsers[about.kind](text) if about.kind in parsers else parse_number(text, about.unit)


def to_text(value: Any, about: About) -> str:
    """Text that `from_text` reads back as exactly this value of `Scenario.to_dict`."""
    if value is None or isinstance(value, str):
        return (value or "").removesuffix("T00:00:00" * (about.kind == "date"))
    formatters: dict[str, Callable[[Any], str]] = {
        "share": lambda share: format_number(Decimal(repr(share)) * 100),
        "duration": format_duration,
        "flag": lambda flag: "yes" if flag else "no",
        "hours": lambda windows: ", ".join(f"{start}–{end}" for start, end in windows),
        "days": DAYS.format,
        "months": MONTHS_OF_YEAR.format,
        "transient": format_transient,
    }
    return formatters.get(about.kind, format_number)(value)


def parse_number(text: str, unit: str = "") -> float:
    """A number with a decimal point or comma, optionally followed by `unit` or a multiple of it.

    >>> parse_number("1,5"), parse_number("1.234,5"), parse_number("1500 W", "kW")
    (1.5, 1234.5, 1.5)
    """
    match = re.fullmatch(rf"({_NUMBER})\s*([^\d\s].*)?", plain_text(text))
    if match is None:
        raise _not_a_number(text)
    factors = {"": "1", unit.lower(): "1", **_UNIT_FACTORS.get(unit, {})}
    if (suffix := match[2] or "") not in factors:
        if not unit:
            raise _not_a_number(text)
        if suffix.split()[0].partition("/")[0] in factors:
            raise InputError(f"{quoted(text)} has more than a number and its unit. Give just the {unit}.")
        raise InputError(f"{quoted(text)} is not in {unit}. Give it in {unit}.")
    if suffix in ("w", "wh") and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", match[1].strip()):
        raise InputError(f"{quoted(text)} can be read two ways. Write it in {unit}, or without the point.")
    return float(_decimal(match[1]) * Decimal(factors[suffix]))


def parse_duration_s(text: str) -> float:
    """Seconds, from a bare number of them, amounts with units, or h:mm:ss.

    >>> parse_duration_s("90"), parse_duration_s("1,5 min"), parse_duration_s("1 h 30 min")
    (90.0, 90.0, 5400.0)
    """
    plain = plain_text(text)
    if clock := re.fullmatch(r"(\d{1,6}):([0-5]\d):([0-5]\d)", plain):
        return float(int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3]))
    if clock := re.fullmatch(r"(\d+):(\d\d)", plain):
        first, second = clock.groups()
        raise InputError(
            f"{quoted(text)} can be read two ways. "
            f'Write "{first} h {second} min" or "{first} min {second} s".'
        )
    amount = rf"({_NUMBER})\s*([a-z]*)\.?\s*"
    parts = re.findall(amount, plain)
    units = [unit for _, unit in parts]
    if (
        not parts
        or re.sub(amount, "", plain)
        or not set(units) <= set(_SECONDS_IN)
        or ("" in units and len(units) > 1)
    ):
        raise InputError(f"{quoted(text)} is not a duration. Write it like 90 s, 5 min or 1 h 30 min.")
    return float(sum(_decimal(number) * _SECONDS_IN[unit] for number, unit in parts))


def parse_transient(text: str) -> Any:
    """
    >>> parse_transient("40 s"), parse_transient("0:0; 1,5:3; 6:1")
    ({'time_constant_s': 40.0}, {'profile': [[0.0, 0.0], [1.5, 3.0], [6.0, 1.0]]})
    """
    plain = plain_text(text)
    if plain in ("", INSTANT, "0", "0 s"):
        return INSTANT
    if inrush := _INRUSH.fullmatch(plain):
        return _inrush_profile(parse_number(inrush[1]), parse_duration_s(inrush[2]))
    if plain.startswith("-") or re.search(r"±|j|\di\b", plain):
        return {"poles": re.split(r"\s*;\s*|,\s*(?=-)|,\s+", plain.strip(";"))}
    try:
        if ":" not in plain:
            return {"time_constant_s": parse_duration_s(plain)}
        points = [point.split(":") for point in re.split(r"\s*;\s*|,\s+", plain.strip(";"))]
        return {"profile": [[parse_duration_s(time), parse_number(value)] for time, value in points]}
    except ValueError:
        raise InputError(f"{quoted(text)} is not a transient. {TRANSIENT_EXAMPLES}") from None


def _inrush_profile(peak: float, lasts_s: float) -> dict[str, Any]:
    """It rises in a tenth of its time, and falls in as much again after it.

    >>> parse_transient("6x for 3 s")
    {'profile': [[0.0, 0.0], [0.3, 6.0], [3.0, 6.0], [3.3, 1.0]]}
    """
    points = (0, 0.0), (0.1, peak), (1, peak), (1.1, 1.0)
    return {"profile": [[round(float(share * lasts_s), 9), value] for share, value in points]}


def without_period(text: str, period: str) -> str:
    """For a field that is by the "day" or the "year" anyway.

    >>> without_period("4,000 kWh/a", "year"), without_period("2 h a day", "day")
    ('4,000 kWh', '2 h')
    """
    ending = rf"\s*(?:/\s*|\s(?:a|per|each|every|pro)\s+)(?:{_PERIODS[period]})\.?$"
    return re.sub(ending, "", text, flags=re.IGNORECASE)


def format_number(value: float | Decimal) -> str:
    number = Decimal(str(value)).normalize()
    return f"{number:f}" if -9 < number.adjusted() < 15 else f"{number:e}"


def format_duration(seconds: float) -> str:
    """
    >>> [format_duration(seconds) for seconds in (45, 300, 5400, 7200)]
    ['45 s', '5 min', '1 h 30 min', '2 h']
    """
    if seconds > 3600 and seconds % 3600 and seconds % 60 == 0:
        return f"{format_duration(seconds // 3600 * 3600)} {format_duration(seconds % 3600)}"
    for unit, size in (("h", 3600), ("min", 60)):
        if seconds and seconds % size == 0:
            return f"{format_number(seconds / size)} {unit}"
    return f"{format_number(seconds)} s"


def format_transient(transient: Any) -> str:
    """
    >>> format_transient({"poles": ["-0.05+0.06j", "-0.05-0.06j", "-0.1"]})
    '-0.05 ± j0.06; -0.1'
    """
    if transient == INSTANT:
        return INSTANT
    if "profile" in transient:
        return "; ".join(
            f"{format_number(time)}:{format_number(value)}" for time, value in transient["profile"]
        )
    if "poles" in transient:
        upper = [pole for pole in map(complex, transient["poles"]) if pole.imag >= 0]
        return "; ".join(
            f"{pole.real!r} ± j{pole.imag!r}" if pole.imag else repr(pole.real) for pole in upper
        )
    return format_duration(transient["time_constant_s"])


def _parse_flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise InputError(f"{quoted(text)} is neither yes nor no. Write one of those.")
    return _FLAGS[text.lower()]


def _parse_hours(text: str) -> list[list[str]]:
    windows = [
        re.split(r"\s*(?:-|\bto\b)\s*", window.strip()) for window in re.split("[,;]", plain_text(text))
    ]
    if any(len(window) != 2 for window in windows):
        raise InputError(f"{quoted(text)} is not a span of hours. Write it like 09:00–12:00, 22:00–06:00.")
    return [parse_window(*window) for window in windows]


def _decimal(text: str) -> Decimal:
    """Exact, so that 7 % is the float 0.07. Refuses "1,500", which is 1.5 to some and 1500 to others."""
    plain = plain_text(text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", plain):
        low, high = format_number(Decimal(plain.replace(",", "."))), plain.replace(",", "")
        raise InputError(f"{quoted(text.strip())} can be read two ways. Write {low} or {high}.")
    if re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", plain):
        return Decimal(plain.replace(",", "."))
    grouped = re.fullmatch(
        r"([+-]?[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", plain
    )
    if grouped is None:
        raise _not_a_number(text)
    return Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")


def _not_a_number(text: str) -> InputError:
    return InputError(f"{quoted(text.strip())} is not a number. Write it like 12 or 1.5.")


def plain_text(text: str) -> str:
    """In lower case, with the dashes and digits of ASCII."""
    return text.translate(FULL_WIDTH).strip().lower().translate(str.maketrans("−–—’", "---'"))
