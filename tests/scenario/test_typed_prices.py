import random

import pytest

from loadsched_core import InputError
from loadsched_core.scenario.clock import WEEKDAYS
from loadsched_core.scenario.typed_prices import format_periods, parse_periods


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("jun - sept; mon to fri; 17.00-20.00; € 0,42/kWh", "0.42  17:00–20:00  Mon–Fri  Jun–Sep"),
        ("Off-peak: 11pm–6am 12.5c", "0.125  23:00–06:00"),
        ("12p 11-2pm", "0.12  11:00–14:00"),
        ("9am-5 $0.2", "0.2  09:00–17:00"),
        ("7:30 a.m. to noon and 6pm-midnight 0.3", "0.3  07:30–12:00, 18:00–24:00"),
        ("07:00-9pm 0.3", "0.3  07:00–21:00"),
        ("10:00-14:00 -0.05 Sundays", "-0.05  10:00–14:00  Sun"),
        ("−0,05 22-6", "-0.05  22:00–06:00"),
        ("0.2 Nov-Feb Fri-Mon", "0.2  Fri–Mon  Nov–Feb"),
        ("0.42,17:00-20:00,Sat,Sun", "0.42  17:00–20:00  Sat, Sun"),
        ("Time;Price\n0:00;0,1\n7:00;0,3", "0.1  00:00–07:00\n0.3  07:00–24:00"),
        ("0.3 all other times", "0.3"),
        (
            "From\tTo\tDays\tPrice (€/kWh)\r\n7:00:00 AM\t9:00:00 PM\tWeekdays\t0,31\r\n"
            "21:00\t07:00\t\t-0,02\r\n",
            "0.31  07:00–21:00  Mon–Fri\n-0.02  21:00–07:00",
        ),
    ],
)
def test_a_timetable_is_read_as_it_was_meant(typed, meant):
    assert format_periods(parse_periods(typed)) == meant


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("0.4 9-5", "two ways"),
        ("1,250 17-20", "two ways"),
        ("0.4 17:00-20:00 6-9", "hours, days or months"),
        ("0.4 17:00", "one time of day"),
        ("0.4 17:00-25:00", "not a time of day"),
        ("0.4 17 20", "Both 0.4 and 17"),
        ("17:00-20:00 - 0.4", '"-"'),
        ("17:00-20:00", "no price"),
        ("0.4 except weekends", '"except"'),
        ("0.4 Mon-Jun", '"-"'),
        ("90 €/MWh", "mwh"),
        ("From\tTo\tPrice (ct/kWh)\n07:00\t09:00\t31", "Line 1"),
        ("0.4 Mon 07:00-09:00 Sat 10:00-12:00", "a line of its own"),
        ("0.4 Fri 22:00 to Mon 06:00", "a line of its own"),
        ("0.4 weekdays 22:00-07:00 and weekends", "a line of its own"),
    ],
)
def test_what_could_be_misread_is_refused(typed, words):
    with pytest.raises(InputError) as refusal:
        parse_periods(typed)
    assert words in str(refusal.value)


def test_any_period_comes_back_from_its_text():
    draw = random.Random(1)
    times = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1441, 30)]
    for _ in range(300):
        conditions = {
            "hours": [draw.sample(times, 2) for _ in range(draw.randrange(3))],
            "days": [day for day in WEEKDAYS if draw.random() < 0.4],
            "months": [month for month in range(1, 13) if draw.random() < 0.4],
        }
        price = round(draw.uniform(-1, 1) * 10 ** draw.randrange(5), draw.choice([0, 2, 3, 17]))
        period = {"price": price, **{key: value for key, value in conditions.items() if value}}
        assert parse_periods(format_periods([period])) == [period]
