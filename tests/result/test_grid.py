"""The flows and the bill of connected sites, against plain sums."""

from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.sites.cases import home_by_the_hour, reference
from loadsched_core import Result, preset, simulate
from loadsched_core.scenario import PriceSeries, TimeOfUse
from tests.result.audit import audited
from tests.rule_book import RuleBook
from tests.sites import HOUR, connected, connected_sites, hourly


def plain_price(price, start, minute):
    if isinstance(price, PriceSeries):
        return price.per_kwh[int(minute * 60 // price.step_s)]
    if not isinstance(price, TimeOfUse):
        return price
    moment, (period,) = start + timedelta(minutes=minute), price.periods
    (opens, closes), time = period.hours[0], f"{moment:%H:%M}"
    matches = (time >= opens or time < closes) and (not period.days or f"{moment:%a}".lower() in period.days)
    return period.price if matches else price.otherwise


def plain_prices(price, scenario):
    """The mean over each ten-minute sample, in steps of five minutes."""
    minutes = range(0, 10 * scenario.samples, 5)
    return np.reshape(
        [plain_price(price, scenario.generation.start, each) for each in minutes], (-1, 2)
    ).mean(1)


@pytest.mark.slow
@settings(max_examples=60)
@given(connected_sites(), st.integers(0, 2**16))
def test_balances_limits_floors_and_the_bill_hold_on_any_site(scenario, index):
    result, grid, battery = simulate(scenario), scenario.grid, scenario.battery
    frame, summary = result.to_frame(), result.summary()
    net_kw = frame.load_kw + frame.battery_kw - frame.generation_kw
    buying, selling = (plain_prices(each or 0, scenario) for each in (grid.import_price, grid.export_price))
    import_kw = np.minimum(net_kw.clip(0), np.inf if grid.import_limit_kw is None else grid.import_limit_kw)
    export_kw = np.minimum(
        (-net_kw).clip(0), np.inf if grid.export_limit_kw is None else grid.export_limit_kw
    )
    export_kw = export_kw * (selling >= 0)
    expected = [import_kw, export_kw, net_kw.clip(0) - import_kw, (-net_kw).clip(0) - export_kw]
    np.testing.assert_allclose(
        frame[["import_kw", "export_kw", "unserved_kw", "curtailed_kw"]].T, expected, atol=1e-9
    )
    assert (frame.import_kw * frame.export_kw == 0).all()

    stored_kwh = np.where(frame.battery_kw > 0, frame.battery_kw * 0.95, frame.battery_kw / 0.95).cumsum() / 6
    assert (result.soc - battery.soc_start) * battery.capacity_kwh == pytest.approx(stored_kwh, abs=1e-9)
    assert frame.battery_kw.abs().max() <= battery.power_kw and result.soc.max() <= battery.soc_max
    charging, discharging = frame.battery_kw > 1e-9, frame.battery_kw < -1e-9
    assert battery.grid_charging or not (charging & (net_kw > 1e-9)).any()
    assert battery.may_export or not (discharging & (net_kw < -1e-9)).any()
    assert (
        not (discharging & (frame.curtailed_kw > 1e-9)).any()
        and not (charging & (frame.unserved_kw > 1e-9)).any()
    )
    below_floor = discharging & (frame.soc < battery.soc_min - 1e-9)
    assert (frame.import_kw[below_floor] >= (grid.import_limit_kw or np.inf) - 1e-9).all()

    assert ("bill" in summary) == (grid.import_price is not None)
    if "bill" in summary:
        peak_kw = import_kw.to_numpy().reshape(-1, int(grid.demand_window_s // 600)).mean(axis=1).max()
        of_march = scenario.samples / (31 * 144)
        monthly = grid.fixed_per_month + grid.demand_per_kw_month * peak_kw
        assert summary["bill"] == pytest.approx(
            (import_kw @ buying - export_kw @ selling) / 6 + monthly * of_march
        )
        assert summary["wear_cost"] == pytest.approx(
            -frame.battery_kw.clip(upper=0).sum() / 6 * battery.wear_per_kwh
        )

    for load, on in zip(scenario.loads, result.on.T.tolist(), strict=True):
        book = RuleBook(scenario, load)
        assert book.broken(on) == [] and not (any(book.missed(on)) and book.feasible())
    opened = Result.from_bytes(result.to_bytes())
    assert opened.to_frame().equals(frame)
    ((weighing, _),) = audited(opened, [index % scenario.decisions])
    assert weighing.decision.is_complete


@pytest.mark.parametrize("name", ["flat", "tou", "tou_demand_fixed"])
def test_a_years_bills_agree_with_sam_to_the_cent(shared, name):
    tariff = reference("years/bills.json")["tariffs"][name]
    scenario = home_by_the_hour(grid=tariff["grid"])
    summary = simulate(scenario).summary()
    assert summary["bill"] == pytest.approx(tariff["bill_with_pv"], abs=0.005)
    assert [month["bill"] for month in summary["months"]] == pytest.approx(
        tariff["monthly_with_pv"], abs=0.005
    )
    dark = scenario.with_changes({"generation.kw": np.zeros(8761)})
    assert simulate(dark).summary()["bill"] == pytest.approx(tariff["bill_without_pv"], abs=0.005)


def test_each_month_has_its_own_peak_and_its_share_of_the_charges():
    grid = {"import_price": 0, "demand_per_kw_month": 10, "fixed_per_month": 31, "demand_window_s": 2 * HOUR}
    result = simulate(connected([0] * 6, [4, 2, 1, 1, 5, 0], grid, start="2026-06-30T22:00"))
    assert [(month.month, month.peak_demand_kw) for month in result.months] == [
        ("2026-06", 3),
        ("2026-07", 2.5),
    ]
    assert result.summary()["bill"] == pytest.approx(61 * 2 / 720 + 56 * 4 / 744)


def test_a_series_holds_for_its_step_and_takes_its_factor_and_addition():
    price = {
        "start": "2026-05-31T23:30",
        "step_s": HOUR,
        "per_kwh": [0.1, 0.3, -0.2],
        "factor": 2,
        "add": 0.05,
    }
    assert simulate(connected([0, 0], [1, 1], {"import_price": price})).import_price == pytest.approx(
        [0.45, 0.15]
    )


def test_nothing_is_exported_at_a_negative_price_but_all_is_at_zero():
    result = simulate(
        connected([2, 2, 2], [0] * 3, {"import_price": 0.3, "export_price": hourly(0.1, -0.01, 0)})
    )
    assert (result.export_kw.tolist(), result.curtailed_kw.tolist()) == ([2, 0, 2], [0, 2, 0])


def test_importing_is_no_fault_but_a_blackout_is():
    on_grid, off_grid = (simulate(connected([0, 3], [2, 1], grid)) for grid in ({}, "none"))
    assert on_grid.violations == () and on_grid.summary()["self_sufficiency_share"] == pytest.approx(1 / 3)
    assert "blackout" in str(off_grid.violations[0]).lower()
    assert [off_grid.summary()[key] for key in ("import_kwh", "unserved_kwh", "curtailed_kwh")] == [0, 2, 2]


def test_without_a_grid_the_table_and_the_summary_add_nothing_of_one():
    result = simulate(preset("home"))
    assert list(result.to_frame())[-1] == "base_demand_kw"
    assert result.summary().keys().isdisjoint({"import_kwh", "bill", "months", "failed_starts"})


@pytest.mark.parametrize(
    ("grid", "noted"), [({}, True), ({"currency": "€"}, True), ({"currency": "JPY"}, False)]
)
def test_a_price_that_looks_like_cents_gets_a_note(grid, noted):
    notes = simulate(connected([0], [1], {"import_price": 30} | grid)).notes
    assert any("write 0.3" in note for note in notes) == noted
