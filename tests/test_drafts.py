import pytest

from loadsched_core import InputError
from loadsched_core.drafts import (
    LOAD_FIELDS,
    draft_of,
    marks_of,
    names_of,
    needs_longer_horizon,
    readable_loads,
    readable_price,
    scenario_of,
    with_block,
)
from loadsched_core.presets import PRESETS, preset
from loadsched_core.presets.appliances import APPLIANCES
from loadsched_core.readers import loads_csv, read_loads
from tests.sites import plain_site

SERIES = {"step_s": 3600, "kw": [1, 2, 3, 2, 1]}
PRICES = {"step_s": 3600, "per_kwh": [0.1, -0.02, 0.3, 0.2], "factor": 1.19, "add": 0.17}
TIMETABLE = {
    "otherwise": 0.3,
    "periods": [
        {
            "price": 1.125,
            "hours": [["17:00", "20:00"], ["23:30", "01:00"]],
            "days": ["mon"],
            "months": [6, 7],
        },
        {"price": -1e-12, "hours": [["10:00", "02:00"]]},
        {"price": 12, "months": [5]},
    ],
}


def paper_draft(**fields):
    draft = draft_of(preset("paper_soc50"))
    draft["fields"] |= {key.replace("__", "."): text for key, text in fields.items()}
    return draft


def marks(draft):
    with pytest.raises(InputError) as refusal:
        scenario_of(draft)
    return marks_of(refusal.value.problems, draft)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_comes_back_from_the_form_unchanged(name):
    assert scenario_of(draft_of(preset(name))) == preset(name)


@pytest.mark.parametrize(
    "changes",
    [
        {"base_demand_kw": SERIES, "forecast": {"kind": "series", "series": SERIES}},
        {"generation": {"sky": {"peak_kw": 7, "kind": "overcast"}, "start": "2026-02-03", "source": "mine"}},
        {
            "loads[0].hours": [["22:00", "06:00"], ["12:00", "13:00"]],
            "loads[1].starts_on": True,
            "loads[2].daily_max_s": 0,
        },
        {"battery.soc_start": 0.07, "loads[0].max_starts_per_day": 0, "base_demand_kw": 0.1 + 0.2},
        {
            "battery.charge_efficiency": 0.8,
            "controller.margin_kw": 2,
            "forecast.error": 0.4,
            "forecast.seed": 9,
        },
        {"grid": {}, "costs": {}, "loads": []},
        {"grid": "none", "time_zone": "Europe/Berlin", "battery.surge_kw": 9, "battery.surge_s": 3},
        {"costs": {"years": 20, "price_growth": -0.01}, "battery.grid_charging": True},
        {"battery.may_export": True, "battery.wear_per_kwh": 0.03, "forecast.day_error": 0.3},
        {"forecast": {"kind": "noisy", "series": SERIES}},
        {"controller": {"kind": "timer", "sample_s": "auto", "interval_s": "auto"}},
        {"loads[0].days": ["mon", "sat", "sun"], "loads[0].months": [1, 12], "loads[1].worth_per_kwh": 0},
        {"grid": {"import_price": -0.1, "export_price": {"otherwise": 0}, "export_limit_kw": 0}},
        {"grid": {"import_price": TIMETABLE, "export_price": PRICES, "currency": "€"}},
        {"grid": {"import_price": PRICES, "demand_per_kw_month": 12, "demand_window_s": 1800}},
    ],
)
def test_every_form_of_a_key_comes_back_unchanged(changes):
    scenario = preset("paper_soc50").with_changes(changes)
    assert scenario_of(draft_of(scenario)) == scenario


@pytest.mark.parametrize("text", ["lots", "250"])
def test_a_fault_in_a_hidden_field_does_not_stop_a_run(text):
    assert scenario_of(paper_draft(battery__charge_efficiency=text)) == preset("paper_soc50")


def test_all_faults_are_placed_at_once_and_only_once():
    draft = paper_draft(
        battery__capacity_kwh="", battery__power_kw="lots", battery__soc_max="120", forecast__kind="series"
    )
    draft["loads"][1] |= {"power_kw": "-1", "on": "0.05 ± j1"}
    placed = [(mark["place"], mark.get("row"), mark.get("column")) for mark in marks(draft)]
    assert sorted(placed, key=str) == [
        ("battery.capacity_kwh", None, None),
        ("battery.power_kw", None, None),
        ("battery.soc_max", None, None),
        ("loads", 1, "on"),
        ("loads", 1, "power_kw"),
        ("series.forecast", None, None),
    ]


def test_a_fault_in_the_sky_is_placed_at_its_field():
    draft = paper_draft(choose__generation="sky", generation__sky__sunset="05:00")
    assert [mark["place"] for mark in marks(draft)] == ["generation.sky.sunset"]


def test_a_typed_duration_needs_its_unit():
    draft = paper_draft(controller__interval_s="2")
    draft["loads"][0] |= {"daily_min_s": "2,5", "min_on_s": "0"}
    found = marks(draft)
    assert names_of(found) == ["Decide every", "Loads"] and len(found) == 2
    assert found[1]["message"].endswith('"2,5" needs a unit. Write 2,5 s, 2,5 min or 2,5 h.')
    assert LOAD_FIELDS["daily_min_s"].about.label.lower() in found[1]["message"].lower()


def test_hidden_fields_cannot_hold_a_run_up():
    assert scenario_of(paper_draft(generation__sky__peak_kw="lots", forecast__error="-5")) == preset(
        "paper_soc50"
    )


def test_an_expired_series_is_reported_at_its_upload():
    def expired(_):
        raise InputError("It has expired.")

    with pytest.raises(InputError) as refusal:
        scenario_of(paper_draft(), expired)
    assert marks_of(refusal.value.problems, paper_draft()) == [
        {"message": "It has expired.", "place": "series.generation"}
    ]


def test_a_pasted_block_overlays_and_extends_the_table():
    rows = [{"name": "a", "power_kw": "1"}, {"name": "b", "power_kw": "2"}]
    assert with_block(rows, 1, [{"power_kw": "5"}, {"power_kw": "6"}]) == [
        rows[0],
        {"name": "b", "power_kw": "5"},
        {"power_kw": "6"},
    ]
    assert with_block(rows, 0, [{"name": "c"}]) == [{"name": "c", "power_kw": "1"}, rows[1]]


def test_loads_can_be_previewed_while_other_inputs_are_wrong():
    assert readable_loads([{"power_kw": "1,5", "on": "40 s", "min_on_s": "soon"}])[0].on.time_constant_s == 40
    with pytest.raises(InputError, match='Load "Pump"'):
        readable_loads([{"name": "Pump", "power_kw": "1", "on": "slow"}])


def test_the_number_of_loads_is_checked_before_any_is_read():
    draft = paper_draft() | {"loads": [{"power_kw": "lots"}] * 201}
    assert marks(draft) == [{"message": "There are 201 loads. Give up to 200.", "place": "loads"}]


def tariff_draft(periods, usual="0.3"):
    return paper_draft(
        choose__grid="grid",
        choose__import_price="timetable",
        grid__import_price__otherwise=usual,
        grid__import_price__periods=periods,
    )


@pytest.mark.parametrize(
    ("periods", "usual", "place", "words"),
    [
        ("0.4 17-20\n0.5 18-19 Mon", "0.3", "periods", "at 0.5 can never match"),
        ("0.4 17:00-17:00", "0.3", "periods", "end as they begin"),
        ("0.4 17-20\n\n0.5 at dusk", "", "periods", "Line 3"),
        ("0.4 17-20", "", "otherwise", "no period covers"),
        ("", "", "otherwise", "no period covers"),
        ("0.4 17-20", "dear", "otherwise", "not a price"),
    ],
)
def test_a_fault_in_a_timetable_is_marked_once_at_its_field(periods, usual, place, words):
    draft = tariff_draft(periods, usual)
    (mark,) = marks(draft)
    assert mark["place"] == f"grid.import_price.{place}" and words in mark["message"]
    assert readable_price(draft, "import_price") is None


def test_periods_that_leave_no_gap_need_no_usual_price():
    draft = tariff_draft("0.4 07:00-23:00\n0.1 23:00-07:00", usual="")
    price = scenario_of(draft).grid.import_price
    assert [period.price for period in price.periods] == [0.4, 0.1]
    assert readable_price(draft | {"loads": [{"power_kw": "lots"}]}, "import_price") == price


def test_a_price_series_is_marked_at_its_upload_and_takes_the_typed_terms():
    draft = paper_draft(choose__grid="grid", choose__export_price="series", grid__export_price__add="2c")
    assert [mark["place"] for mark in marks(draft)] == ["series.export_price"]
    draft["series"]["export_price"] = {"step_s": 60, "per_kwh": [0.1, 0.2]}
    (mark,) = marks(draft)
    assert mark["place"] == "series.export_price" and "covers 2 min" in mark["message"]
    assert readable_price(draft, "export_price").add == 0.02


def test_a_tariff_has_no_say_off_the_grid_and_empty_costs_are_left_out():
    draft = tariff_draft("nonsense")
    draft["fields"] |= {"choose.grid": "none", "battery.grid_charging": "perhaps", "costs.years": "ever"}
    assert scenario_of(draft) == preset("paper_soc50").with_changes({"grid": "none"})
    assert scenario_of(paper_draft(choose__grid="grid")).costs is None


def with_load(scenario, **cells):
    return draft_of(scenario) | {"loads": [{"power_kw": "7", **cells}]}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"daily_min_s": "10 kWh", "daily_max_s": "14000 Wh"}, (5100, 7200, 0, None)),
        ({"daily_min_s": "One run of 2 h"}, (7200, 7200, 7200, 1)),
        ({"daily_min_s": "7 kWh/day", "daily_max_s": "2 h a day"}, (3600, 7200, 0, None)),
        (
            {"daily_min_s": "3,5 kWh in one run", "daily_max_s": "1 h", "min_on_s": "5 min"},
            (1800, 3600, 1800, 1),
        ),
    ],
)
def test_a_need_may_be_an_energy_or_one_run(cells, expected):
    (load,) = scenario_of(with_load(plain_site(), **cells)).loads
    assert (load.daily_min_s, load.daily_max_s, load.min_on_s, load.max_starts_per_day) == expected


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"daily_min_s": "200 kWh"}, "daily_min_s", "168 kWh"),
        ({"daily_min_s": "1e999 kWh"}, "daily_min_s", "168 kWh"),
        ({"daily_max_s": "-1 kWh"}, "daily_max_s", "negative"),
        ({"daily_min_s": "one run of 5 kWh", "power_kw": "0"}, "power_kw", "0 kW"),
        ({"daily_min_s": "one run of 2"}, "daily_min_s", "needs a unit"),
        (
            {"daily_min_s": "one run of 2 h", "max_starts_per_day": "3"},
            "max_starts_per_day",
            "Clear this cell",
        ),
        ({"months": "summer"}, "months", "Jun–Sep"),
    ],
)
def test_a_fault_in_a_short_form_is_marked_once_at_its_cell(cells, column, words):
    (mark,) = marks(with_load(plain_site(), **cells))
    assert mark["column"] == column and words in mark["message"]


@pytest.mark.parametrize("name", APPLIANCES)
def test_an_appliance_suits_a_day_a_year_and_the_examples(name):
    row = APPLIANCES[name].cells
    year = plain_site().with_changes({"generation": {"step_s": 86_400, "kw": [1] * 366}})
    for site in (plain_site(), year, preset("home"), preset("paper_soc50")):
        draft = with_load(site, **row)
        if needs_longer_horizon(draft_of(site), row):
            assert site == preset("paper_soc50")
            draft["fields"]["controller.horizon"] = "auto"
        assert scenario_of(draft).loads[0].daily_min_s >= 3600


def test_short_forms_and_days_come_back_from_a_table_file():
    rows = [{"name": name, **each.cells} for name, each in APPLIANCES.items()]
    rows[0] |= {"days": "Mon–Wed, Fri", "months": "11-2", "worth_per_kwh": "0,125"}
    rows[1] |= {"days": "weekends", "months": "May", "worth_per_kwh": "8c", "timer_at": "1 pm"}
    read = read_loads(loads_csv(rows).encode(), "loads.csv").rows
    before, after = (scenario_of(draft_of(plain_site()) | {"loads": each}) for each in (rows, read))
    assert after == before and after.loads[0].months == (1, 2, 11, 12)


@pytest.mark.parametrize("typed", ["6x 3s", "6 × for 3 s", "6 times, over 3 seconds"])
def test_an_inrush_is_typed_as_on_a_datasheet(typed):
    (load,) = scenario_of(with_load(plain_site(), on=typed)).loads
    assert load.on.profile == ((0, 0), (0.3, 6), (3, 6), (3.3, 1))
