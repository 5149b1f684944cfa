"""What headings say, in the main European languages. Patterns match text that `plain` has simplified."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation.

    >>> plain("pvPower_Énergie (kW)")
    'pv power energie kw'
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})", " ", text[:300])
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ł", "l").replace("ø", "o"))
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def _any(words: str, stems: str = "") -> re.Pattern[str]:
    """Matches one of the whole words, or one of the stems anywhere. An underscore stands for a space."""
    whole = rf"(?<![^\W\d])(?:{'|'.join(words.split())})(?![^\W\d])"
    return re.compile("|".join([whole, *stems.split()]).replace("_", " ?"))


SOLAR = _any("p?pv fv zon sol", "solar solaire photovolt fotovolt fotowolt zonne solcel pvpower pvleistung")
GENERATED = _any(
    "gen prod output egrid e_grid",
    "produc produk produz producao generat generac geracao erzeug ertrag yield opwek opbrengst vyrob "
    "uzysk tuotanto termeles генерац выработ",
)
POWER = _any("p pac moc teho", "power leistung puissance potenc potenz vermogen effekt vykon мощн")
ENERGY = _any("e", "energ")
CONSUMED = _any(
    "loads? last use used usage house home carga carico",
    "consum consom verbrauch verbruik demand forbru zuzyc spotreb kulutus bedarf grundlast потреб",
)
OTHER_FLOW = _any(
    "grid net netz red rete reseau self own",
    "import export feed einspeis bezug batter bateri akku charg wind eolic eolien hydro eigenverbr "
    "autocons terugl inject purchas genset",
)
OTHER_QUANTITY = _any(
    "id no nr index flag qc status soc temp uncert source cf_flag rh lat lon pf error code",
    "temperat volt(?!ai) spannung tension current(?!_power) courant corrente corriente frequen humid pressure "
    "zenith azimuth angle albedo cloud price preis prix cost tarif capacit(?!y_factor) installed reactive "
    "apparent blindleist scheinleist percent limit speed direction duration serial power_factor co2",
)
IRRADIANCE = _any(
    "ghi gti poa dni dhi gi g_i g_h ssrd swdown allsky",
    "irradia radiation radiacion strahlung rayonnement irraggiamento straling insolation glob_hor glob_inc",
)
IN_PLANE = _any("gti poa g_i", "plane tilted inclin geneigt glob_inc")
GLOBAL = _any("ghi g_h", "glob shortwave allsky")
LESSER = _any(
    "dni dhi bhi bni dc min max std l[123] etrn? toa lw p10 p90 clrsky clear",
    r"diffus direct direkt beam clear_sky extraterr terrestrial reflect upwell phase phs string mppt dcms "
    r"estimate_[19]0 \bpv\d",
)
WHOLE = _any("ac pac", r"\btot gesamt")
COUNTER = _any("today daily", "total cumul kumul accum counter zahler meter lifetime compteur gesamt stand")
PER_INTERVAL = _any("delta period interval")
PER_UNIT = _any("cf", "capacity_factor normali[sz]ed per_unit")
MEAN = _any("avg mean average", "mittel moyen medi[ao] gemiddeld")
PERIOD_END = _any("end ending bis to until fin fine hasta tot eind ende")
PERIOD_START = _any("start starting begin beginning beginn von from debut inizio inicio desde van")
# Open-Meteo and Forecast.Solar document these names as covering the period before the stamp.
ENDS_BY_NAME = _any("(shortwave|direct|diffuse)_radiation global_tilted_irradiance watt_hours_period")
ON_CHANGE = _any("last_changed last_updated")
ENTITY = _any("entity_id entity statistic_id sensor field channel series variable metric")
DEVICE = _any("id sn serial inverter device name key")
UNIT = _any("units? uom einheit unite unidad unita eenheid")
TOTAL_ROW = _any("totals? totale totaal sum summe gesamt somme suma average mean")
TIME = _any(
    "t ts dt utc unix epoch elapsed secs? seconds? minutes? hours? stunde uur ora hora heure tid czas cas",
    "time zeit date datum fecha temps tempo tiempo tijd sekund",
)
SIGNAL_TYPES = _any("analog counter status avg smp tot min max double long string")

TIME_PARTS = {
    "year": _any("year yr yyyy jahr annee an ano anno jaar rok ar"),
    "doy": _any("doy jday day_of_year julian_day"),
    "month": _any("month mo mon mm monat mois mes mese maand miesiac"),
    "day": _any("day dy dd tag jour dia giorno dag dzien"),
    "hour": _any("hour hr hh h he stunde heure hora ora uur godzina hour_ending hour_of_day"),
    "minute": _any("minute min mi mn minuto minuut minuta"),
    "second": _any("second sec ss sekunde seconde segundo"),
    "slot": _any("period settlement_period interval slot periodo quarter ptu"),
}
MONTHS = (
    "jan ene gen sty", "feb fev lut", "mar mrz maa mrt", "apr avr abr kwi", "may mai mag mei maj",
    "jun juin giu cze", "jul juil lug lip", "aug aou ago sie", "sep set wrz", "oct okt ott out paz",
    "nov lis", "dec dez dic des gru",
)  # fmt: skip
