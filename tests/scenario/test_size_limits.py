import pytest

from loadsched_core import InputError
from tests.random_scenarios import scenario_with

DAY_S = 86_400


def sized(loads, days, minimum_s=300, **controller):
    return scenario_with(
        loads=[{"power_kw": 1, "min_on_s": minimum_s}] * loads,
        generation={"step_s": days * DAY_S, "kw": [0, 1]},
        controller={"sample_s": 1, "interval_s": 60} | controller,
    )


def test_real_uses_fit():
    assert sized(100, 366, sample_s=60).samples == 527_040
    assert sized(12, 31).samples == 2_678_400
    assert sized(200, 1, minimum_s=1800).horizon == 31
    assert sized(6, 1, minimum_s=4 * 3600).horizon == 241


@pytest.mark.parametrize(
    ("keys", "key", "remedy"),
    [
        ({"loads": 1, "days": 365}, "sample_s", "at least 6.4 s"),
        ({"loads": 200, "days": 7}, "sample_s", "300,000 for 200 loads"),
        ({"loads": 100, "days": 0.001, "sample_s": 0.001}, "sample_s", "at least 0.0085 s"),
        ({"loads": 20, "days": 1, "horizon": 300}, "horizon", "Shorten the horizon"),
        ({"loads": 20, "days": 1, "minimum_s": 4 * 3600}, "interval_s", "Decide less often"),
    ],
)
def test_a_run_too_large_for_memory_is_refused_with_a_remedy(keys, key, remedy):
    with pytest.raises(InputError, match=remedy) as refusal:
        sized(**keys)
    assert [problem.path for problem in refusal.value.problems] == [("controller", key)]
