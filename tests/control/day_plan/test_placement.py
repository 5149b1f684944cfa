import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core.control.day_plan.placement import Job, Supply, place
from loadsched_core.control.day_plan.storage import SlotBattery, raise_floors

SLOTS = 10
NO_BATTERY = SlotBattery(0.0, 0.0, 0.0, 0.0, 1.0, 1.0)


def keeps_the_rules(job, usable, runs):
    spells = [(on, len(list(spell))) for on, spell in itertools.groupby([False, *runs])]
    return (
        job.need <= sum(runs) <= job.allowance
        and not np.any(runs & ~usable)
        and all(length >= (job.min_on if on else job.min_off) for on, length in spells[1:-1])
    )


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_with_no_battery_the_least_shortfall_is_found(seed):
    rng = np.random.default_rng(seed)
    need, min_off, min_on = rng.integers(1, [6, 4, 4]).tolist()
    job = Job(2.0, need, need + min_on, min_off, min_on, on=0, locked=0, start_price=0.0)
    surplus_kw, usable = rng.choice([0.0, 2.0], SLOTS), rng.random(SLOTS) < 0.9
    every = [
        runs for runs in map(np.array, itertools.product([False, True], repeat=SLOTS)) if runs.sum() <= 8
    ]
    shortfalls = [runs @ (2 - surplus_kw) for runs in every if keeps_the_rules(job, usable, runs)]
    runs = place(job, Supply(surplus_kw, np.zeros(SLOTS), NO_BATTERY), usable)
    if shortfalls:
        assert keeps_the_rules(job, usable, runs)
        assert runs @ (2 - surplus_kw) == min(shortfalls)
    else:
        assert np.array_equal(runs, usable)


def test_a_need_takes_the_sun_that_a_full_battery_would_spill():
    """The later sun is as good for the load, but is needed to refill the battery for the night."""
    surplus_kw = np.array([1.0, 1, -3, 2, 1, -3])
    supply = Supply(surplus_kw, np.zeros(6), SlotBattery(3.0, 0.0, 3.0, 5.0, 1.0, 1.0))
    job = Job(1.0, need=2, allowance=2, min_off=1, min_on=1, on=0, locked=0, start_price=0.0)
    assert np.flatnonzero(place(job, supply, np.ones(6, bool))).tolist() == [0, 1]


@pytest.mark.parametrize(("reserve", "slot"), [(0.0, 0), (2.0, 2)])
def test_a_need_waits_for_charge_above_the_reserve(reserve, slot):
    supply = Supply(np.array([0.0, 3, 0]), np.zeros(3), SlotBattery(2.0, reserve, 9.0, 5.0, 1.0, 1.0))
    job = Job(1.0, need=1, allowance=1, min_off=1, min_on=1, on=0, locked=0, start_price=0.0)
    assert np.flatnonzero(place(job, supply, np.array([True, False, True]))).tolist() == [slot]


def test_a_steady_slot_is_preferred_to_one_that_flickers():
    supply = Supply(np.array([2.2, 2.2]), np.array([1.0, 0.0]), NO_BATTERY)
    job = Job(2.0, need=1, allowance=1, min_off=1, min_on=1, on=0, locked=0, start_price=0.0)
    assert place(job, supply, np.ones(2, bool)).tolist() == [False, True]


def test_floors_cover_later_demand_and_count_on_a_share_of_the_charging():
    floors = np.full((1, 5), 0.1)
    raise_floors(
        SlotBattery(0.0, 0.0, 9.0, 5.0, 1.0, 0.5), 10.0, 0.9, 0.5, np.array([-9.0, 4, -1, -2]), floors
    )
    assert floors[0] == pytest.approx([0.9, 0.5, 0.7, 0.5, 0.1])
