"""Forms filled in at random, in the spellings that people use, with entries that end up out of use."""

import random

from loadsched_core.drafts import draft_of
from loadsched_core.presets.new_sites import SITE_KINDS

FIELDS = {
    "name": ["Müller's <b>farm</b>", " padded "],
    "time_zone": ["Europe/Berlin"],
    "period.start": ["2026-03-29", "2026-07-01T00:00"],
    "period.days": ["2", "1,0"],
    "generation.sky.peak_kw": ["4,5", "6000 W", "5.0 kW"],
    "generation.sky.sunrise": ["6:30", "5 am"],
    "base_demand_kw": ["300 W", "0,25"],
    "base_demand_kw.yearly_kwh": ["4,000", "3.5 MWh a year"],
    "base_demand_kw.profile": ["farm"],
    "battery.capacity_kwh": ["7,50", "8000 Wh"],
    "battery.soc_start": ["40 %", "55,5", ""],
    "battery.charge_efficiency": ["92%"],
    "battery.wear_per_kwh": ["3c"],
    "battery.grid_charging": ["yes", "no"],
    "battery.surge_s": ["0.1 min"],
    "grid.import_price": ["30c", "0,28 €/kWh"],
    "grid.import_price.otherwise": ["$0.31"],
    "grid.import_price.periods": ["Peak 5-8pm weekdays 0,42\n12c   23:00-06:00", "0.1 1am to 5am"],
    "grid.import_price.clock": ["standard"],
    "grid.export_price": ["8 ct"],
    "grid.demand_window_s": ["0,5 h"],
    "grid.currency": ["AUD"],
    "costs.battery_per_kwh": ["1 200", "350,0"],
    "controller.horizon": ["Auto"],
    "controller.margin_kw": ["500 W"],
    "controller.weights.high": ["1e3", "0,0"],
    "forecast.error": ["25 %"],
    "choose.grid": ["grid", "none", "unstated"],
    "choose.import_price": ["rate", "timetable"],
    "choose.generation": ["sky", "none"],
    "choose.demand": ["constant", "total"],
    "choose.weights": ["auto", "own"],
    "controller.kind": ["mpc", "rule"],
    "forecast.kind": ["perfect", "noisy"],
}
NEVER_EMPTY = ("grid.import_price.otherwise", "base_demand_kw.yearly_kwh")
CELLS = {
    "name": ["=Pump", "", "Kühlhaus"],
    "power_kw": ["2000 W", "2,0", "2"],
    "on": ["6x for 3 s", "", "40 s"],
    "off": ["Instant", "0", "-0.05"],
    "min_on_s": ["0:30:00", "0,25 h", "30 min"],
    "min_off_s": ["900 s", "15 min"],
    "start_cost": ["0", "0.5"],
    "hours": ["8am to 6pm", "07:00–19:00"],
    "daily_min_s": ["4 kWh", "one run of 2 h", "2 h a day", "90 min"],
    "daily_max_s": ["10 kWh", "4 h"],
    "deadline": ["6 pm", "18:00"],
    "max_starts_per_day": ["1"],
    "priority": ["+2", "0", "2"],
    "starts_on": ["no", "yes"],
    "days": ["daily", "weekdays"],
    "months": ["march to october", "Mar–Oct"],
    "worth_per_kwh": ["12c", "0.1"],
    "timer_at": ["9 am", "08:00", "10:00"],
}


def typed_texts(seed):
    """Some fields by their key, and some rows."""
    draw = random.Random(seed)

    def some(choices, always):
        return {
            key: draw.choice(texts) for key, texts in choices.items() if key in always or draw.random() < 0.5
        }

    return some(FIELDS, NEVER_EMPTY), [some(CELLS, ["power_kw"]) for _ in range(draw.randrange(3))]


def typed_draft(seed):
    draft, (fields, loads) = draft_of(SITE_KINDS["home"].scenario()), typed_texts(seed)
    return {**draft, "fields": draft["fields"] | fields, "loads": loads}
