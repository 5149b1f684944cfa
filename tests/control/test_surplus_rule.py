import numpy as np
import pytest

from loadsched_core import simulate
from tests.sites import HOUR, home, one_load, runs_h

RULE = {"controller.kind": "rule"}


@pytest.mark.parametrize("margin_kw", [0, 0.7])
def test_it_is_the_usual_surplus_controller(margin_kw):
    scenario = home(
        "broken_cloud", base_demand_kw=0.3, controller__margin_kw=margin_kw, battery__soc_start=0.2
    )
    result = simulate(scenario.with_changes(RULE))
    soc, on, since = np.append(0.2, result.soc), [False] * 3, [99] * 3
    for minute in range(1440):
        locked = [since[load] < (10 if on[load] else 5) for load in range(3)]
        left_kw = scenario.generation.kw[minute] - 0.3 + margin_kw * (soc[minute] > 0.1)
        left_kw -= sum(load.power_kw for n, load in enumerate(scenario.loads) if on[n] and locked[n])
        for number, load in enumerate(scenario.loads):
            if not locked[number]:
                runs = bool(left_kw >= load.power_kw)
                left_kw -= runs * load.power_kw
                since[number], on[number] = since[number] * (runs == on[number]), runs
            since[number] += 1
        assert result.on[minute].tolist() == on
    assert result.starts.sum() > 20


def test_it_uses_no_forecast_and_claims_no_optimum():
    perfect, noisy = (
        simulate(home("broken_cloud", forecast__kind=kind).with_changes(RULE))
        for kind in ("perfect", "noisy")
    )
    assert np.array_equal(perfect.on, noisy.on)
    assert perfect.summary()["proven_optimal_share"] == 0
    assert perfect.notes == ()


def test_it_meets_a_need_from_surplus_and_the_rest_at_the_last_moment():
    sun = [0] * 10 + [2, 2] + [0] * 13
    result = simulate(one_load(sun, changes=RULE, daily_min_s=3 * HOUR, deadline="18:00"))
    assert runs_h(result) == [[10, 11.167], [16.167, 18]]


def test_the_battery_takes_its_fill_before_optional_running():
    battery = {"capacity_kwh": 10, "power_kw": 2, "charge_efficiency": 1, "soc_target": 0.9}
    assert runs_h(simulate(one_load([3] * 5, changes=RULE | {"battery": battery}))) == [[2, 4]]
