import copy
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import InputError, Scenario
from loadsched_core.errors import format_path

SMALL = {"loads": [{"name": "Pump", "power_kw": 2}], "generation": {"kw": [0, 3, 1]}}
FULL = {
    "name": "Kühlhaus",
    "loads": [
        {"name": "Pump", "power_kw": 2, "on": {"poles": ["-0.05 ± j0.06"]}, "hours": [["9:00", "5 pm"]]},
        {"power_kw": 1, "on": {"profile": [[0, 0], [1, 3], [6, 1]]}, "off": {"time_constant_s": 40}},
    ],
    "battery": {"capacity_kwh": 3, "power_kw": 2},
    "controller": {"horizon": 4, "weights": {"power": 5}},
    "forecast": {"kind": "series", "series": {"kw": [1, 2], "start": "2026-06-01T06:00+02:00"}},
    "base_demand_kw": {"kw": [0.5, 0.25], "step_s": 600},
    "generation": {"kw": [0, 3, 1], "start": "2026-06-01T06:00+02:00"},
}
SKY = {**SMALL, "generation": {"sky": {"kind": "overcast", "peak_kw": 5}}}


@pytest.mark.parametrize("data", [SMALL, FULL, SKY])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_scenario_reads_back_the_same(data, encoding):
    scenario = Scenario.from_dict(data)
    assert Scenario.from_json(scenario.to_json().encode(encoding)) == scenario


def test_what_a_script_has_at_hand_is_taken_and_reads_back_the_same():
    sky, full = Scenario.from_dict(SKY), Scenario.from_dict(FULL)
    for changes, key, kw in (
        ({"base_demand_kw": sky.generation}, "base_demand_kw", sky.generation.kw),
        ({"generation": full.base_demand_kw}, "generation", (0.5, 0.25)),
        ({"generation": {"kw": [np.int64(1), np.float32(2)]}}, "generation", (1, 2)),
        ({"generation.start": None}, "generation", sky.generation.kw),
    ):
        scenario = sky.with_changes(changes)
        assert getattr(scenario, key).kw == kw
        assert Scenario.from_json(scenario.to_json()) == scenario


def test_the_reference_scenarios_load(shared):
    paths = [path for path in (shared / "scenarios").glob("*.json") if path.stem != "expected"]
    assert paths
    for path in paths:
        written = json.loads(path.read_text())
        assert Scenario.from_json(path.read_bytes()).generation.kw == tuple(written["generation"]["kw"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads[0].power_kw": -1}, 'loads[0].power_kw: Load "Pump": power is -1 kW. Use a number of at'),
        ({"loads[0].power_kw": "2"}, 'power is "2", which is not a number'),
        ({"loads[0].power": 2}, 'unknown key "power". Did you mean "power_kw"?'),
        ({"loads[0].on": {"poles": ["0.1"]}}, "never settles. Give it a negative real part."),
        ({"loads[0].on": {"poles": ["-1+2j"]}}, "lacks its partner. Add -1.0-2.0j."),
        ({"loads[0].on": {"profile": [[0, 0], [5, 0]]}}, "the profile ends at 0. End it at 1"),
        ({"loads[0].deadline": "25:00"}, '"25:00" is not a time of day'),
        ({"loads[0].min_on_s": 600, "controller.horizon": 6}, "Set the horizon to 11 or more, or to auto."),
        ({"loads": [{"power_kw": 1}] * 201}, "There are 201 loads. Give up to 200."),
        ({"loads[3].power_kw": 1}, "There is no loads[3]. Use an index from 0 to 0."),
        ({"battery.soc_start": 50}, "A scenario file gives 50 % as 0.5."),
        ({"battery.soc_min": 0.95}, "Set the reserve below the charge limit."),
        ({"controller.sample_s": 7}, "Set it to 63 s, or change the sample time."),
        ({"forecast.kind": "series"}, "a second series, but none is given"),
        ({"generation.kw": [1, None]}, "generation.kw[1]: The power is empty."),
        ({"generation.start": "noon"}, 'Write it like "2026-06-01T06:00"'),
        ({"generation.step_s": 1}, "less than one decision interval"),
        ({"format_version": 2, "new_key": 1}, "Upgrade loadsched"),
        ({"format_version": "1"}, "Write it without quotes."),
    ],
)
def test_a_fault_is_named_with_its_remedy(changes, message):
    with pytest.raises(InputError) as raised:
        Scenario.from_dict(SMALL | {"controller": {"sample_s": 1, "interval_s": 60}}).with_changes(changes)
    assert message in str(raised.value)


def test_every_fault_is_named_at_once():
    with pytest.raises(InputError) as raised:
        Scenario.from_dict({"loads": [{}], "battery": {"capacity_kwh": -1, "power_kw": 1}})
    paths = [format_path(problem.path) for problem in raised.value.problems]
    assert paths == ["loads[0].power_kw", "battery.capacity_kwh"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"loads": []\n"name": ""}', "line 2, column 1"),
        ('{"name": "a", "name": "b"}', "stands twice"),
        ("[1]", "not a scenario"),
        ("[" * 100_000, "nested too deeply"),
        (b'{"name": "\xfc"}', "not UTF-8"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_broken_json(text, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_json(text)


def test_a_change_touches_its_key_and_nothing_else():
    original = Scenario.from_dict(FULL)
    expected = original.to_dict()
    expected["loads"][1]["off"]["time_constant_s"] = expected["controller"]["weights"]["low"] = 7
    changed = original.with_changes({"loads[1].off.time_constant_s": 7, "controller.weights.low": 7})
    assert changed.to_dict() == expected
    assert original == Scenario.from_dict(FULL)


def test_a_changed_sky_is_drawn_again():
    sky = Scenario.from_dict(SKY)
    doubled = sky.with_changes({"generation.sky.peak_kw": 10})
    assert doubled.generation.kw == pytest.approx([2 * kw for kw in sky.generation.kw], abs=2e-6)


def paths_in(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from paths_in(child, (*path, key))


SAVED = [Scenario.from_dict(data).to_dict() for data in (FULL, SKY)]
PLACES = [(index, path) for index, data in enumerate(SAVED) for path in paths_in(data)]
WORDS = st.sampled_from(["", "auto", "instant", "24:00", "nan", "1e999j", "kw", "sky", "poles", "\ud800"])
JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from([0, 1, -1, 10**400, 5e-324, 1e308]) | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)


@pytest.mark.slow
@settings(max_examples=500)
@given(st.sampled_from(PLACES), JUNK)
def test_any_value_anywhere_is_taken_or_refused(place, value):
    index, (*parents, last) = place
    node = data = copy.deepcopy(SAVED[index])
    for key in parents:
        node = node[key]
    node[last] = value
    try:
        scenario = Scenario.from_json(json.dumps(data))
    except InputError as error:
        assert str(error).encode()
    else:
        assert Scenario.from_json(scenario.to_json().encode()) == scenario
