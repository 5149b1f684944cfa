import json

import numpy as np
import pytest

from loadsched_core import simulate
from loadsched_core.presets import preset
from loadsched_core.reporting.pages.frozen import FrozenStudy
from loadsched_core.reporting.pages.page import Site, shared_html
from loadsched_core.reporting.studies.view import account_of, study_csv, view_of
from loadsched_core.studies import compare, compare_controllers, sweep
from tests.studies.sites import PUMPS, SMALL, base_demand_only, plain, said


def test_a_heat_maps_cells_show_and_open_their_own_points():
    study = sweep(SMALL, {"controller.horizon": [3, 4, 5], "battery.power_kw": [0.1, 1]})
    cells, crosses = account_of(study, "spilled_kwh").blocks[0].figure["data"]
    for up, power_kw in enumerate([0.1, 1]):
        assert cells["z"][up][0] is None
        for across, horizon in ((1, 4), (2, 5)):
            scenario = study.scenario_at(cells["customdata"][up][across])
            assert (scenario.horizon, scenario.battery.power_kw) == (horizon, power_kw)
            assert cells["z"][up][across] == simulate(scenario).summary()["spilled_kwh"]
    assert (crosses["x"], crosses["y"]) == ([0, 0], [0, 1])


def test_a_sweeps_verdict_names_the_best_and_the_worst():
    study = sweep(base_demand_only([0, 0, 0], soc_start=1), {"battery.capacity_kwh": [1, 2, 3, 4]})
    assert said(account_of(study)) == [
        "Shortfall is lowest, at 0 kWh, when battery capacity is between 3 kWh and 4 kWh.",
        "It rises to 2 kWh when battery capacity is 1 kWh.",
    ]
    assert plain(account_of(study, "starts").verdict) == "Number of starts stays at 0 over the whole sweep."


def test_a_comparison_says_what_changes_and_by_how_much():
    dark = base_demand_only([0, 0, 0], soc_start=1)
    sizes = {f"{kwh} kWh": dark.with_changes({"battery.capacity_kwh": kwh}) for kwh in (1, 2.5)}
    account = account_of(compare(sizes))
    assert plain(account.verdict) == "“2.5 kWh” lowers shortfall to 0.5 kWh, from 2 kWh with “1 kWh”."
    cell = next(row for row in account.blocks[1].rows if row[0].text == "Shortfall")[2]
    assert (plain(cell.detail), cell.look) == ("−1.5 kWh", "better")


@pytest.mark.parametrize(("extra_kwh", "answer"), [(1, "Yes"), (0.001, "Hardly"), (-1, "Not here")])
def test_mpc_is_not_always_said_to_win(extra_kwh, answer):
    study = compare_controllers(SMALL)
    rule, mpc, blind = study.runs
    figures = mpc.figures.model_copy(update={"spilled_kwh": mpc.figures.spilled_kwh + extra_kwh})
    rigged = study.model_copy(update={"runs": (rule.model_copy(update={"figures": figures}), mpc, blind)})
    assert account_of(rigged).verdict.startswith(answer)


def test_a_better_run_is_introduced_by_what_it_gains():
    study = compare({"A": SMALL, "B": SMALL})
    changes = ({"solar_used_share": 0.9, "shortfall_kwh": 3}, {"solar_used_share": 0.8, "shortfall_kwh": 1})
    runs = [
        run.model_copy(update={"figures": run.figures.model_copy(update=change)})
        for run, change in zip(study.runs, changes, strict=True)
    ]
    assert "“B” lowers shortfall to 1" in account_of(study.model_copy(update={"runs": runs})).verdict


def test_a_shortfall_of_nothing_is_called_none():
    study = compare_controllers(SMALL)
    runs = [
        run.model_copy(update={"figures": run.figures.model_copy(update={"shortfall_kwh": kwh})})
        for run, kwh in zip(study.runs, (0.023, 0, 0), strict=True)
    ]
    for order, words in (
        (runs, "no shortfall against 23 Wh"),
        (runs[1::-1], "shortfall of 23 Wh against none"),
    ):
        assert words in " ".join(said(account_of(study.model_copy(update={"runs": order}))))


def test_days_of_different_dates_are_overlaid_by_their_time_of_day():
    starts = {"June": "2026-06-01T09:00", "July": "2025-07-09T11:30+02:00"}
    study = compare({name: SMALL.with_changes({"generation.start": start}) for name, start in starts.items()})
    firsts = {trace["name"]: trace["x0"] for trace in account_of(study).blocks[0].figure["data"]}
    assert np.datetime64(firsts["July"]) - np.datetime64(firsts["June"]) == np.timedelta64(150, "m")


def test_a_reader_sees_transients_in_words_and_shares_rounded():
    other = PUMPS.with_changes({"battery.soc_start": 0.748638, "loads[0].on": {"profile": [[0, 0], [20, 1]]}})
    page = plain(shared_html(FrozenStudy.of(compare({"A": other, "B": PUMPS})), Site([], [], "/r/id", "/")))
    shown = page.partition("<script")[0] + page.partition("</script>")[2]
    assert all(words in shown for words in ("74.9 %", "peaks at 4 times, over 5 s", "ramp over 20 s"))
    assert "74.86" not in shown and "0:0" not in shown


def test_users_text_stays_text():
    hostile = "=1+1<img src=x>%{y}"
    site = preset("paper_soc50").with_changes({"loads[0].name": hostile, "name": hostile})
    compared = compare({hostile: site, "Other": site.with_changes({"loads[0].power_kw": 50})})
    for study in (compared, sweep(site, {"loads[0].min_on_s": [60, 900]})):
        view = view_of(account_of(study))
        assert "&lt;img" in view["html"] and "<img" not in view["html"] + json.dumps(view["charts"])
    assert study_csv(compared).splitlines()[1].startswith("'=1+1")
