from loadsched_core.reporting.studies.differences import differing_inputs
from loadsched_core.reporting.words.assumptions import settings_of, title_of
from tests.sites import plain_site


def test_a_tariff_is_listed_in_order_and_without_what_is_not_set():
    grid = {
        "import_price": {"per_kwh": [0.1] * 24, "add": 0.2},
        "export_price": {"otherwise": 0, "periods": [{"price": 0.1, "days": ["sat"], "months": [6, 7, 8]}]},
        "demand_per_kw_month": 9,
    }
    listed = settings_of(plain_site().with_changes({"grid": grid}))["Grid"]
    assert list(listed) == [
        *("Connection", "Import price", "Import surcharge", "Usual export price", "Export periods"),
        *("Demand charge", "Demand window"),
    ]
    assert listed["Export periods"] == "0.1 per kWh, Sat, Jun–Aug"


def test_a_site_that_states_no_connection_lists_none_of_its_settings():
    groups = settings_of(plain_site().with_changes({"forecast.kind": "noisy"}))
    assert list(groups) == ["Power", "Battery", "Controller"]
    assert not {"Whole-day error", "Surge lasts", "Charge from the grid"} & {
        *groups["Power"],
        *groups["Battery"],
    }


def test_sites_with_no_loads_can_be_told_apart():
    sites = [plain_site().with_changes({"loads": [], "grid": grid}) for grid in (None, "none")]
    assert differing_inputs(sites) == {"Connection": ["–", "Off-grid"]}


def test_a_series_is_listed_with_its_energy():
    site = plain_site().with_changes({"generation": {"kw": [0, 4, 4, 0], "step_s": 3600, "source": "pv.csv"}})
    assert settings_of(site)["Power"]["Generation"].split()[-4:] == ["8", "kWh", "in", "all"]


def test_a_sky_with_no_peak_is_no_pv():
    site = plain_site().with_changes({"name": "Flat", "generation.sky.peak_kw": 0})
    assert title_of(site) == "Flat · no PV"
    assert settings_of(site)["Power"]["Generation"] == "None" and "Sunrise" not in settings_of(site)["Power"]
