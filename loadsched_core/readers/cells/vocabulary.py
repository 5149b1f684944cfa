"""What headings say, in the main European languages. Patterns match text that `plain` has simplified."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

# Meters sign their quantities: A+ and +P are drawn from the grid, A- is fed in, and R and Q are reactive.
_SIGNED = re.compile(r"(?<![^\s_(\[:])(?:([APQR])([-+−])|([-+−])([APQR]))(?![^\s_(\[)\]/,])")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation.

    >>> plain("pvPower_Énergie (kW)"), plain("Energija A+")
    ('pv power energie kw', 'energija a import')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2}|UTC|GMT)", " ", _SIGNED.sub(_flow, text[:300]))
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ł", "l").replace("ø", "o"))
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def _flow(signed: re.Match[str]) -> str:
    letter = signed[1] or signed[4]
    return f"{letter} {'reactive' if letter in 'QR' else 'import' if '+' in signed[0] else 'export'}"


def any_of(words: str, stems: str = "") -> re.Pattern[str]:
    """Matches one of the whole words, or one of the stems anywhere. An underscore stands for a space."""
    whole = rf"(?<![^\W\d])(?:{'|'.join(words.split())})(?![^\W\d])"
    return re.compile("|".join([whole, *stems.split()]).replace("_", " ?"))


SOLAR = any_of("pv[a-z]* fv zon sol", "solar solaire photovolt fotovolt fotowolt zonne solcel")
GENERATED = any_of(
    "gen prod output egrid e_grid",
    "produc produk produz producao generat generac geracao erzeug ertrag yield opwek opbrengst vyrob "
    "uzysk tuotanto termeles генерац выработ",
)
POWER = any_of("p pac pdc ppv moc teho", "power leistung puissance potenc potenz vermogen effekt vykon мощн")
ENERGY = any_of("e", "energ")
CONSUMED = any_of(
    "loads? last use used usage house home carga carico",
    "afname prelie consum consom verbrauch verbruik demand forbru "
    "zuzyc spotreb kulutus bedarf grundlast потреб",
)
OTHER_FLOW = any_of(
    "grid net netz red rete reseau self own",
    "import export feed einspeis bezug batter bateri akku charg wind eolic eolien hydro eigenverbr "
    "autocons terugl inject purchas genset",
)
PEAK = any_of(r"peak max\w* hochst\w* spitze\w* piek\w*")
SUBMETER = any_of("device appliance gas water")
# A meter's channels end in E1, E2 for import and B1 for export in Australia, and are AE and AS in Spain.
_CHANNEL = r"(?:^|(?<=\d\s))"
DRAWN = any_of(
    rf"from_grid delivered levering forward 1_8_[0-9] {_CHANNEL}e\d ^ae(?=\skwh)",
    "import bezug bezogen purchas offtake afname prelev soutir pobor pobran uttak prejet",
)
FED_IN = any_of(
    rf"to_grid received returned reverse sold feed_in fed_in 2_8_[0-9] {_CHANNEL}b\d ^as(?=\skwh)",
    "export eksport einspeis eingespeist injec terugl immess vertid excedent surplus oddan inn?mat[in]",
)
_CIRCUITS = rf"controlled(?:_load)?(?:_[12])? {_CHANNEL}e\d"  # these run beside the other registers
OWN_CIRCUIT = any_of(_CIRCUITS)
REGISTER = any_of(
    r"(?:register|tarif+|tarief|rate|fascia|[tfp])_[a-z]?\d (?<=[12]\s8\s)[1-9] (?:(?:off|on|mid)_)?peak "
    "day night dag nacht jour nuit ht nt hp hc high low hoog laag normaal normal dal piek punta llano valle "
    f"general heures_(?:pleines|creuses) (?:hoch|nieder|tag|nacht)tarif tag shoulder {_CIRCUITS}"
)
NO_USE = re.compile(r"\b(no|zero|geen|kein|pas de|aucune|sin|nessun) (cons[uo]m|verbr|usage)")
PRICE = any_of(
    "spot rrp lmp lbmp pvpc pun cena ceny hinta nordpool nord_pool epex awattar unit_rate day_ahead_auction",
    r"price preis prix prijs precio prezzo \bpreco pris(?:er)?\b",
)
TARIFF = any_of("rates? total", "tarif")
CHARGE = any_of("tax fee vat exchange volume", "cost kost amount revenue standing")
IDENTIFIER = any_of("id no nr number ean mprn mpan nmi cups pod prm", "serial nummer numero account")
CLEAR_SKY = any_of("clrsky clear", "clear_sky")
OTHER_QUANTITY = any_of(
    "elevation height altitude id no(?!_corr) nr index flag qc status soc temp uncert source rh lat lon pf "
    "error code",
    "temperat volt(?!ai) spannung tension current(?!_power) courant corrente corriente frequen "
    "humid pressure "
    "zenith azimuth angle albedo cloud price preis prix cost tarif capacit(?!y_factor) installed reactive "
    "apparent blindleist scheinleist percent limit speed direction duration serial power_factor co2 "
    "jalov contracted agreed subscribed souscrit vereinbart contratad impegnat umown dogovorjen",
)
IRRADIANCE = any_of(
    "ghi gti poa dni dhi gi g[bdr]?_i g_h ssrd swdown allsky",
    "irradia radiation radiacion strahlung rayonnement irraggiamento straling insolation glob_hor glob_inc",
)
IN_PLANE = any_of("gti poa g[bdr]?_i", r"(?<!horizontal\s)plane tilted inclin geneigt glob_inc")
GLOBAL = any_of("ghi g_h", "glob shortwave allsky")
LESSER = any_of("pdc ppv dc min max std p10 p90 no_corr uncorrected", "dcms estimate_[19]0")
LESSER_PRICE = any_of(
    "sequence_[2-9] intraday min max average avg mcc mlc", r"anrainer congest \bloss conglmp"
)
COMPONENT = any_of(
    "dni dhi bhi bni g[bdr]_i etrn? toa lw",
    "dif+us direct direkt beam extraterr terrestrial reflect upwell infrared long_wave langwell warmestrahl",
)
PART = any_of("l[123]", r"phase phs string mppt tracker \bp?pv\d")
WHOLE = any_of("ac pac active", r"\btot gesamt")
TOTAL = any_of("sum summe", r"\btot gesamt")
COUNTER = any_of("today daily", "total cumul kumul accum counter zahler meter lifetime compteur gesamt stand")
PER_INTERVAL = any_of("delta period interval")
PER_UNIT = any_of("cf", "capacity_factor normali[sz]ed per_unit")
MEAN = any_of("avg mean average", "mittel moyen medi[ao] gemiddeld")
SIMULATED = any_of(
    "pvsyst pv_sol homer helioscope e_array e_grid e_out_inv hourly_(?:values|means|averages) "
    "valeurs_horaires system_power_generated renewables_ninja",
    "simula[tcz] stundenwerte stundenmittel",
)
PERIOD_END = any_of("end ending bis to until fin fine hasta tot eind ende")
PERIOD_START = any_of("start starting begin beginning beginn von from debut inizio inicio desde van")
UTC = re.compile(r"\b(utc|gmt)\b(?! \d)")  # but not "UTC+2"
ON_CHANGE = any_of("last_changed last_updated")
ENTITY = any_of("entity_id entity statistic_id sensor field channel series variable metric")
DEVICE = any_of("id sn serial inverter device name key sequence zone area", "malepunkt merilno_mesto")
UNIT = any_of("units? uom enhet einheit unite unidad(?:es)? unita eenheid")
TOTAL_ROW = any_of("totals? totale totaal sum summe gesamt somme suma average mean")
TIME = any_of(
    "t ts dt utc unix epoch elapsed secs? seconds? minutes? hours? stunde uur ora hora heure tid czas cas",
    "yyyymmdd time zeit date datum fecha temps tempo tiempo tijd sekund casovn",
)
SIGNAL_TYPES = any_of("analog counter status avg smp tot min max double long string")

TIME_PARTS = {
    "year": any_of("year y yr yyyy jahr annee an ano anno jaar rok ar"),
    "doy": any_of("doy jday day_of_year julian_day"),
    "month": any_of("month m mo mon mm monat mois mes mese maand miesiac"),
    "day": any_of("day d dm dy dd tag jour dia giorno dag dzien"),
    "hour": any_of("hour hr hh h he stunde heure hora ora uur godzina hour_ending hour_of_day"),
    "minute": any_of("minute min mi mn minuto minuut minuta"),
    "second": any_of("second sec ss sekunde seconde segundo"),
    "slot": any_of("period settlement_period interval slot periodo quarter ptu"),
}
DURATION_UNITS = {  # their spellings, and their seconds
    "ms": (r"ms|millis\w*", 1e-3),
    "s": (r"s|secs?|seconds?|sek\w*|secondes?|segundos?|secondi", 1.0),
    "min": (r"mins?|minut\w*", 60.0),
    "h": ("h|hrs?|hours?|std|stunden?|heures?|horas?|ore|uur", 3600.0),
}
MONTHS = (
    "jan ene gen sty", "feb fev lut", "mar mrz maa mrt", "apr avr abr kwi", "may mai mag mei maj",
    "jun juin giu cze", "jul juil lug lip", "aug aou ago sie", "sep set wrz", "oct okt ott out paz",
    "nov lis", "dec dez dic des gru",
)  # fmt: skip


def speaks_of_power(text: str) -> bool:
    return any(each.search(text) for each in (POWER, SOLAR, GENERATED, CONSUMED))
