"""What xlsx, xls and ods store differently from what they show."""

import io
import re
from datetime import timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from loadsched_core import InputError
from loadsched_core.readers import read_loads
from tests.readers.sunny_day import DAY, asked, assert_the_day, noted, read, repacked, rows, workbook

HOURS = [["Time", "kW"], *([r.t, r.kw] for r in rows(60))]
LOAD_HEADINGS = ["Name", "Power (kW)", "Minimum on time"]


def xlsx(cells, first_format=None, epoch=WINDOWS_EPOCH, hidden=None, merged=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.epoch, sheet = epoch, book.active
    for row in cells:
        sheet.append(row)
    for cell in sheet["A"][1:] if first_format else ():
        cell.number_format = first_format
    for span in merged:
        sheet.merge_cells(span)
    if hidden:
        other = book.create_sheet("Old", 0)
        book.active, other.sheet_state = sheet, "hidden"
        for row in hidden:
            other.append(row)
    book.save(output)
    return output.getvalue()


def xls_1904(cells):
    book, output = xlwt.Workbook(), io.BytesIO()
    book.dates_1904, sheet = True, book.add_sheet("a")
    for number, (stamp, value) in enumerate(cells):
        sheet.write(number, 0, stamp, xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm"))
        sheet.write(number, 1, value)
    book.save(output)
    return output.getvalue()


def ods(rows_xml):
    def replaced(xml):
        return re.sub(rb"(?s)<table:table-row>.*</table:table-row>", rows_xml.encode(), xml)

    return repacked(workbook({"a": [[1]]}, "odf"), "content.xml", replaced)


def ods_row(*cells, times=1):
    written = "".join(f"<table:table-cell {cell}/>" for cell in cells)
    return f'<table:table-row table:number-rows-repeated="{times}">{written}</table:table-row>'


def ods_number(value):
    return f'office:value-type="float" office:value="{value}"'


@pytest.mark.parametrize("write", [lambda cells: xlsx(cells, epoch=MAC_EPOCH), xls_1904])
def test_dates_that_count_from_1904(write):
    assert read(write(HOURS)).to_series().start == DAY


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("shown_as", ["h:mm", "[h]:mm"])
def test_a_time_of_24_00_ends_the_day(shown_as, epoch):
    cells = [["Time", "Date", "kWh"], *([round((r.t.hour + 1) / 24, 7), DAY, r.kwh] for r in rows(60))]
    reading = read(xlsx(cells, shown_as, epoch))
    assert_the_day(reading)
    assert (reading.summary()["last"], reading.summary()["step_s"]) == ("2024-06-14T00:00:00", 3600)


def test_a_time_of_24_00_in_ods():
    lines = (
        ods_row(f'office:value-type="time" office:time-value="PT{r.t.hour + 1:02}H00M00S"', ods_number(r.kwh))
        for r in rows(60)
    )
    reading = read(ods("".join(lines)), unit="kWh")
    assert_the_day(reading)
    assert reading.summary()["samples"] == 24


def test_durations_keep_their_fractions_of_a_second():
    cells = [["Time", "kW"], *([timedelta(seconds=n / 2), n] for n in range(5))]
    series = read(xlsx(cells)).to_series()
    assert (series.step_s, series.kw) == (0.5, (0, 1, 2, 3, 4))


def test_ods_rows_repeat_and_empty_ones_to_the_sheets_edge_do_not_count():
    padding = ods_row('table:number-columns-repeated="16384"', times=1_048_000)
    book = ods(ods_row(ods_number(2), times=3) + ods_row(ods_number(1)) + padding)
    assert read(book, step_s=60).to_series().kw == (2, 2, 2, 1)


@pytest.mark.parametrize("declared", [b"A1", b"A1:XFD1048576"])
def test_the_size_that_a_sheet_declares_is_not_believed(declared):
    def redeclared(xml):
        assert b'ref="A1:B25"' in xml
        return xml.replace(b"A1:B25", declared)

    assert_the_day(read(repacked(xlsx(HOURS), "xl/worksheets/sheet1.xml", redeclared)))


def test_a_row_is_named_as_the_spreadsheet_numbers_it():
    cells = [[], [], *([None, None, *row] for row in HOURS)]
    cells[14][3] = "5x5"
    assert noted(read(xlsx(cells)), '"5x5" in row 15')


def test_a_share_shown_as_a_percentage_is_not_a_hundredth_of_it():
    book = xlsx([["Output (%)", "Time"], *([r.kw / 5, r.t] for r in rows(60))], "0%")
    assert asked(read(book, plant_kw=5)) == ["unit"]
    assert_the_day(read(book, plant_kw=5, unit="PU"))


def test_a_hidden_sheet_is_read_only_if_chosen_or_alone_of_use():
    old = [["Time", "PV power (kW)"], *([r.t, 2 * r.kw] for r in rows(60))]
    assert_the_day(read(xlsx(HOURS, hidden=old)))
    assert read(xlsx(HOURS, hidden=old), sheet="Old").summary()["peak"] == 10
    assert_the_day(read(xlsx([["Size", 5]], hidden=HOURS)))
    book = xlsx([LOAD_HEADINGS[:2], ["Pump", 2]], hidden=[LOAD_HEADINGS, ["Fan", 1, 60]])
    assert read_loads(book, "loads").rows == [{"name": "Pump", "power_kw": "2"}]


def test_a_merged_setting_holds_for_each_of_its_loads():
    table = [LOAD_HEADINGS, ["Pump", 2, "5 min"], ["Fan", 1], ["Mill", 3]]
    book = xlsx([[], *([None, *row] for row in table)], merged=["D3:D4"])
    assert [row["min_on_s"] for row in read_loads(book, "loads").rows] == ["5 min", "5 min", ""]


def test_formulas_without_results_are_named_as_the_cause():
    with pytest.raises(InputError, match="no saved result"):
        read(xlsx([["Time", "kW"], *([r.t, f"={r.kw}"] for r in rows(60))]))
    book = xlsx([LOAD_HEADINGS, ["Pump", 2, "=5*60"]])
    assert "no saved result" in read_loads(book, "loads").notes[0]
    saved = repacked(
        book, "xl/worksheets/sheet1.xml", lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>300</v>", xml)
    )
    loads = read_loads(saved, "loads")
    assert (loads.rows[0]["min_on_s"], "no saved result" in " ".join(loads.notes)) == ("300 s", False)


def with_ods_error(data):
    """As LibreOffice writes it: an empty string, with the error only in the displayed text."""

    def marked(xml):
        assert b'office:string-value="#DIV/0!"' in xml
        return xml.replace(b'string-value="#DIV/0!"', b'string-value="" calcext:value-type="error"')

    return repacked(data, "content.xml", marked)


@pytest.mark.parametrize(
    ("engine", "error"), [("openpyxl", "#DIV/0!"), ("openpyxl", "#N/A"), ("odf", "#DIV/0!")]
)
def test_a_failed_formula_in_a_load_table_is_not_an_empty_setting(engine, error):
    data = workbook({"Loads": [LOAD_HEADINGS, ["Pump", 2, error]]}, engine)
    loads = read_loads(with_ods_error(data) if engine == "odf" else data, "loads")
    assert loads.rows == [{"name": "Pump", "power_kw": "2", "min_on_s": error}]
