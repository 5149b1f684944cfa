"""What holds for every verdict: one short sentence, the gravest fact first, and no share of nothing."""

import re
from pathlib import Path

import numpy as np
import pytest

from loadsched_core import Scenario, preset, simulate
from loadsched_core.reporting.exports import months_csv
from loadsched_core.reporting.words.headline import headline_of
from loadsched_core.reporting.words.months import month_table
from tests.reporting.sites import house
from tests.reporting.weak_sites import weak_site
from tests.reporting.words.test_words import told


def assert_one_short_sentence(verdict):
    """tests/browser/test_verdicts.py measures the lines."""
    own_words = re.sub("“.*?”", "X", verdict)
    assert re.fullmatch(r"[A-Z\d](?:[^.]|\.\d)*\.", own_words) and len(verdict) <= 115, verdict


def saved(name):
    return Scenario.from_json(Path(__file__).with_name(f"{name}.json").read_text("utf-8"))


def gravest(result):
    """How the verdict must begin, from the run's own arrays. None where only lesser faults remain."""
    dark_s = (result.unserved_kw > 1e-6).sum() * result.scenario.steps.sample_s
    if result.scenario.grid == "none" and dark_s >= 600:
        return "A blackout|Blackouts"
    if result.unserved_kw.sum() > 0.01 * result.load_kw.sum():
        return r"\S+ k?Wh of demand|A blackout|Blackouts"
    return "“.* to start" if result.failed_starts else None


def test_on_random_sites_the_gravest_fact_leads_one_short_sentence():
    leads = set()
    for seed in range(40):
        result = simulate(weak_site(seed))
        verdict, lead = told(result)[0], gravest(result) if result.scenario.grid else None
        assert_one_short_sentence(verdict)
        assert re.match(lead or "", verdict), (seed, verdict)
        leads.add(lead)
    assert len(leads) == 4


def test_hours_of_blackouts_lead_though_starts_fail_too():
    result = simulate(saved("verdict_omits_blackouts"))
    hours, minutes = divmod(15 * int((result.unserved_kw > 1e-6).sum()), 60)
    assert result.failed_starts and hours > 10
    assert told(result)[0].startswith(f"Blackouts of {hours} h {minutes} min in all")


def test_the_advised_limit_carries_the_demand_though_the_schedule_changes_with_it():
    site = saved("advised_limit_too_low")
    limit_kw = float(re.search(r"An import limit of (\S+) kW would carry", " ".join(told(simulate(site))))[1])
    assert simulate(site.with_changes({"grid.import_limit_kw": limit_kw})).unserved_kw.max() < 1e-6


def test_of_two_missed_needs_the_larger_leads():
    late = {"power_kw": 0.1, "hours": [["09:00", "13:00"]]}
    loads = [late | {"name": "A", "daily_min_s": 4 * 3600, "hours": [["08:30", "12:30"]]}]
    loads += [
        late | {"name": "B", "daily_min_s": 4 * 3600, "hours": [["08:30", "10:30"], ["11:30", "13:30"]]}
    ]
    assert told(simulate(house().with_changes({"loads": loads})))[0].startswith("“B” misses 2 h")


def test_an_average_is_the_mean():
    result = simulate(preset("paper_soc50"))
    assert np.abs(result.generation_kw - result.load_kw).mean() == pytest.approx(3.1, abs=0.05)
    assert "within 3.1 kW on average" in told(result)[0]


@pytest.mark.parametrize("grid", [None, "none", {}])
@pytest.mark.parametrize("days", [1, 40])
def test_there_is_no_share_of_no_sun_or_of_no_demand(grid, days):
    def labels(result):
        return {figure.label for figure in headline_of(result).figures}

    site = house(days).with_changes({"grid": grid})
    dark = simulate(site.with_changes({"generation.kw": [0] * (24 * days + 1)}))
    idle = simulate(site.with_changes({"base_demand_kw": 0, "loads": [{"power_kw": 1, "daily_max_s": 0}]}))
    assert "Solar used" not in labels(dark) and dark.summary()["solar_used_share"] == 1
    assert {"Self-sufficiency"}.isdisjoint({*labels(idle), *month_table(idle).headings})


def test_a_month_without_demand_has_no_self_sufficiency():
    heater = {"power_kw": 1, "months": [6], "daily_min_s": 3600, "daily_max_s": 3600}
    result = simulate(house(40).with_changes({"base_demand_kw": 0, "loads": [heater]}))
    assert [row[-1].split()[0] for row in month_table(result).rows] == ["100", "–"]
    assert [line.rpartition(",")[2] for line in months_csv(result).split()[1:]] == ["1", ""]
