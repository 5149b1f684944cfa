"""Numbers, durations and lists as they read in sentences and tables, and text as a spreadsheet cell."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date

NBSP = "\u00a0"  # keeps a number and its unit on one line
_UNITS_S = {"h": 3600, "min": 60, "s": 1}


def number(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, with no exponent and no padding zeros.

    >>> number(10.55, 4), number(0.04217), number(12345.6), number(-1e-12)
    ('10.55', '0.0422', '12,346', '0')
    """
    if abs(value) < 5e-10:
        return "0"
    decimals = min(9, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def quantity(value: float, unit: str, digits: int = 3) -> str:
    return f"{number(value, digits)}{NBSP}{unit}"


def energy(kwh: float, digits: int = 3) -> str:
    """
    >>> energy(0.00292).split(), energy(12.34).split()
    (['2.9', 'Wh'], ['12.3', 'kWh'])
    """
    return quantity(kwh * 1000, "Wh", 2) if 0 < abs(kwh) < 0.1 else quantity(kwh, "kWh", digits)


def money(amount: float, currency: str, cents: bool | None = None) -> str:
    """To the cent below 100, unless a column needs all alike. The currency is the user's label, or empty.

    >>> money(4.5, "€"), money(-1234.5678, "$"), money(99.999, ""), money(-0.001, "EUR").split()
    ('€4.50', '−$1,235', '100', ['0.00', 'EUR'])
    """
    cents = round(abs(amount), 2) < 100 if cents is None else cents
    return _in_currency(f"{amount:z,.{2 if cents else 0}f}", currency)


def price(per_kwh: float, currency: str) -> str:
    """As tariffs print it: two decimals, or up to four where they matter. The caller adds "per kWh".

    >>> price(0.3, "£"), price(0.28734, ""), price(-0.015, "A$"), price(1450, "Rp").split()
    ('£0.30', '0.2873', '−A$0.015', ['1,450', 'Rp'])
    """
    if abs(per_kwh) >= 10:
        return _in_currency(f"{per_kwh:,.2f}".removesuffix(".00"), currency)
    return _in_currency(re.sub("00?$", "", f"{per_kwh:z.4f}"), currency)


def _in_currency(figure: str, currency: str) -> str:
    """A sign, such as € or A$, stands before the figure, and a word after it."""
    label, sign, digits = currency.strip(), "−" * figure.startswith("-"), figure.lstrip("-")
    if label and unicodedata.category(label[-1]) == "Sc":
        return sign + label + digits
    return sign + digits + (label and NBSP + label)


def beside_limit(value: float, limit: float, unit: str) -> str:
    """A value with enough digits to differ from the limit that it passed.

    >>> beside_limit(10.02, 10, "kW").split()
    ['10.02', 'kW']
    """
    digits = next((digits for digits in range(3, 8) if number(value, digits) != number(limit, digits)), 3)
    return quantity(value, unit, digits)


def percent(share: float) -> str:
    """Whole per cent, except that nearly none is never 0 and nearly all is never 100.

    >>> [percent(share).split()[0] for share in (0.634, 0.9962, 0.99999, 1, 0.004, 1e-5, 0)]
    ['63', '99.6', '>99.9', '100', '0.4', '<0.1', '0']
    """
    value = round(share * 100, 7)
    if 0 < value < 0.05 or 99.95 <= value < 100:
        return f"{'<0.1' if value < 1 else '>99.9'}{NBSP}%"
    if 0 < value < 1 or 99 < value < 100:
        return f"{value:.1f}{NBSP}%"
    return f"{round(value)}{NBSP}%".replace("-", "−")


def duration(seconds: float) -> str:
    """For a page: to the minute from ten minutes on, to the hour from 100 h, and never broken before a unit.

    >>> [duration(seconds).replace(NBSP, " ") for seconds in (45, 90, 1260, 7200, 9020, 17_619_420)]
    ['45 s', '1 min 30 s', '21 min', '2 h', '2 h 30 min', '4,894 h']
    """
    if seconds >= 600:
        step_s = 60 if seconds < 100 * 3600 else 3600
        seconds = round(seconds / step_s) * step_s
    return _in_units(seconds, _UNITS_S, NBSP)


def period(seconds: float) -> str:
    """How long a run or a series is: from 100 h on in days, or in years if they are whole.

    >>> [period(days * 86_400).replace(NBSP, " ") for days in (1, 29.99, 366, 500, 3652)]
    ['24 h', '30 days', '1 year', '500 days', '10 years']
    """
    days = round(seconds / 86_400)
    years = round(days / 365.25)
    if seconds < 100 * 3600:
        return duration(seconds)
    is_whole = years and abs(days - 365.25 * years) < 1.5 + years / 4
    return (counted(years, "year") if is_whole else counted(days, "day")).replace(" ", NBSP)


def exact_duration(seconds: float) -> str:
    """For a message, which may set two nearly equal times side by side: to the second, in plain text.

    >>> [exact_duration(seconds) for seconds in (0.5, 60, 3630, 90_000)]
    ['0.5 s', '1 min', '1 h 30 s', '1 d 1 h']
    """
    return _in_units(seconds, {"d": 86_400, **_UNITS_S}, " ")


def given_duration(seconds: float) -> str:
    """For a message on a value that was typed: nobody means 108,000 s by "30 h".

    >>> [given_duration(seconds) for seconds in (600, 5400, 108_000, -7200, 3600.5)]
    ['600 s', '1 h 30 min', '30 h', '-2 h', '3600.5 s']
    """
    if not 3600 <= abs(seconds) < 1e12 or seconds % 1:
        return f"{seconds:.10g} s"
    return "-" * (seconds < 0) + _in_units(abs(seconds), _UNITS_S, " ")


def _in_units(seconds: float, units_s: Mapping[str, int], space: str) -> str:
    if seconds < 60:
        return f"{number(seconds)}{space}s"
    parts, left_s = [], round(seconds)
    for unit, size_s in units_s.items():
        amount, left_s = divmod(left_s, size_s)
        if amount:
            parts.append(f"{amount:,}{space}{unit}")
    return " ".join(parts)


def short_date(day: date, with_year: bool = False) -> str:
    """
    >>> short_date(date(2026, 6, 1)), short_date(date(2026, 6, 1), with_year=True)
    ('1 Jun', '1 Jun 2026')
    """
    return f"{day.day} {day:%b}" + (f" {day:%Y}" if with_year else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], joint: str = "and") -> str:
    """
    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return f" {joint} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


# A spreadsheet that splits at semicolons or tabs ignores our quotes, and starts a cell after each.
_CELL_START = r"(?:\A|(?<=[;\t\r\n]))"
_FORMULA = r"""(?='*(?:(?:[^\S\t\r\n]|")*[=+\-@＝＋－＠]|[\t\r\n\0]))"""
_NO_NUMBER = r"(?! ?-\d+(?:\.\d+)?(?:e[+-]?\d+)?\Z)"


def safe_cell(text: str) -> str:
    """An apostrophe disarms what could start a formula. Plain numbers stay numbers.

    >>> safe_cell("=1+1"), safe_cell("-0.05 ± j0.06"), safe_cell("-0.05"), safe_cell("a;=1+1")
    ("'=1+1", "'-0.05 ± j0.06", '-0.05', "a;'=1+1")
    """
    return re.sub(_CELL_START + _FORMULA + _NO_NUMBER, "'", text)


def original_cell(text: str) -> str:
    """The inverse of `safe_cell`."""
    return re.sub(f"{_CELL_START}'{_FORMULA}", "", text)
