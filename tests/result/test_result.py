import dataclasses
import io
import json

import numpy as np
import pytest

from loadsched_core import InputError, Result, simulate
from loadsched_core.presets import preset
from loadsched_core.result.limits import Violation
from tests.random_scenarios import scenario_with


@pytest.fixture(scope="module")
def paper():
    return simulate(preset("paper_soc100"))


def scheduled(on, **keys):
    """The result of running one 2 kW load in these minutes."""
    scenario = scenario_with(**{"generation": {"kw": [1] * (len(on) + 1)}} | keys)
    zeros = np.zeros(len(on))
    return Result(scenario, np.c_[on], np.c_[zeros - 1], zeros, zeros, zeros == 0)


def resaved(data, **changes):
    with np.load(io.BytesIO(data)) as archive:
        np.savez(saved := io.BytesIO(), **(dict(archive) | changes))
    return saved.getvalue()


def test_the_summary_is_taken_over_the_frame(paper):
    frame, summary = paper.to_frame(), json.loads(json.dumps(paper.summary(), allow_nan=False))
    assert list(frame) == [
        *["time_s", "generation_kw", "load_kw", "battery_kw", "soc", "spilled_kw", "shortfall_kw"],
        *["on_1", "on_2", "on_3", "power_1_kw", "power_2_kw", "power_3_kw"],
    ]
    assert frame.time_s.tolist() == list(range(1, 14_401))
    assert summary["rms_error_kw"] == pytest.approx(
        ((frame.generation_kw - frame.load_kw) ** 2).mean() ** 0.5
    )
    assert summary["generation_kwh"] == pytest.approx(frame.generation_kw.sum() / 3600)
    assert summary["starts"] == [(frame[f"on_{number}"].diff() == 1).sum() for number in (1, 2, 3)]


def test_spill_and_shortfall_without_a_battery():
    summary = scheduled([1, 0, 0, 1]).summary()
    assert (summary["spilled_kwh"], summary["shortfall_kwh"]) == pytest.approx((2 / 60, 2 / 60))
    assert (summary["solar_used_share"], summary["starts"]) == (0.5, [2])
    (shortfall,) = summary["violations"]
    assert (shortfall["kind"], shortfall["spells"], shortfall["duration_s"]) == ("shortfall", 2, 120)
    assert summary["notes"] == [
        "33 Wh of demand (50 %) is not covered. Shortfall reaches 1 kW at 0:00 (2 min in 2 spells)."
    ]


def test_each_passed_limit_says_when_and_by_how_much():
    battery = {"model": "ideal", "capacity_kwh": 1 / 60, "power_kw": 0.5}  # a minute moves the SOC by 1
    found = {each.kind: each for each in scheduled([0, 1, 1, 0], battery=battery).violations}
    assert {kind: each.spans_s.tolist() for kind, each in found.items()} == {
        "power": [[0, 240]],
        "soc_high": [[24, 95]],
        "soc_low": [[144, 215]],
        "soc_empty": [[150, 209]],
    }
    assert (found["soc_high"].worst, found["soc_high"].worst_at_s) == pytest.approx((1.5, 60))
    assert (found["soc_low"].worst, found["soc_low"].limit) == pytest.approx((-0.5, 0.1))


def test_spilling_at_the_charge_limit_is_no_fault():
    result = scheduled([0] * 5, battery={"capacity_kwh": 0.01, "power_kw": 5})
    assert result.spilled_kw[-1] == 1
    assert result.violations == ()


def test_notes_name_rounded_times_and_unseen_transients():
    load = {"name": "Pump", "power_kw": 2, "min_on_s": 70, "min_off_s": 60, "on": {"time_constant_s": 0.1}}
    rounded, unseen = scheduled([1, 1], loads=[load]).notes
    assert rounded.startswith('Load "Pump": the minimum on time of 70 s was rounded up to 120 s')
    assert unseen.startswith('Load "Pump": the on transient is over within one sample of 1 s')


def test_unproven_decisions_are_owned_up_to():
    result = dataclasses.replace(scheduled([0, 0]), cost=[1, 4], lower_bound=[1, 3], proven=[True, False])
    summary = result.summary()
    assert [summary[key] for key in ("proven_optimal_share", "largest_gap", "largest_gap_share")] == [
        0.5,
        1,
        0.25,
    ]
    assert "1 of 2 decisions" in result.notes[0]


def test_a_result_cannot_be_altered(paper):
    with pytest.raises(dataclasses.FrozenInstanceError):
        paper.cost = None
    for name in ("on", "cost", "soc", "load_kw", "load_power_kw"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(paper, name)[0] = 0


def test_a_saved_result_comes_back_whole(paper):
    data = paper.to_bytes()
    again = Result.from_bytes(data)
    assert again.scenario == paper.scenario
    assert again.summary() == paper.summary()
    assert again.to_frame().equals(paper.to_frame())
    assert len(data) < 10_000


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[:-40],
        lambda data: data[:400] + bytes(50) + data[450:],
        lambda data: resaved(data, on=np.zeros((2, 2))),
        lambda data: resaved(data, cost=np.array([{}])),
    ],
)
def test_a_damaged_result_is_refused(paper, spoil):
    with pytest.raises(InputError, match="damaged"):
        Result.from_bytes(spoil(paper.to_bytes()))


def test_a_newer_format_is_named(paper):
    with pytest.raises(InputError, match="format version 4"):
        Result.from_bytes(resaved(paper.to_bytes(), format_version=4))


@pytest.mark.parametrize(
    ("kind", "limit", "worst", "words"),
    [
        ("power", 10, 10.0003, "its 10 kW limit for 1 h. Battery power reaches 10.0003 kW"),
        ("soc_high", 0.9, 0.9002, "above 90 % for 1 h. The charge reaches 90.02 %"),
        ("shortfall", 0, 59_400, "Shortfall reaches 59,400 kW"),
    ],
)
def test_a_passed_limit_reads_differently_from_what_passed_it(kind, limit, worst, words):
    assert words in str(Violation(kind, limit, worst, 60, np.array([[0.0, 3600]]), scheduled([1]).scenario))
