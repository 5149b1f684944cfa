"""Days that a meter's file leaves null or blank, and the NEM12 channels that have them."""

from datetime import date

import pytest

from loadsched_core import InputError
from tests.readers.formats.test_meter_standards import nem12
from tests.readers.misreads import demand, hours, kwh_at, sample
from tests.readers.sunny_day import noted


def register(suffix, kwh, flags=None, days=range(1, 31), nmi="4102000000", minutes=30):
    """`kwh` a day. `flags` are the qualities of the days that are not actual."""

    def record(day):
        flag, count = (flags or {}).get(day, "A"), 1440 // minutes
        values = [0 if flag == "N" else kwh / count * (0.5 + slot % 2) for slot in range(count)]
        return f"300,202501{day:02},{','.join(f'{each:.6f}' for each in values)},{flag},,,"

    return "\n".join([f"200,{nmi},E1E2,1,{suffix},N1,M1,kWh,{minutes},", *map(record, days)])


def null(days):
    return dict.fromkeys(days, "N")


def test_null_days_of_one_channel_are_not_zero():
    reading = demand(sample("nem12_one_channel_null.csv"))
    assert reading.energy_kwh == pytest.approx(576, abs=2)
    assert noted(reading, "on 5 days, first on 2025-01-11")


@pytest.mark.parametrize("days", [range(1, 10), range(11, 20), range(22, 31), range(2, 28, 3), range(9, 23)])
@pytest.mark.parametrize("other", [None, "measured", "null"])
def test_null_days_are_filled_wherever_they_lie(days, other):
    second = [register("E2", 6, null(days if other == "null" else []))] if other else []
    content = nem12(register("E1", 12, null(days)), *second)
    reading = demand(content)
    assert reading.energy_kwh == pytest.approx(540 if other else 360)
    assert (reading.days[0], len(reading.days)) == (date(2025, 1, 1), 30)
    assert noted(reading, f"on {len(days)} days, first on 2025-01-{days[0]:02}. That time was filled")
    lost = len(days) * (18 if other == "null" else 12)
    assert demand(content, gaps="zero").energy_kwh == pytest.approx(reading.energy_kwh - lost)


def test_a_null_day_is_filled_from_its_own_weekday():
    sundays = range(5, 31, 7)
    weekdays = register("E1", 12, days=[day for day in range(1, 31) if day not in sundays])
    content = nem12(weekdays, register("E1", 48, null([12]), sundays))
    assert demand(content, first_day="2025-01-12").energy_kwh == pytest.approx(48)


@pytest.mark.parametrize(
    "first",
    [
        register("E1", 12, days=[*range(1, 11), *range(16, 31)]),
        register("E1", 12, {30: "V"}) + "\n400,1,24,A,,\n400,25,48,N,,",
        register("E1", 12, days=range(1, 30)) + "\n300,20250130,N",
    ],
    ids=["days left out", "half a day", "no values"],
)
def test_other_ways_to_miss_values_in_one_channel(first):
    reading = demand(nem12(first, register("E2", 6)))
    assert reading.energy_kwh == pytest.approx(540)
    assert noted(reading, "was filled")


def test_null_days_are_filled_across_a_change_of_step():
    later = register("E1", 12, days=range(6, 31), minutes=10)
    content = nem12(register("E1", 12, null(range(1, 6)), range(1, 6)), later)
    assert demand(content).energy_kwh == pytest.approx(360, rel=1e-4)


def test_no_more_is_made_up_than_was_measured():
    reading = demand(nem12(register("E1", 12, null([*range(1, 21), 25]))))
    assert (reading.energy_kwh, reading.days[0]) == (pytest.approx(120), date(2025, 1, 21))
    assert noted(reading, "too little was measured")


def test_a_channel_of_nulls_is_named_and_a_file_of_them_refused():
    empty = register("E2", 6, null(range(1, 31)))
    assert noted(demand(nem12(register("E1", 12), empty)), "All values of E2 are null")
    with pytest.raises(InputError, match="Ask for days that were measured"):
        demand(nem12(empty))


def test_a_channel_of_energy_in_an_unknown_unit_is_not_dropped():
    with pytest.raises(InputError, match=r"line 33 .* The unit of"):
        demand(nem12(register("E1", 12), register("E2", 6).replace("kWh", "units")))


def test_nem12_under_a_title_and_with_points_in_its_whole_numbers():
    content = nem12(register("E1", 12)).replace("\n300,", "\n300.0,").replace("kWh,30", "kWh,30.0")
    assert demand(f"My meter data\n\n{content}").energy_kwh == pytest.approx(360)


def test_a_channel_that_begins_later_is_named():
    reading = demand(nem12(register("E1", 12), register("E2", 6, days=range(21, 31))))
    assert reading.energy_kwh == pytest.approx(420)
    assert noted(reading, "E2 of 4102000000 runs only from 2025-01-21")


def test_estimated_and_substituted_days_are_used_with_a_note():
    content = nem12(
        register("E1", 12, {4: "E52", 9: "S14", 10: "F17", 30: "V"}), "400,1,40,A,,\n400,41,48,S53,,"
    )
    reading = demand(content)
    assert reading.energy_kwh == pytest.approx(360)
    assert noted(reading, "On 4 days, first on 2025-01-04, values of E1 are marked as estimated")
    assert not noted(demand(nem12(register("E1", 12))), "estimated")


@pytest.mark.parametrize(
    ("nmi", "zone"), [("8021000001", "+08:00"), ("8001000001", "+08:00"), ("8000000001", "+10:00")]
)
def test_western_australia_keeps_its_own_time(nmi, zone):
    assert demand(nem12(register("E1", 12, nmi=nmi))).summary()["first"].endswith(zone)


def is_out(moment):
    return date(2024, 6, 20) <= moment.date() <= date(2024, 6, 28)


def test_blank_days_in_a_table_are_a_gap_and_no_zeros():
    lines = (f"{each},{'' if is_out(each) else kwh_at(each)}" for each in hours(720))
    assert demand("\n".join(["Start,Usage (kWh)", *lines])).energy_kwh == pytest.approx(540)


def test_blank_days_in_one_column_of_a_sum_are_filled():
    lines = (f"{each},{'' if is_out(each) else kwh_at(each)},{kwh_at(each) / 2}" for each in hours(720))
    reading = demand("\n".join(["Start,E1 (kWh),E2 (kWh)", *lines]))
    assert reading.energy_kwh == pytest.approx(810)
    assert noted(reading, '"E1 (kWh)" has a gap')


def test_a_register_that_rests_at_weekends_has_no_gap():
    def line(moment):
        is_peak = moment.weekday() < 5 and 7 <= moment.hour < 23
        return f"{moment},{kwh_at(moment)}," if is_peak else f"{moment},,{kwh_at(moment)}"

    reading = demand("\n".join(["Start,Usage peak (kWh),Usage off-peak (kWh)", *map(line, hours(720))]))
    assert reading.energy_kwh == pytest.approx(540)
