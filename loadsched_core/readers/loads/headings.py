"""What the headings of a load table mean, in the main European languages."""

from __future__ import annotations

import re

from loadsched_core.readers.cells.vocabulary import DURATION_UNITS, any_of, plain
from loadsched_core.scenario import Load
from loadsched_core.scenario.declaration import declarations

QUANTITY = "quantity"  # not a key of a load: the row stands for so many
# As the dashboard heads its columns and fields, which have little room.
SHORT_HEADINGS = {
    "power_kw": "kW",
    "min_on_s": "Min. on",
    "min_off_s": "Min. off",
    "daily_min_s": "Needs a day",
    "daily_max_s": "At most",
    "deadline": "Done by",
    "max_starts_per_day": "Starts a day",
    "starts_on": "On at start",
    "worth_per_kwh": "Worth/kWh",
}

_ON = any_of(
    "on ein an aan marche run running runtime uptime up rise start startup activa",
    "einschalt lauf fonctionn encendid accens acceso ligad looptijd inschakel funcionam allumage demarr",
)
_OFF = any_of(
    "off aus uit arret rest down downtime fall stop shutdown",
    "ausschalt pause stillstand apagad spegn spento desligad uitschakel parada ruhe repos extinction",
)
_MINIMUM = any_of("min mini", "minim mindest")
_MAXIMUM = any_of("max", "maxim hochst allowed")
_DAILY = any_of("daily day tag jour dia giorno dag", "taglich tages quotid diari giornal dagelijk")
_TRANSIENT = any_of("tau poles? pole polos ramp", "transi constant konstant profil response verhalten")
_STARTS = any_of("starts", "demarrages arranques avviamenti")
_COST = any_of("cost cout coste costo", "kosten")
_SIMPLE = {
    "days": any_of("weekdays? wochentage? weekdagen", "days_of"),
    "months": any_of("months monate mois meses mesi maanden"),
    "timer_at": any_of("timer minuterie temporizador", "zeitschalt"),
    "worth_per_kwh": any_of("worth"),
    "deadline": any_of("frist", "deadline echeance scadenza plazo"),
    "priority": any_of("prio", "priori"),
    "hours": any_of("horario orario", "allowed_hours window zeitfenster horaire"),
    "starts_on": any_of("initially_on initial_state"),
    QUANTITY: any_of("qty count anzahl aantal", "quantit cantidad quantidade stuck"),
    "power_kw": any_of(
        "[km]?w watts? kilowatts? hp kva rating rated size moc p teho",
        "power leistung puissance potenc potenz vermogen effekt vykon мощн",
    ),
    "name": any_of(
        "name nom nombre nome naam navn namn nazwa nimi loads? last label item charge carga carico",
        "device applian equip descri bezeichnung verbraucher gerat appareil apparaat aparato dispositiv "
        "machine назван",
    ),
}
_DURATION_UNITS = {unit: spelled for unit, (spelled, _) in DURATION_UNITS.items()}
_POWER_UNITS = {
    "kW": "kw|kilowatts?",
    "W": "w|watts?",
    "MW": "mw",
    "hp": "hp",
    "kVA": "kva",
    "kWh": "kwh",
    "A": "a|amps?",
}


def key_of(heading: str) -> tuple[str, bool] | None:
    """The load key that a heading names, and whether it is the key or its label outright.

    >>> key_of("Mindestlaufzeit [min]"), key_of("Power (kW)"), key_of("Colour")
    (('min_on_s', False), ('power_kw', True), None)
    """
    name = plain(re.sub(r"[\[(].*?[\])]", " ", heading)) or plain(heading)
    for key, about in declarations(Load).items():
        names = {plain(each) for each in (key, about.label, SHORT_HEADINGS.get(key, key))}
        unit = plain("s, min or h" if about.kind == "duration" else about.unit)  # as beside a field's label
        if name in names or name.removesuffix(f" {unit}") in names:
            return key, True
    if re.search(r"factor|faktor|facteur", name):
        return None
    found = _timing_key(name) or next((key for key, words in _SIMPLE.items() if words.search(name)), None)
    if found in (None, "name") and unit_of(heading, "power_kw") in ("kW", "W", "MW", "hp"):
        found = "power_kw"
    return (found, False) if found else None


def unit_of(heading: str, key: str) -> str | None:
    """The unit in which a heading gives this key's values, if it names one."""
    units = _POWER_UNITS if key == "power_kw" else _DURATION_UNITS
    heading = re.sub(r"s, min or h\b", "", heading)
    # Only a bracket or a last word: the "min" of "Min on time" is no unit, nor that of "Durée min".
    heading = re.sub(r"(?i)(?<![^\W_])([km])[ _](?=w(?![^\W_]))", r"\1", heading)
    bracketed = re.findall(r"[\[(](?:in )?(.*?)[\])]", heading)
    words = plain(heading).split()
    is_minimum = key.startswith("min") and words[-1:] == ["min"] and not _MINIMUM.search(" ".join(words[:-1]))
    last = [] if is_minimum or (len(words) < 2 and key != "power_kw") else words[-1:]
    for word in [*map(plain, bracketed), *last]:
        if unit := next((unit for unit, spelled in units.items() if re.fullmatch(spelled, word)), None):
            return unit
    return None


def _timing_key(name: str) -> str | None:
    side = "off" if _OFF.search(name) else "on" if _ON.search(name) else None
    if _COST.search(name):
        return "start_cost" if side == "on" else None
    if _STARTS.search(name) and (_MAXIMUM.search(name) or _DAILY.search(name)):
        return "max_starts_per_day"
    if _DAILY.search(name) and (side == "on" or _MINIMUM.search(name) or _MAXIMUM.search(name)):
        return "daily_max_s" if _MAXIMUM.search(name) else "daily_min_s"
    if _TRANSIENT.search(name):
        return side or "on"
    if side and _MINIMUM.search(name) and not _SIMPLE["power_kw"].search(name):
        return f"min_{side}_s"
    return side if re.fullmatch(r"(rise|fall) time( \w+)?|ein|aus", name) else None
