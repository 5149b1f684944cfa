from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import InputError
from loadsched_core.scenario import Battery, Controller, Load, Transient
from loadsched_core.scenario.declaration import declarations
from loadsched_core.scenario.typed import from_text, to_text

ABOUTS = declarations(Controller) | declarations(Battery) | declarations(Load)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("power_kw", "1,5", 1.5),
        ("power_kw", " 1 234,5 kW ", 1234.5),
        ("power_kw", "1,234.5", 1234.5),
        ("power_kw", "750W", 0.75),
        ("power_kw", "１２．５", 12.5),
        ("capacity_kwh", "0,5 MWh", 500),
        ("soc_min", "7 %", 0.07),
        ("min_on_s", "5 min", 300),
        ("min_on_s", "1h30min", 5400),
        ("min_on_s", "0:01:30", 90),
        ("horizon", "Auto", "auto"),
        ("priority", "−3", -3),
        ("starts_on", "Ja", True),
        ("hours", "9:00 to 12:00; 22:00–06:00", [["09:00", "12:00"], ["22:00", "06:00"]]),
        ("on", "2 min", {"time_constant_s": 120}),
        ("on", "", "instant"),
    ],
)
def test_what_people_type(key, text, value):
    assert from_text(text, ABOUTS[key]) == value


@pytest.mark.parametrize(
    "text", ["-0.05 ± j0.06", "−0,05 +/- 0,06i", "-0.05+0.06j, -0.05-0.06j", "-0.05+j0.06;-0.05-j0.06"]
)
def test_a_pair_of_poles(text):
    assert Transient(**from_text(text, ABOUTS["on"])).poles == (-0.05 + 0.06j, -0.05 - 0.06j)


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("power_kw", "1,500", "Write 1.5 or 1500"),
        ("power_kw", "1.500 W", "two ways"),
        ("power_kw", "5 kWh", "not in kW"),
        ("power_kw", "1.2.3", "not a number"),
        ("power_kw", "nan", "not a number"),
        ("min_on_s", "1:30", "1 h 30 min"),
        ("min_on_s", "1 h 30", "not a duration"),
        ("starts_on", "maybe", "neither yes nor no"),
        ("hours", "9:00", "span of hours"),
        ("on", "soft", "not a transient"),
    ],
)
def test_what_could_be_misread_is_refused(key, text, cause):
    with pytest.raises(InputError, match=cause):
        from_text(text, ABOUTS[key])


@given(st.sampled_from(["power_kw", "soc_min", "min_on_s"]), st.floats(0, 1e9))
def test_a_number_shown_reads_back_exactly(key, value):
    assert from_text(to_text(value, ABOUTS[key]), ABOUTS[key]) == value


SIZES = st.floats(1e-6, 1e6)
TRANSIENTS = st.one_of(
    st.builds(Transient, time_constant_s=SIZES),
    st.builds(lambda a, b, c: Transient(poles=[complex(-a, b), complex(-a, -b), -c]), SIZES, SIZES, SIZES),
    st.builds(lambda t, v: Transient(profile=[(0, v), (t, 1)]), SIZES, st.floats(-9, 9)),
)


@given(TRANSIENTS)
def test_a_transient_shown_reads_back_exactly(transient):
    assert Transient(**from_text(to_text(transient.model_dump(), ABOUTS["on"]), ABOUTS["on"])) == transient


@settings(max_examples=300)
@given(st.sampled_from(sorted(ABOUTS)), st.text("0159.,:;-+± ejhsmW%'²٣\n", max_size=9))
def test_any_text_is_read_or_refused(key, text):
    with suppress(InputError):
        assert from_text(text, ABOUTS[key]) is not None
