"""The units a series may be in, and how files spell them."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    label: str
    factor: float  # to kW or kWh; for a relative unit, per kW of plant
    is_energy: bool = False
    is_relative: bool = False


# A plant delivers its rated power at 1000 W/m², the standard test condition.
UNITS = {
    "W": Unit("W", 1e-3),
    "kW": Unit("kW", 1),
    "MW": Unit("MW", 1e3),
    "GW": Unit("GW", 1e6),
    "Wh": Unit("Wh (energy)", 1e-3, True),
    "kWh": Unit("kWh (energy)", 1, True),
    "MWh": Unit("MWh (energy)", 1e3, True),
    "GWh": Unit("GWh (energy)", 1e6, True),
    "mW": Unit("mW (milliwatts)", 1e-6),
    "PU": Unit("PU (share of the plant size)", 1, False, True),
    "%": Unit("% of the plant size", 0.01, False, True),
    "kWh/kWp": Unit("kWh/kWp (specific yield)", 1, True, True),
    "W/m2": Unit("W/m² (irradiance)", 1e-3, False, True),
    "kW/m2": Unit("kW/m² (irradiance)", 1, False, True),
    "Wh/m2": Unit("Wh/m² (irradiation)", 1e-3, True, True),
    "kWh/m2": Unit("kWh/m² (irradiation)", 1, True, True),
    "J/m2": Unit("J/m² (irradiation)", 1 / 3.6e6, True, True),
    "kJ/m2": Unit("kJ/m² (irradiation)", 1 / 3600, True, True),
    "MJ/m2": Unit("MJ/m² (irradiation)", 1 / 3.6, True, True),
    "J/cm2": Unit("J/cm² (irradiation)", 1 / 360, True, True),
}
FOREIGN = "foreign"  # a unit of something else, such as volts
_BY_SPELLING = {name.lower(): name for name in UNITS} | {
    "mw": "MW", "milliw": "mW",
    "p.u.": "PU", "p.u": "PU", "perunit": "PU", "kw/kwp": "PU", "w/wp": "PU",
    "kwac": "kW", "kwdc": "kW", "wac": "W", "wdc": "W", "mwac": "MW",
    "вт": "W", "квт": "kW", "мвт": "MW", "втч": "Wh", "квтч": "kWh",
}  # fmt: skip
_FOREIGN = re.compile(
    r"[km]?(v|a|ah|va|vah|varh?|ohm|wp)|hz|°.?|deg\w*|[cf]|k?m/[sh]|[cmk]?m3?|[hk]?pa|m?bar|k?g|lu?x|rpm|"
    r"(.*[€$£].*|eur|usd|gbp|chf|[sn][eo]k|dkk|kr|cts?|cents?|¢|[øö]re)(/\w+)?|"
    r"p|[cp]/kwh|k?g\w*/\w+"
)
_SCALED = re.compile(r"[\[(（](?:in )?((?:[x×*] ?\d+|0[.,]0*1|[万千百]) ?[kM]?Wh?)[\])）]")
_WORDS = (
    (r"(?<![^\W_])k[ _](?=wh?(?![^\W_]))", "k"), (r"kilo ?", "k"), (r"mega ?", "m"),
    (r"watt?s?[ _-]?(hours?|stunden?|heures?)", "wh"),
    (r"watts?(?![a-z])", "w"), (r"whr", "wh"),
    (r"[ _]?(/|per|pro)[ _]?(sq\.? ?m|square met(er|re)s?|m\^?2)|[ _.*·]?m(\^|\*\*)?[-−]2|[ _]?m2", "/m2"),
    (r"c/m2", "cm2"), (r"(?<=w)[ ·.*-](?=h\b)|(?<=т)[ ·.*-](?=ч)", ""),
)  # fmt: skip


def is_solar(unit: str | None) -> bool:
    """Whether it measures sunlight on a surface."""
    return unit is not None and unit.endswith("m2")


def unit_named(text: str) -> str | None:
    """The unit that the whole of `text` spells, `FOREIGN` for one of something else, or None.

    >>> unit_named("[W/m²]"), unit_named("kilowatt hours"), unit_named("°C"), unit_named("Power")
    ('W/m2', 'kWh', 'foreign', None)
    """
    plain = re.sub(r"[\s\[\]()]", "", _plain(text))
    plain = re.sub(r"(?<=wh)/(\d*(min|h|hr|hour)|interval)$", "", plain)
    return _BY_SPELLING.get(plain) or (FOREIGN if _FOREIGN.fullmatch(plain) else None)


def unit_in(heading: str) -> str | None:
    """The unit in a column's heading: in brackets for preference, else as one of its words.

    >>> [unit_in(each) for each in ("ghi_w_m2", "PV 5 kW roof (W)", "powerKw", "Phase A", "U [V]")]
    ['W/m2', 'W', 'kW', None, 'foreign']
    """
    bracketed = [unit_named(each) for each in re.findall(r"[\[(](?:in |en )?([^\[\]()]+)[\])]", heading)]
    if known := [unit for unit in bracketed if unit and unit != FOREIGN]:
        return known[-1]
    if scaled_unit_in(heading):
        return None
    spaced = re.sub(r"(?<=[a-z]{2})(?=[kKM]?Wh?\b|K[wW]h?\b)|(?<=[a-z\d])(?<!k)(?=k?W[ad]c\b)", " ", heading)
    spaced = re.sub(r"(?<![^\W_])\d+([.,]\d+)? ?[kKM]?Wp?(?![^\W_])", " ", spaced)  # a rating, not a unit
    words = re.findall(r"[^\W_]+(?:/[^\W_]+)?|%", _plain(spaced))
    for word in reversed(words):
        if unit := _BY_SPELLING.get(word) or _BY_SPELLING.get(word.rpartition("/")[2]):
            return FOREIGN if _FOREIGN.fullmatch(word) or re.search(r"[€$£]", heading) else unit
    return FOREIGN if FOREIGN in bracketed else None


def scaled_unit_in(heading: str) -> str | None:
    """A multiple of a unit, which must not pass for the unit itself.

    >>> scaled_unit_in("P (0.1 kW)"), scaled_unit_in("Roof (5 kW)")
    ('0.1 kW', None)
    """
    found = _SCALED.search(heading)
    return found[1] if found else None


def _plain(text: str) -> str:
    text = re.sub(r"(?<![A-Za-z])mW", "milliw", text)  # only its case tells it from MW
    plain = unicodedata.normalize("NFKC", text.replace("Â", "")).lower()
    for pattern, short in _WORDS:
        plain = re.sub(pattern, short, plain)
    return plain
