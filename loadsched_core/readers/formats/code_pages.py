"""Which code page a text is in. A load's name is too short for statistics alone to tell."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}|(?:[\x81-\x83][\x40-\xfc]){3}")  # or kana, half of it ASCII
_USUAL_SHARE = 0.75
# In Korean nouns, a syllable seldom opens with a doubled consonant. It closes with none or k n l m ng,
# and after a plain vowel also with p or s.
_USUAL_SYLLABLE = re.compile(
    "(?![\u1101\u1104\u1108\u110a\u110d])[\u1100-\u1112]"
    "(?:.[\u11a8\u11ab\u11af\u11b7\u11bc]?|[\u1161\u1165\u1169\u1173\u1175][\u11b8\u11ba])"
)
_FEWEST_SYLLABLES = 3  # two Chinese characters often pass for Korean
_LATIN = ("cp1252", "cp1250", "mac_roman")
_SIGNS = "\u00a0°’–·€£¢²³µ—‘“”„«»…×±§©®™½"  # the first five may join two words
_LONE_LETTERS = "àáéèåøÀØµº"  # words, or signs for a mean and a number


def legacy_encoding(data: bytes) -> str:
    """Latin unless whole words are foreign to it: a few accents are too little for statistics."""
    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())
    if not _FOREIGN_WORD.search(foreign):
        has_mac_lines = b"\r" in data and b"\n" not in data
        pages = _LATIN[-1:] * has_mac_lines + _LATIN
        return min(pages, key=lambda page: _oddities(foreign.decode(page, "replace")))
    from charset_normalizer import from_bytes

    likely = [
        name for name, is_usual in _USUAL.items() if _is_mostly(is_usual, foreign.decode(name, "replace"))
    ]
    if "gb18030" in likely and len(re.findall(rb"[\x80-\xff]{2}", foreign)) < _FEWEST_SYLLABLES:
        likely = [name for name in likely if name != "cp949"]
    best = from_bytes(foreign, cp_isolation=likely or list(_USUAL)).best()
    return best.encoding if best else next(iter(likely), "cp1252")


def _oddities(text: str) -> int:
    """How many characters stand where nobody would write them.

    >>> _oddities("Zähler 00\u00a0-\u00a001 °C"), _oddities("ZŠhler 00Ê-Ê01 ¡C")
    (0, 4)
    """
    places = re.findall(r"(?s)(?<=(.))([^\0-\x7f])(?=(.))", f" {text} ")
    return sum(_is_odd(*place) for place in places)


def _is_odd(before: str, character: str, after: str) -> bool:
    is_inside = before.isalpha() and after.isalpha()
    if not character.isalpha():
        return character not in (_SIGNS[:5] if is_inside else _SIGNS)
    if not (before.isalpha() or after.isalpha()):
        return character not in _LONE_LETTERS
    return character.isupper() and (before.islower() or (is_inside and after.islower()))


def _is_mostly(is_usual: Callable[[str], list[bool]], text: str) -> bool:
    letters = [each for word in re.findall(r"[^\0-\x7f]+", text) for each in is_usual(word)]
    return sum(letters) > _USUAL_SHARE * len(letters)


def _cased(word: str) -> list[bool]:
    return [word.isalpha() and (word[1:].islower() or word.isupper())] * len(word)


def _first_level(encoding: str, beyond: bytes) -> Callable[[str], list[bool]]:
    """The national standards put their common characters first."""
    return lambda word: [b"\x80" < each.encode(encoding, "ignore") < beyond for each in word]


def _korean(word: str) -> list[bool]:
    return [bool(_USUAL_SYLLABLE.fullmatch(unicodedata.normalize("NFD", each))) for each in word]


_USUAL = {
    "cp1251": _cased,
    "cp1253": _cased,
    "gb18030": _first_level("gb2312", b"\xd8"),
    "cp932": _first_level("cp932", b"\x99"),
    "cp949": _korean,
}
