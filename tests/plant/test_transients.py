import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gammainc

from loadsched_core.plant.transients import goes_unseen, share_left, step_response
from loadsched_core.scenario import Transient
from tests import plain_model

rates = st.floats(0.01, 1)


@pytest.mark.slow
@given(
    st.lists(rates, max_size=2), st.lists(st.tuples(rates, rates), min_size=1, max_size=2), st.floats(0.1, 20)
)
def test_poles_agree_with_a_zero_order_hold(real, pairs, sample_s):
    poles = [-rate for rate in real] + [
        complex(-rate, side * turn) for rate, turn in pairs for side in (1, -1)
    ]
    transient = Transient(poles=poles)
    expected = plain_model.step_response(transient, sample_s, 150)
    assert step_response(transient, sample_s, 150) == pytest.approx(expected, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("spread", [0, 1e-13])
@pytest.mark.parametrize("order", [1, 2, 12])
def test_repeated_and_nearly_repeated_poles_follow_the_gamma_distribution(order, spread):
    transient = Transient(poles=[-0.1 * (1 + spread * index) for index in range(order)])
    assert step_response(transient, 1, 2000) == pytest.approx(
        gammainc(order, 0.1 * np.arange(1, 2001)), abs=1e-11
    )


def test_a_slow_pole_stays_exact_beside_a_fast_one():
    slow = step_response(Transient(time_constant_s=1e6), 60, 50_000)
    assert np.abs(step_response(Transient(poles=[-1e9, -1e-6]), 60, 50_000) - slow).max() < 1e-10


def test_a_table_ends_where_the_transient_has_settled():
    assert len(share_left(Transient(), 1, 10**6)) == 0
    assert len(share_left(Transient(time_constant_s=10), 1, 10**6)) == 391
    assert len(share_left(Transient(time_constant_s=1e9), 1, 500)) == 500


@pytest.mark.parametrize(
    ("transient", "unseen"),
    [
        (Transient(), False),
        (Transient(profile=[[0, 0], [1, 3], [6, 1]]), True),
        (Transient(profile=[[0, 0], [1, 3], [61, 3], [62, 1]]), False),
        (Transient(time_constant_s=5), True),
        (Transient(time_constant_s=40), False),
    ],
)
def test_what_a_minute_between_samples_hides(transient, unseen):
    assert goes_unseen(transient, 60) == unseen
