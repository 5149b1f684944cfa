import math

import numpy as np
import pytest

from loadsched_core.scenario import Sky


@pytest.mark.parametrize(
    ("kind", "seed", "spot_kw", "day_kwh"),
    [
        ("clear", 1, [36.927731, 100.0, 44.289005], 760.27406),
        ("broken_cloud", 1, [27.246163, 100.0, 34.35713], 569.815789),
        ("broken_cloud", 2, [36.927731, 100.0, 44.289005], 591.868655),
        ("overcast", 1, [9.207095, 24.743968, 9.414948], 189.983892),
    ],
)
def test_saved_skies_never_change(kind, seed, spot_kw, day_kwh):
    """Scenario files hold only a sky's settings, so these recorded values are a promise."""
    kw = Sky(kind=kind, peak_kw=100, seed=seed).power_kw()
    assert kw[[480, 750, 1000]] == pytest.approx(spot_kw, abs=2e-6)
    assert kw.sum() / 60 == pytest.approx(day_kwh, abs=1e-5)


def test_a_clear_day_has_the_energy_of_its_closed_form():
    mean_of_sine_power = math.gamma(2.3 / 2) / math.gamma(3.3 / 2) / math.sqrt(math.pi)
    assert Sky(peak_kw=100).power_kw().sum() / 60 == pytest.approx(100 * 13 * mean_of_sine_power, rel=1e-5)


@pytest.mark.parametrize("kind", ["broken_cloud", "overcast"])
def test_clouds_only_dim_and_more_days_keep_the_first(kind):
    one, three = (Sky(kind=kind, peak_kw=100, days=days).power_kw() for days in (1, 3))
    assert np.all((one >= 0) & (one <= Sky(peak_kw=100).power_kw()))
    assert np.array_equal(three[: len(one)], one)
