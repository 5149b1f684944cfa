"""What studies say is true of their runs, and says first what matters most."""

import re

import numpy as np
import pytest

from loadsched_core import InputError, simulate
from loadsched_core.reporting.pages.frozen import FrozenStudy
from loadsched_core.reporting.studies.account import Table
from loadsched_core.reporting.studies.view import account_of, run_to_open
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.studies import best_split, compare, compare_controllers, forecast_spread, sweep
from tests.sites import random_connected_site
from tests.studies.sites import PUMPS, SMALL, TARIFF_HOME, house, plain, said

EUROS = {"import_price": 0.5, "currency": "€"}


def dark_house(hours, grid=EUROS):
    """It takes 1 kW, and has no battery."""
    return house([0] * hours, grid, capacity_kwh=0)


def figures_of(account):
    table = next(block for block in account.blocks if isinstance(block, Table))
    return {
        plain(head.text): [plain(f"{cell.text} {cell.detail}") for cell in cells]
        for head, *cells in table.rows
    }


def column(account, heading):
    table = account.blocks[1]
    at = [cell.text for cell in table.headings].index(heading)
    return [plain(row[at].text) for row in table.rows]


def studies_of(site):
    other = site.with_changes({"battery.capacity_kwh": 0, "loads[0].power_kw": 1})
    return [
        compare({f"{site.name} as built": site, f"{site.name} as planned": other, site.name: other}),
        compare_controllers(site),
        forecast_spread(site, 0.8, 3),
        sweep(site, {"loads[0].power_kw": [1, 30], "generation.scale": [0, 1]}),
        best_split(site, 2),
    ]


@pytest.mark.parametrize("site", [SMALL, TARIFF_HOME, PUMPS], ids=["not stated", "grid", "off the grid"])
def test_long_names_stay_whole_and_leave_each_verdict_one_short_sentence(site):
    name = "Wimmera Farm · north paddock by the old windmill, with the second bore"
    for study in studies_of(site.with_changes({"name": name, "loads[0].name": name})):
        account = account_of(study)
        for verdict in (account.verdict, *(choice.verdict for choice in account.choices)):
            assert fitting(verdict, "") and not re.search(r"\. |;", verdict), verdict
        assert FrozenStudy.of(study).cover.title.startswith(f"{name} · ")
        assert run_to_open(study, 1)[0].name == name


def test_a_week_is_not_called_dearer_than_a_day():
    account = account_of(compare({"Day": dark_house(24), "Week": dark_house(168)}))
    assert account.is_warning and said(account) == [
        "These runs differ in length (24 h and 7 days), so their totals do not compare.",
        "With “Day”, cost is €12.00 over 24 h.",
        "With “Week”, cost is €84.00 over 7 days, or €12.00 a day.",
    ]
    assert figures_of(account)["Cost"] == ["€12.00", "€84.00"]


def test_each_cost_keeps_its_currency():
    account = account_of(
        compare({"A": dark_house(2), "B": dark_house(2, {"import_price": 2, "currency": "$"})})
    )
    assert "currency (€ and $)" in account.verdict and figures_of(account)["Cost"] == ["€1.00", "$4.00"]


def test_each_connection_keeps_its_own_name_for_what_the_site_lacks():
    grids = {"On": EUROS, "Off": "none", "Unsaid": None}
    account = account_of(compare({name: dark_house(2, grid) for name, grid in grids.items()}))
    figures = figures_of(account)
    assert "differ in connection" in account.verdict and "“Off” loses 2 kWh to blackouts." in said(account)
    assert (figures["Import"], figures["Shortfall"]) == (["2 kWh", "–", "–"], ["–", "–", "2 kWh"])
    assert "shortfall" not in str(account.blocks[0].figure["layout"]["annotations"])


def test_a_run_that_is_cheaper_for_serving_less_says_so():
    account = account_of(
        compare({"A": dark_house(4), "B": dark_house(4).with_changes({"base_demand_kw": 0.75})})
    )
    assert said(account)[0] == "“B” lowers cost to €1.50, from €2.00 with “A”, but serves 25 % less demand."
    assert figures_of(account)["Demand served"] == ["4 kWh", "3 kWh −1 kWh"]


def test_blackouts_come_before_the_money_that_they_save():
    weak = dark_house(4, EUROS | {"import_limit_kw": 0.5})
    assert said(account_of(compare({"A": dark_house(4), "B": weak})))[0].startswith(
        "“B” raises energy lost to blackouts to 2 kWh"
    )
    swept = sweep(dark_house(4), {"grid.import_limit_kw": [0.5, 1]})
    assert said(account_of(swept, "cost"))[0].startswith("With blackouts, cost is lowest, at €1.00")
    assert "loses 2 kWh to blackouts" in said(account_of(forecast_spread(weak, seeds=2)))[0]
    assert "both have blackouts" in account_of(compare_controllers(weak)).verdict


def test_blackouts_under_every_forecast_lead_before_failed_starts():
    site = PUMPS.with_changes({"base_demand_kw": 1, "battery.capacity_kwh": 1})
    account = account_of(forecast_spread(site, 0.01, seeds=2))
    assert re.match("Even with a perfect forecast, the site loses .* to blackouts", account.verdict)
    assert "fails" in account.grounds[0] and account.is_warning


def test_a_wrong_forecast_that_seems_cheaper_says_what_it_leaves_undone():
    study = forecast_spread(random_connected_site(109), 0.4, seeds=3)
    median = sorted(study.noisy, key=lambda run: run.cost)[1]
    assert median.cost < study.perfect.cost
    assert f"less charge at the end: {100 * median.soc_end:.1f} %" in " ".join(said(account_of(study)))


def test_a_split_says_when_its_units_cannot_start():
    study = best_split(PUMPS, 1)  # 4 times its size, against 9 kW of sun and 5 of battery
    assert (
        4 * study.options[0].sizes_kw[0] > 14 and "lacks the power to start it" in account_of(study).verdict
    )
    assert not account_of(best_split(PUMPS.with_changes({"battery.power_kw": 40}), 1)).is_warning


def test_a_split_says_where_fewer_units_use_as_much():
    roomy = SMALL.with_changes(
        {"battery.capacity_kwh": 1000, "battery.power_kw": 100, "battery.model": "real"}
    )
    assert (
        account_of(best_split(roomy, 2))
        .grounds[0]
        .startswith("Under the controller it uses as much with 1 unit")
    )


def test_a_run_that_a_study_lacks_is_refused():
    for study in studies_of(SMALL):
        with pytest.raises(InputError, match="no such run"):
            run_to_open(study, 99)


def test_there_is_no_share_of_nothing():
    sunny = house([2, 2], {})
    assert "Solar used" not in figures_of(account_of(forecast_spread(dark_house(2), seeds=2)))
    assert figures_of(account_of(compare({"A": dark_house(2, {}), "B": sunny})))["Solar used"][0] == "–"
    for key, heading in (
        ("generation.scale", "Solar used"),
        ("base_demand_kw", "Self-sufficiency"),
        ("battery.capacity_kwh", "Lowest charge"),
    ):
        none, some = column(account_of(sweep(sunny, {key: [0, 1]})), heading)
        assert none == "–" and some.endswith("%")


def test_a_split_shows_the_share_that_its_run_opens_with():
    study = best_split(PUMPS.with_changes({"battery.soc_start": 0.1}), 2)
    account = account_of(study)
    for row, text in enumerate(column(account, "Solar used under the controller")):
        used = 100 * simulate(run_to_open(study, row)[0]).summary()["solar_used_share"]
        assert float(text.split()[0]) == pytest.approx(used, abs=0.05)
        assert account.blocks[0].figure["data"][1]["y"][row] == pytest.approx(used)
        assert used > 100 * study.options[row].taken_share + 1  # some stays in the battery


def test_suns_that_differ_have_the_colours_of_their_runs():
    traces = account_of(compare({"A": house([1, 2], {}), "B": house([2, 1], {})})).blocks[0].figure["data"]
    suns = [trace for trace in traces if trace["yaxis"] == "y"]
    assert [sun["y"] for sun in suns] == [[1, 2], [2, 1]] and suns[0]["line"]["color"] != suns[1]["line"][
        "color"
    ]


@pytest.mark.parametrize(("days", "points", "means"), [(20, 20, "daily"), (365, 52, "weekly")])
def test_long_runs_are_drawn_by_their_means(days, points, means):
    site = house(([0] * 18 + [8] * 6) * days, {})
    figure = account_of(compare({"A": site, "B": site.with_changes({"base_demand_kw": 2})})).blocks[0].figure
    np.testing.assert_allclose(figure["data"][0]["y"], [2] * points)
    assert f"{means} mean" in figure["layout"]["annotations"][0]["text"]
    assert len(forecast_spread(site, 0, 2).soc.median) == points


def test_a_wide_table_keeps_every_cell_in_bands_that_fit_on_paper():
    table = account_of(sweep(TARIFF_HOME, {"battery.capacity_kwh": [1, 2]})).blocks[1]
    assert len(table.headings) > 8 >= max(len(band.headings) for band in table.bands)
    assert [cell for band in table.bands for cell in band.rows[1][1:]] == table.rows[1][1:]
