"""Stamps with words or zone letters, and those that cannot be read."""

from datetime import timedelta

import pytest

from loadsched_core import InputError
from tests.readers.sunny_day import DAY, assert_the_day, noted, read, text


@pytest.mark.parametrize(
    "spelling",
    [
        "{t:%d.%m.%Y} kl {t:%H:%M}",
        "{t:%d.%m.%Y} {t:%H} - {end:%H}",
        "{t:%d.%m.%Y};{t:%H}-{end:%H}",
        "{t:%d.%m.%Y} {t:%H}-{end:%H} Uhr",
        "le {t:%d/%m/%Y} de {t:%Hh%M} à {end:%Hh%M}",
        "{t:%d/%m/%Y} a las {t:%H:%M}",
        "{t:%a %b %d %Y %H:%M:%S} GMT+0200 (Central European Summer Time)",
        "{t} Europe/Berlin",
        "{t:%Y-%m-%dT%H:%M}CEST",
        "{t:%m/%d/%Y %I:%M %p} Pacific Daylight Time",
    ],
)
def test_words_in_a_stamp_are_passed_over(spelling):
    head = "Date;" * (";" in spelling) + "Time;PV (kWh)"
    assert_the_day(read(text(head, lambda r: f"{spelling.format(t=r.t, end=r.end)};{r.kwh:.4f}", 60)))


@pytest.mark.parametrize(
    ("head", "spelling"),
    [
        ("Time", "2024-W24-4T{:%H:%M}"),
        ("Time", "day 165 ~ {:%H:%M} local"),
        ("Date,Time", "2024-06-13,~{:%H:%M}~"),
    ],
)
def test_an_unknown_spelling_is_shown_and_a_step_still_reads_the_file(head, spelling):
    content = text(f"{head},PV (kW)", lambda r: f"{spelling.format(r.t)},{r.kw:.3f}", 60)
    with pytest.raises(InputError, match=r'No time was recognised in cells such as ".*00:00.*" in line 2'):
        read(content)
    assert_the_day(read(content, step_s=3600))


def test_a_utc_column_from_midnight_explains_a_first_stamp_of_one_oclock():
    hour = timedelta(hours=1)
    beside = text("local,utc,PV (kWh)", lambda r: f"{r.t},{r.t - hour},{r.kwh}", 60, start=DAY + hour)
    alone = text("local,PV (kWh)", lambda r: f"{r.t},{r.kwh}", 60, start=DAY + hour)
    assert [read(each).understood.stamps for each in (beside, alone)] == ["start", "end"]


@pytest.mark.parametrize(
    ("ahead_h", "advice"), [(12, "+12 h"), (12.3, "+12 h"), (13, "+13 h"), (-10, "-10 h")]
)
def test_the_advised_shift_is_a_zone_where_people_live(ahead_h, advice):
    assert noted(read(text("time,kW", lambda r: f"{r.t - timedelta(hours=ahead_h)},{r.kw}")), advice)
