from itertools import product

import numpy as np
import pytest

from loadsched_core import InputError, best_split, simulate
from loadsched_core.reporting.pages.frozen import FrozenStudy, thawed
from loadsched_core.studies.static_sizes import Sun
from tests.studies.sites import SMALL, house, plain


def used_share(generation_kw, sizes_kw):
    sums = [np.dot(on, sizes_kw) for on in product((0, 1), repeat=len(sizes_kw))]
    return sum(max(each for each in sums if each <= kw) for kw in generation_kw) / sum(generation_kw)


def test_a_steady_rise_is_best_taken_by_sizes_that_halve():
    sun, sizes_kw = Sun(np.linspace(0, 8, 4001)), ()
    for count in (1, 2, 3):
        sizes_kw = sun.best_sizes_kw(sizes_kw)
        assert sizes_kw == pytest.approx([4, 2, 1][:count], abs=0.05)


def test_units_add_up_to_an_inverters_limit():
    sun, sizes_kw = Sun(np.minimum(np.random.default_rng(1).uniform(0, 10, 500), 6.3)), ()
    for _ in range(5):
        sizes_kw = sun.best_sizes_kw(sizes_kw)
    even_steps = 6.2999 / 31 * 2.0 ** np.arange(5)
    found, plain_answer = sun.used_share(np.array([sizes_kw, even_steps]))
    assert found >= plain_answer and sum(sizes_kw) == pytest.approx(6.3, abs=0.01)


def test_two_units_do_as_well_as_the_best_pair_of_all():
    generation_kw = np.random.default_rng(3).integers(1, 40, 25) / 10
    study = best_split(house(generation_kw.tolist(), None), 2)
    pairs = ((a / 10 - 1e-9, b / 10 - 1e-9) for a in range(1, 40) for b in range(1, a + 1))
    best = max(used_share(generation_kw, pair) for pair in pairs)
    assert study.options[1].static_used_share == pytest.approx(best, abs=0.002)


def test_each_answer_opens_as_the_run_that_was_counted():
    study = best_split(SMALL.with_changes({"base_demand_kw": 0.2}), 3)
    for row, found in study.to_frame().iterrows():
        scenario = study.scenario_at(row)
        result = simulate(scenario)
        assert [load.power_kw for load in scenario.loads] == found.sizes_kw and found["count"] == row + 1
        assert {(load.on, load.min_on_s) for load in scenario.loads} == {(SMALL.loads[0].on, 180)}
        assert found.static_used_share == pytest.approx(used_share(result.generation_kw, found.sizes_kw))
        assert found.load_kwh == result.summary()["load_kwh"] and found.gain_share > 0
    frozen = FrozenStudy.of(study)
    assert thawed(frozen.to_bytes()) == frozen and "3 units of" in plain(frozen.verdict)


def test_a_steady_sun_needs_one_unit_and_a_dark_one_is_refused():
    study = best_split(house([3, 3, 3], "none"), 2)
    assert [each.static_used_share for each in study.options] == pytest.approx([1, 1])
    assert plain(FrozenStudy.of(study).verdict).startswith("With 1 unit of 3 kW, ")
    with pytest.raises(InputError, match="no sun"):
        best_split(house([0, 0], None))
