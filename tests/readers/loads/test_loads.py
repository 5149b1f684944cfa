import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import InputError
from loadsched_core.formatting import original_cell, safe_cell
from loadsched_core.readers import loads_csv, read_loads, read_pasted_loads
from loadsched_core.readers.loads.headings import key_of
from loadsched_core.scenario import Load, typed
from loadsched_core.scenario.declaration import declarations
from tests.readers.sunny_day import workbook

ABOUTS = declarations(Load)
EXPECTED = [Load(name="Pump", power_kw=1.5, min_on_s=300), Load(name="Kühler", power_kw=0.75, min_on_s=90)]


def loads_of(rows):
    return [
        Load(**{key: typed.from_text(text, ABOUTS[key]) for key, text in row.items() if text}) for row in rows
    ]


def imported(content):
    return read_loads(content.encode() if isinstance(content, str) else content, "loads")


@pytest.mark.parametrize(
    "content",
    [
        "name,power_kw,min_on_s\nPump,1.5,300\nKühler,0.75,90",
        "Name;Leistung [W];Mindestlaufzeit [min]\r\nPump;1.500;5\r\nKühler;750;1,5\r\n".encode("cp1252"),
        "NOM\tPUISSANCE (KW)\tDURÉE MIN. DE MARCHE (S)\nPump\t1,5\t300\nKühler\t0,75\t90".encode("utf-16"),
        "Potencia (K W);Tiempo mínimo de encendido;Nombre\n1,500;5 min;Pump\n0,75;0:01:30;Kühler",
        "Site loads\n\nDevice,Rating,Min run time\n,W,min\nPump,1500,5\n,,\nKühler,750,1.5\nTotal,2250,",
        "What,kW,Min on\nPump,1500 W,５ min\nKu\u0308hler,.75,90\n",
        "Pump;1,5;;;5 min\nKühler;0,75;;;90",
        '[{"name": "Pump", "power_kw": 1.5, "min_on_s": 300},'
        '{"name": "Kühler", "power_kw": 0.75, "min_on_s": 90}]',
        lambda: workbook(
            {
                "Notes": [["Hello"]],
                "Loads": [["Load", "Power (W)", "Min on (min)"], ["Pump", 1500, 5], ["Kühler", 750, 1.5]],
            }
        ),
    ],
)
def test_tables_as_people_write_them(content):
    assert loads_of(imported(content() if callable(content) else content).rows) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        *((about.label, key) for key, about in ABOUTS.items()),
        ("Min. off time (min)", "min_off_s"),
        ("Mindestpause", "min_off_s"),
        ("tau_off", "off"),
        ("On poles", "on"),
        ("Max starts/day", "max_starts_per_day"),
        ("Daily run time (h)", "daily_min_s"),
        ("Load (kW)", "power_kw"),
        ("Power factor", None),
        ("Energy (kWh)", None),
        ("Cost", None),
    ],
)
def test_headings(heading, key):
    assert (key_of(heading) or [None])[0] == key


def test_what_was_converted_assumed_or_left_out_is_said():
    table = imported("Name,Power,Min on,Colour,Qty\nPump,1500,300,red,2")
    assert [row["name"] for row in table.rows] == ["Pump 1", "Pump 2"]
    for words in ('"Colour"', "not W", "read as seconds"):
        assert words in " ".join(table.notes)


@pytest.mark.parametrize(
    "content", ["Name;Power (W)\nPump;1,500", "Name,Power (kVA)\nPump,2", "Name,kW\nPump,lots"]
)
def test_a_doubtful_cell_comes_through_to_be_marked(content):
    rows = imported(content).rows
    with pytest.raises(InputError):
        loads_of(rows)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Name;Power (W)\nPump;1.500", "two ways"),
        ("Name,Power (kW)\nPump,1,5", "more cells"),
        ("Name,Power (kW)\n", "0 loads"),
        ("Name,kW\n" + "Pump,1\n" * 201, "201 loads"),
        ("time,value\n10:00,1\n11:00,2", "No column of the loads' power"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        imported(content)


def test_pasted_blocks_go_by_place_unless_they_have_headings():
    assert read_pasted_loads("1,5\t40 s\r\n\t-0.05 ± j0.06\r\n", "power_kw").rows == [
        {"power_kw": "1,5", "on": "40 s"},
        {"power_kw": "", "on": "-0.05 ± j0.06"},
    ]
    assert read_pasted_loads("1,5\n\n2", "power_kw").rows == [
        {"power_kw": "1,5"},
        {"power_kw": ""},
        {"power_kw": "2"},
    ]
    assert read_pasted_loads("W\tName\n750\tFan", "min_on_s").rows == [{"name": "Fan", "power_kw": "0.75"}]
    assert read_pasted_loads("Pump, 5\nFan, 2").rows[1] == {"name": "Fan", "power_kw": "2"}
    beyond = read_pasted_loads("Fan\t2\tred", "name", ["name", "power_kw"])
    assert "column 3" in beyond.notes[0]


@pytest.mark.parametrize(
    "text",
    ["Load 1\nLoad 2", "Power washer\t2 kW\t40 s\nDevice\t1 kW\t5 s", "Load\t\tinstant\nFan\t\tinstant"],
)
def test_a_pasted_first_load_is_not_taken_for_headings(text):
    assert len(read_pasted_loads(text).rows) == 2


NAMES = st.one_of(
    st.sampled_from(["=1+1", "-A", "@x", "'=q", "+1", "1.5", 'a "b", c; d', "Total", "Name"]),
    st.text(st.characters(categories=["Lu", "Ll", "Nd", "Po"], max_codepoint=0x24F), min_size=1, max_size=8),
)
ROWS = st.fixed_dictionaries(
    {
        "name": NAMES,
        "power_kw": st.sampled_from(["1.234", "1,5", "60", "750 W"]),
        "on": st.sampled_from(["instant", "-0.05 ± j0.06; -0.1", "0:0; 1:3; 6:1", "40 s", "-0.01"]),
        "min_on_s": st.sampled_from(["", "90", "5 min"]),
        "hours": st.sampled_from(["", "09:00–12:00, 22:00–06:00"]),
        "priority": st.sampled_from(["0", "-3"]),
    }
)


@settings(max_examples=80)
@given(st.lists(ROWS, min_size=1, max_size=4))
def test_an_export_is_inert_and_reads_back_the_same(rows):
    exported = loads_csv(rows)
    assert loads_of(imported(exported).rows) == loads_of(rows)
    for cell in (cell for line in csv.reader(io.StringIO(exported)) for cell in line):
        assert not cell.startswith(("=", "+", "@", "-")) or cell[1:].replace(".", "").isdigit()


@given(st.text("'\"=-+@ ;\t\n\x001a", max_size=6))
def test_a_safe_cell_can_be_undone(text):
    assert original_cell(safe_cell(text)) == text


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", ["a;=1+1", "a\t@b", "a\n+1", 'a;"=1', "a; -b", "＝1", "\0=1", "a,=1"])
def test_no_formula_appears_whichever_separator_a_spreadsheet_expects(name, separator):
    exported = loads_csv([{"name": "Pump", "power_kw": "1", "on": name}])
    cells = [cell for line in csv.reader(io.StringIO(exported), delimiter=separator) for cell in line]
    assert not any(cell.lstrip(' "').startswith((*"=+-@＝\0",)) for cell in cells)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "水泵 空调 洗衣机 电机"),
        ("cp949", "에어컨 식기세척기"),
        ("cp932", "ポンプ 給湯器"),
        ("cp1251", "Бойлер Печь"),
        ("cp1253", "Αντλία"),
    ],
)
def test_one_short_name_is_enough_to_tell_its_code_page(encoding, names):
    for name in names.split():
        assert read_loads(f"Name,Power (kW)\n{name},2".encode(encoding), "a").rows[0]["name"] == name
