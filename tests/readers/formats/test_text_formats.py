"""Encodings, separators, numbers and the lines around a table."""

import json

import pytest

from loadsched_core import InputError
from loadsched_core.readers import series_template
from loadsched_core.readers.cells.units import FOREIGN, unit_in
from tests.readers.sunny_day import DAY, DAY_KWH, asked, comma, kwh_of, noted, read, rows, text, workbook

PLAIN = text("Zeit,Leistung Süd (W)", lambda r: f"{r.t},{r.kw * 1000:.1f}")
PAIRS = [(str(r.t), round(r.kw, 4)) for r in rows()]


def grouped(value, thousands, decimal):
    return f"{value:,.1f}".translate(str.maketrans({",": thousands, ".": decimal}))


def watts(head, separator, thousands, decimal):
    return text(head, lambda r: f"{r.t}{separator}{grouped(r.kw * 1000, thousands, decimal)}")


def html(head, line):
    return text(f"<table><tr>{head}", lambda r: f"<tr>{line(r)}", foot="</table>")


SAME_DAY = {
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "cp1251": PLAIN.replace("Zeit,Leistung Süd (W)", "Время,Мощность (Вт)").encode("cp1251"),
    "stray byte": PLAIN.replace("Zeit", "Zeit März").encode().replace("ü".encode(), b"\xfc"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "double spaced": PLAIN.replace("\n", "\n\n"),
    "fenced": f"```csv\n{PLAIN}```\n",
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "empty first column": "," + PLAIN.replace("\n", "\n,"),
    "each line quoted whole": "\n".join(f'"{line}"' for line in PLAIN.splitlines()),
    "title and total": f"Plant,Roof\nExported,2024-07-01 10:00\nSize,5\n\n{PLAIN}Total,120000\nThe end",
    "headings twice": PLAIN.replace("2024-06-13 12:00", "Zeit,Leistung Süd (W)\n2024-06-13 12:00"),
    "daily totals below": PLAIN + "\nDay,Yield (kWh)\n2024-06-12,28\n2024-06-13,30\n",
    "daily totals above": "Day,Yield (kWh)\n" + "".join(f"2024-06-1{n},30\n" for n in range(7)) + PLAIN,
    "words at night": PLAIN.replace(",0.0", ",offline").replace("00:00:00,offline", "00:00:00,0"),
    "German": watts("ZEIT;LEISTUNG [W]", ";", ".", ","),
    "French": watts("Heure;Puissance (W)", ";", "\u202f", ","),
    "Swiss": watts("Zeit|Leistung W", "|", "'", "."),
    "tabs": watts("time\tpower_w", "\t", ",", "."),
    "spaces": watts("time   power (W)", "   ", "", "."),
    "spaces, date and time named": watts("# date time power_w", " ", "", ","),
    "quoted commas": text("time,kW", lambda r: f'{r.t},"{comma(r.kw, 2)}"'),
    "thousands without decimals": text(
        "time;power (W)", lambda r: f"{r.t};{r.kw * 1000:,.0f}".replace(",", "."), 5
    ),
    "exponents": text("time,power (MW)", lambda r: f"{r.t},{r.kw / 1000:.4E}"),
    "row numbers first": text(",time,kw", lambda r: f"{r.epoch // 900 % 96},{r.t},{r.kw}"),
    "unit under the name": text("time,output\n,kW", lambda r: f"{r.t},{r.kw}"),
    "unit on a line above": text("Unit: W\ntime,value", lambda r: f"{r.t},{r.kw * 1000}"),
    "declared separator": ("sep=;\r\n" + PLAIN.replace(",", ";")).encode("utf-16"),
    "declared separator, saved with another": "sep=;\n" + PLAIN,
    "line breaks in quotes": 'Site,"Main Street\n12, Town"\n'
    + text('time,"Power\n(kW)",note', lambda r: f'{r.t},{r.kw},"said ""fine"",\nat 10"'),
    "HTML heading over two columns": html(
        "<th colspan=2>Time<th>Load (kW)<th>PV (kW)",
        lambda r: f"<td>{r.t.date()}<td>{r.t.time()}<td>1<td>{r.kw}",
    ),
    "HTML date down many rows": html(
        "<th>Date<th>Time<th>PV (kW)<th>Load (kW)",
        lambda r: f"<td rowspan=96>{r.t.date()}" * (r.t == DAY) + f"<td>{r.t.time()}<td>{r.kw}<td>1",
    ),
    "Excel XML with a merged heading": '<?xml version="1.0"?><Table><Row><Cell ss:MergeAcross="1">Time</Cell>'
    '<Cell ss:Index="4">PV (kW)</Cell></Row>'
    + text("", lambda r: f"<Row><Cell>{r.t.date()}<Cell>{r.t.time()}<Cell>1<Cell>{r.kw}</Cell></Row>"),
    "times across": "time,"
    + ",".join(t for t, _ in PAIRS)
    + "\nPV (kW),"
    + ",".join(str(kw) for _, kw in PAIRS),
    "JSON records": json.dumps([{"t": t, "pv": {"kw": kw}} for t, kw in PAIRS]),
    "JSON lines": "\n".join(json.dumps({"t": t, "kw": kw}) for t, kw in PAIRS),
    "JSON pairs": json.dumps({"unit": "kW", "data": PAIRS}),
    "JSON rows with headings": json.dumps([["time", "kW"], *PAIRS]),
    "JSON arrays": json.dumps({"time": [t for t, _ in PAIRS], "power_kw": [kw for _, kw in PAIRS]}),
    "JSON keyed by time": "// saved\n" + json.dumps({t: {"pv_kw": kw, "temp": 20} for t, kw in PAIRS}),
}


@pytest.mark.parametrize("name", SAME_DAY)
def test_every_way_of_saving_gives_the_same_day(name):
    reading = read(SAME_DAY[name])
    series = reading.to_series()
    assert kwh_of(series) == pytest.approx(DAY_KWH, rel=1e-3)
    assert series.start.isoformat() == "2024-06-13T00:00:00"
    assert reading.summary()["peak_at"] == "2024-06-13T12:00:00"
    assert reading.stated_unit is not None


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_the_sheet_with_the_series_is_found(engine):
    cells = [["Time", "Power (kW)"], *([r.t, round(r.kw, 3)] for r in rows(60))]
    book = workbook({"About": [["Size", 5], ["Tilt", 30]], "Data": cells}, engine)
    reading = read(book)
    assert reading.understood.sheet == "Data"
    assert kwh_of(reading.to_series()) == pytest.approx(DAY_KWH, rel=1e-3)
    with pytest.raises(InputError, match=r'no sheet "June".*"About" and "Data"'):
        read(book, sheet="June")


def test_sheets_that_are_alike_are_asked_about():
    book = workbook(
        {name: [["Time", "kW"], *([r.t, r.kw * k] for r in rows(60))] for k, name in ((1, "A"), (2, "B"))}
    )
    assert asked(read(book)) == ["sheet"]
    assert kwh_of(read(book, sheet="b").to_series()) == pytest.approx(2 * DAY_KWH)


@pytest.mark.parametrize(
    ("written", "decimal", "peak_kw"),
    [("1,402", "comma", 1.402), ("1,402", "point", 1402), ("1.402", "comma", 1402)],
)
def test_a_mark_that_reads_two_ways_is_asked_about(written, decimal, peak_kw):
    content = f"time;kW\n10:00;0\n11:00;{written}\n12:00;0"
    assert asked(read(content)) == ["decimal"]
    assert max(read(content, decimal=decimal).to_series().kw) == peak_kw


def test_another_column_settles_the_decimal_mark():
    assert read("time;kW;°C\n10:00;0;9,5\n11:00;1.402;10\n12:00;0;11").summary()["peak"] == 1402


@pytest.mark.parametrize(
    "content",
    [
        "1,5\n2,25\n0\n3",
        "kW\n1,5\n2,25\n0,0\n3,0",
        "1.5;2.25;0;3",
        "1.5 2.25 0 3",
        "[1.5, 2.25, 0, 3]",
        "1.5,2.25,0,3\n",
    ],
)
def test_bare_values_need_only_a_step(content):
    assert asked(read(content)) == ["step_s"]
    series = read(content, step_s=300).to_series()
    assert (series.kw, series.step_s, series.start) == ((1.5, 2.25, 0, 3), 300, None)


def test_whole_seconds_and_values_are_not_one_column_of_decimals():
    assert read("0,5\n60,7\n120,6").to_series().kw == (5, 7, 6)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("time,kW\n", "no rows of numbers"),
        ("time,kW\n10:00,1", "fewer than two"),
        ("time,kW\n10:00,1,5\n11:00,2,5", "Line 2 has more cells"),
        ('time,kW\n10:00,1\n11:00,2\n12:00,"3\n13:00,4\n14:00,5\n', "never closed"),
        ('time,kW,sky\n10:00,1,clear\n11:00,2,"\n12:00,3,"\n13:00,4,dull', "quotation mark in line 3"),
        ("{" + ",".join(['"kw": 1'] * 40) + "}", 'key "kw" over 31 times'),
        ("time,kW\n10:00,1\n11:00,1.2.3\n12:00,4x4\n13:00,2", r'"1\.2\.3" in line 3'),
        ("date,kWh\n2024-06-13,30\n2024-06-14,28", "one value a day"),
        ('{"time": [1, 2', "line 1, column 15"),
        ("<html><body>Sign in</body></html>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "neither text"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0broken", "damaged"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(content, cause):
    with pytest.raises(InputError, match=f"^file: .*{cause}"):
        read(content)


def test_one_bad_cell_or_time_is_named_and_skipped():
    reading = read(PLAIN.replace("12:00:00,5000.0", "12:00:00,50x0").replace("13 13:00", "33 13:00"))
    assert noted(reading, '"50x0" in line 50')
    assert noted(reading, "in line 54")
    assert reading.energy_kwh == pytest.approx(DAY_KWH, rel=2e-3)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Power (K W)", "kW"),
        ("POWER_KW", "kW"),
        ("pvKwh", "kWh"),
        ("Energie in kWh", "kWh"),
        ("P/MW", "MW"),
        ("10 kW roof", None),
        ("Size (kWp)", FOREIGN),
        ("Price (€/kWh)", FOREIGN),
        ("Price EUR/MWh", FOREIGN),
        ("G [W m-2]", "W/m2"),
        ("G (W/mÂ²)", "W/m2"),
        ("Yield (kWh/kWp)", "kWh/kWp"),
        ("Output (p.u.)", "PU"),
        ("Watt hours", "Wh"),
        ("Kilowatts", "kW"),
        ("Q (kvar)", FOREIGN),
        ("Energy (kW·h)", "kWh"),
    ],
)
def test_units_in_headings(heading, unit):
    assert unit_in(heading) == unit


def test_the_template_reads_without_a_question():
    assert max(read(series_template()).to_series().kw) == 10


def test_json_keys_that_repeat_when_the_clock_goes_back_are_all_kept():
    members = (
        f'"2024-10-27 0{hour}:00": {kwh}' for hour, kwh in ((0, 2), (1, 1), (2, 7), (2, 3), (3, 1), (4, 2))
    )
    reading = read('{"kWh": {' + ",".join(members) + "}}", "demand")
    assert reading.energy_kwh == pytest.approx(16)


@pytest.mark.parametrize("hole", ["NaN", "Infinity", "-Infinity", "null", "1e999", "9" * 400])
def test_a_json_number_that_is_none_is_missing(hole):
    content = f'{{"time_s": [0, 60, 120, 180], "kw": [1, {hole}, 3, 4]}}'
    assert read(content).to_series().kw == (1, 2, 3, 4)
