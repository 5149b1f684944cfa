"""How each of a study's figures is named, written and judged."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from loadsched_core.formatting import NBSP, duration, energy, money, number, percent, quantity
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.differences import UNSET
from loadsched_core.scenario import Scenario
from loadsched_core.studies.aims import Aim, aim_of
from loadsched_core.studies.records import Figures

MONEY = "money"
_SCALES = {"%": 100, "min": 1 / 60}
_NEGLIGIBLE = {"%": 0.05, "kWh": 5e-4, "kW": 5e-4, "min": 0.01, "": 0.5, MONEY: 0.005}
_SHARE_OF = {"solar_used_share": "generation_kwh", "self_sufficiency_share": "load_kwh"}


class Measure(NamedTuple):
    key: str
    label: str
    unit: str  # as drawn
    better: int  # 1 if more is better, -1 if less is, and 0 if neither
    currency: str = ""

    @property
    def noun(self) -> str:
        """Its label within a sentence."""
        return self.label[0].lower() + self.label[1:]

    @property
    def is_total(self) -> bool:
        """Whether it grows with the length of a run."""
        return self.unit not in ("%", "kW")

    def applies_to(self, figures: Figures) -> bool:
        """A share of nothing does not."""
        has_whole = self.key not in _SHARE_OF or getattr(figures, _SHARE_OF[self.key]) > 0
        return has_whole and getattr(figures, self.key) is not None

    def of(self, figures: Figures) -> float:
        """In `unit`."""
        return getattr(figures, self.key) * _SCALES.get(self.unit, 1)

    def show(self, value: float, digits: int = 3) -> str:
        value = round(value, 6)  # what is left of a sum that cancels is no shortfall
        if self.unit == "%":
            return quantity(round(value, 1), "%", 4) if 0.1 <= abs(value) <= 99.9 else percent(value / 100)
        if self.unit == MONEY:
            return money(value, self.currency)
        if self.unit == "min":
            return duration(value * 60) if value else quantity(0, "min")
        if self.unit == "kWh":
            return energy(value, digits)
        return quantity(value, self.unit, digits) if self.unit else number(value, 6)

    def text(self, figures: Figures) -> str:
        return self.show(self.of(figures)) if self.applies_to(figures) else UNSET

    def differs(self, values: Iterable[float]) -> bool:
        listed = list(values)
        return max(listed) - min(listed) >= _NEGLIGIBLE[self.unit]

    def show_change(self, change: float) -> str:
        size = quantity(round(abs(change), 1), "points") if self.unit == "%" else self.show(abs(change), 2)
        return ("+" if change > 0 else "−") + size.replace(NBSP, " ")  # it may wrap in a narrow column

    @property
    def axis_title(self) -> str:
        unit = style.label(self.currency) if self.unit == MONEY else self.unit
        return f"<b>{self.label}</b>" + (f", {unit}" if unit else "")


MEASURES = {
    each.key: each
    for each in (
        Measure("cost", "Cost", MONEY, -1),
        Measure("bill", "Bill", MONEY, -1),
        Measure("wear_cost", "Battery wear", MONEY, -1),
        Measure("unserved_kwh", "Energy lost to blackouts", "kWh", -1),
        Measure("failed_starts", "Failed starts", "", -1),
        Measure("import_kwh", "Import", "kWh", -1),
        Measure("export_kwh", "Export", "kWh", 0),
        Measure("curtailed_kwh", "Curtailed", "kWh", -1),
        Measure("self_sufficiency_share", "Self-sufficiency", "%", 1),
        Measure("peak_import_kw", "Peak import", "kW", -1),
        Measure("solar_used_share", "Solar used", "%", 1),
        Measure("spilled_kwh", "Spilled", "kWh", -1),
        Measure("shortfall_kwh", "Shortfall", "kWh", -1),
        Measure("missed_s", "Needed run time missed", "min", -1),
        Measure("outside_band_s", "Time outside the charge band", "min", -1),
        Measure("starts", "Number of starts", "", -1),
        Measure("peak_battery_kw", "Peak battery power", "kW", -1),
        Measure("largest_start_kw", "Largest starting power", "kW", -1),
        Measure("rms_error_kw", "Gap to the sun (RMS)", "kW", -1),
        Measure("soc_min", "Lowest charge", "%", 0),
        Measure("soc_max", "Highest charge", "%", 0),
        Measure("soc_end", "Charge at the end", "%", 0),
    )
}
UNMATCHED = Measure("mismatch_kwh", "Unmatched energy", "kWh", -1)
SERVED = Measure("served_kwh", "Demand served", "kWh", 0)
OF_BATTERY = ("outside_band_s", "peak_battery_kw", "soc_min", "soc_max", "soc_end")


LEADING = {"cost": "cost", "import": "import_kwh", "blackouts": "unserved_kwh", "match": "shortfall_kwh"}
_OF_PRICES = ("cost", "bill", "wear_cost")
_OF_GRID = ("import_kwh", "export_kwh", "self_sufficiency_share", "peak_import_kw")
_OF_NO_STATED_GRID = ("spilled_kwh", "shortfall_kwh")
# A flow goes by the name that a run of that site gives it: what one site imports, another goes without.
_FOREIGN_TO: dict[Aim, tuple[str, ...]] = {
    "cost": (*_OF_NO_STATED_GRID, "rms_error_kw"),
    "import": (*_OF_PRICES, *_OF_NO_STATED_GRID, "rms_error_kw"),
    "blackouts": (*_OF_PRICES, *_OF_GRID, *_OF_NO_STATED_GRID),
    "match": (*_OF_PRICES, *_OF_GRID, "curtailed_kwh"),
}


def measure_of(key: str, scenario: Scenario) -> Measure:
    return MEASURES[key]._replace(currency=currency_of(scenario))


def currency_of(scenario: Scenario) -> str:
    return scenario.connection.currency if scenario.connection else ""


def leading_measure(scenario: Scenario) -> Measure:
    return measure_of(LEADING[aim_of([scenario])], scenario)


def bears_on(key: str, scenario: Scenario) -> bool:
    return key not in _FOREIGN_TO[aim_of([scenario])]


def measures_for(scenarios: Sequence[Scenario], runs: Sequence[Figures]) -> list[Measure]:
    """Those that say something about any of these sites."""
    is_off_grid = any(aim_of([each]) == "blackouts" for each in scenarios)
    unless_seen = [
        "wear_cost",
        *(() if is_off_grid else ("unserved_kwh", "failed_starts", "curtailed_kwh")),
        *(() if any(load.daily_min_s for each in scenarios for load in each.loads) else ("missed_s",)),
        *(() if any(each.loads for each in scenarios) else ("starts",)),
    ]
    has_battery = any(not each.battery.is_absent for each in scenarios)
    left_out = [
        *(key for key in unless_seen if not any(round(getattr(run, key) or 0, 6) for run in runs)),
        *(() if has_battery or any(run.peak_battery_kw for run in runs) else OF_BATTERY),
        *(() if any(run.wear_cost for run in runs) else ("bill",)),  # it equals the cost
        *(key for key in MEASURES if not any(bears_on(key, each) for each in scenarios)),
    ]
    measures = (measure_of(key, scenarios[0]) for key in MEASURES if key not in left_out)
    return [measure for measure in measures if any(map(measure.applies_to, runs))]


def is_ideal(scenario: Scenario) -> bool:
    return scenario.battery.model == "ideal" and not scenario.battery.is_absent


IDEAL_NOTE = (
    "An ideal battery takes everything, so it never spills or falls short. Judge it by its charge and power."
)
REAL_NOTE = "The battery is a real one here, with limits and losses, whichever model the inputs choose."
