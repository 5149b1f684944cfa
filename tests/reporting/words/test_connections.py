"""How a run reads on the grid and off it, for a day and for months."""

import csv
import io

import pytest

from loadsched_core import simulate
from loadsched_core.cli import main
from loadsched_core.reporting.exports import months_csv
from loadsched_core.reporting.pages.frozen import FrozenRun, thawed
from loadsched_core.reporting.words.headline import headline_of
from tests.reporting.sites import CHEAP_NIGHT, SUNNY_DAY_KW, house, weak_pump, with_heater
from tests.reporting.words.test_words import told

TARIFF = {"import_price": {"otherwise": 0.3, "periods": [CHEAP_NIGHT]}, "export_price": 0.05, "currency": "€"}


def plain(text):
    return text.replace("\u00a0", " ")


def test_importing_is_no_fault_and_the_bill_adds_up():
    result = simulate(with_heater(house(**TARIFF, fixed_per_month=30)))
    headline = headline_of(result)
    # 6 kWh at 0.10 and 18 at 0.30, a thirtieth of the month, less 8 kWh at 0.05; 4 of 28 kWh are the sun's.
    assert told(result) == [
        "The site is 14 % self-sufficient and pays €6.60 for the day, and every load gets its run time."
    ]
    assert (
        headline.notes[0] == "The bill is €6.00 for import and €1.00 in fixed charges, less €0.40 for export."
    )
    figures = {each.label: each.text for each in headline.figures}
    assert figures.items() >= {"Bill": "€6.60", "Import": "24", "Export": "8", "Peak import": "3"}.items()
    assert plain(headline.duties[0].imported) == "4 kWh"
    assert thawed(FrozenRun.of(result).to_bytes()).headline == headline


def test_with_no_import_price_no_money_is_shown():
    result = simulate(house(currency="€", export_price=0.05))
    assert told(result) == ["The site is 17 % self-sufficient and imports 20 kWh over the day."]
    assert "€" not in headline_of(result).model_dump_json() and "bill" not in months_csv(result)


def test_the_import_limit_that_is_advised_carries_the_demand():
    site = with_heater(house(import_limit_kw=2))
    _, finding, _ = told(simulate(site))
    assert finding.startswith("Unserved demand reaches 1 kW") and "An import limit of 3 kW would" in finding
    assert not headline_of(simulate(site.with_changes({"grid.import_limit_kw": 3}))).findings


def test_off_the_grid_shortfall_is_a_blackout():
    verdict, _ = told(simulate(house().with_changes({"grid": "none"})))
    assert verdict.startswith("Blackouts of 20 h in all leave 20 kWh of demand (83 %) unserved")


def test_timers_prove_nothing():
    notes = headline_of(simulate(with_heater(house()).with_changes({"controller.kind": "timer"}))).notes
    assert notes[0].startswith("Timers ran") and "proven" not in " ".join(notes)


@pytest.mark.parametrize(
    ("grid", "clause"),
    [("none", "“Pump” fails to start"), (None, "Without a grid “Pump” would fail to start")],
)
def test_a_failed_start_leads_the_verdict_though_no_sample_shows_it(grid, clause):
    verdict, finding = told(simulate(weak_pump(grid=grid)))
    assert verdict.startswith(f"{clause};")
    assert finding.startswith("Starting Pump at 06:00 calls for 8 kW, and there is 3 kW.")


@pytest.mark.parametrize(
    ("fault", "advice", "remedy"),
    [
        ({}, "a surge rating of 8 kW for 4 s", {"battery.surge_kw": 8, "battery.surge_s": 4}),
        ({}, "a soft starter", {"loads[0].on": {"profile": [[0, 0], [5, 1.4], [8, 1]]}}),
        ({"battery.power_kw": 1}, "Try 8 kW of battery power.", {"battery.power_kw": 8}),
        (
            {"battery.capacity_kwh": 0},
            "Try a battery that gives 8 kW.",
            {"battery.capacity_kwh": 10, "battery.power_kw": 8},
        ),
        ({"grid": {"import_limit_kw": 1}}, "an import limit of 8 kW", {"grid.import_limit_kw": 8}),
        (
            {"battery.power_kw": 8, "battery.soc_start": 0},
            "empty then. Try a higher starting charge",
            {"battery.soc_start": 0.5},
        ),
        (
            {"battery.power_kw": 9, "base_demand_kw": 1},
            "empty then. Try more capacity",
            {"battery.capacity_kwh": 30},
        ),
    ],
)
def test_each_remedy_for_a_failed_start_works(fault, advice, remedy):
    site = weak_pump(**fault)
    assert advice in next(each for each in told(simulate(site)) if each.startswith("Starting"))
    assert not simulate(site.with_changes(remedy)).failed_starts


def test_a_year_is_told_in_days_and_seasons():
    dark = [*range(31), *range(334, 365)]
    sun_kw = [0 if day in dark else 3 for day in range(365) for _ in SUNNY_DAY_KW]
    site = house(365, "2026-01-01").with_changes({"grid": "none", "generation.kw": [0, *sun_kw]})
    verdict, finding = told(simulate(site))
    assert verdict == "Blackouts on 62 of 365 days leave 1,488 kWh of demand (17 %) unserved."
    assert (
        "on 1 Jan at 01:00 (1,488 h in all, on 62 days). 100 % of it falls from December to January."
        in finding
    )


def test_the_command_line_prints_and_writes_the_months(tmp_path, capsys):
    (tmp_path / "site.json").write_text(house(40, **TARIFF).to_json(), "utf-8")
    main(["run", str(tmp_path / "site.json"), "--months", str(tmp_path / "months.csv")])
    rows = list(csv.DictReader(io.StringIO((tmp_path / "months.csv").read_text())))
    assert [(row["month"], float(row["import_kwh"]), float(row["bill"])) for row in rows] == [
        ("2026-06", 600, 132),
        ("2026-07", 200, 44),
    ]
    printed = " ".join(capsys.readouterr().out.split())
    assert "pays €176 over 40 days" in printed and "Jul 2026 (part) 120 240 200 80 17 % €44.00" in printed


def test_a_long_runs_bill_names_the_battery_that_it_rests_on():
    changes = {"generation": {"sky": {"peak_kw": 0, "days": 20}}, "battery.capacity_kwh": 8}
    [verdict] = told(simulate(house(**TARIFF).with_changes(changes | {"battery.power_kw": 3})))
    assert verdict.startswith("With no sun and 8 kWh of battery, the site pays €")
