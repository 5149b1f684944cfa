"""Damages small files at random. For a longer run: python -m tests.readers.fuzz SEED COUNT."""

import json
import random
import re
import sys
import warnings
from contextlib import suppress

from loadsched_core import InputError
from loadsched_core.readers import ReadOptions, read_loads, read_pasted_loads, read_series
from tests.readers.formats.test_meter_standards import channel, feed, meter, nem12
from tests.readers.prices.test_prices import market_document
from tests.readers.sunny_day import comma, rows, text, workbook

PIECES = [
    *"\n\n,,;;\t \"'.-+:/0019e{}[]()#=\0é²٣",
    "",
    "",
    "NaN",
    "1e308",
    "-9999",
    "9" * 25,
    "1e-320",
    "24:00",
    "Z",
    "+99:99",
    "PM",
    "kWh",
    "W/m2",
    "%",
    "time",
    "Total",
    "2024-10-27 02:00",
    "0001-01-01",
    "1,234",
    "\\ud800",
    "null",
]
OPTIONS = {
    "column": ["2", "2+3"],
    "unit": ["kW", "kWh", "W/m2"],
    "energy": ["counter", "interval"],
    "plant_kw": [5],
    "peak_kw": [9],
    "stamps": ["instant", "start", "end", "hold"],
    "step_s": [0.001, 60, 86400],
    "time_column": ["1", "2", "none"],
    "date_order": ["dmy", "mdy", "ymd"],
    "decimal": ["point", "comma"],
    "sign": ["flip"],
    "shift_h": [-24, 5.5],
    "first_day": ["2024-06-13"],
    "last_day": ["2024-06-14"],
    "gaps": ["zero"],
    "tilt": [30],
}


def originals():
    texts = [
        text("time,PV (kW),E (kWh)", lambda r: f"{r.t}+02:00,{r.kw:.1f},{r.meter:.1f}", 180),
        text(
            "Titel\nDatum;Zeit;Ertrag\n;;kWh",
            lambda r: f"{r.t:%d.%m.%y;%H:%M} - {r.end:%H:%M};{comma(r.kwh)}",
            240,
        ),
        text("Year,Month,Day,Hour,Minute,GHI", lambda r: f"2024,6,13,{r.t.hour},0,{r.kw * 200:.0f}", 240),
        text("", lambda r: f"2024 6 13 {r.t.hour} {r.kw:.1f} 0", 240),
        text("entity_id,state,last_changed", lambda r: f"s.pv,{r.kw:.1f},{r.t}Z\ns.b,1,{r.t}Z", 360),
        text("entity_id,state,last_changed", lambda r: f"s.pv_kwh,{r.meter:.1f},{r.t}Z", 180),
        text(
            "LOCATION,Town\nDATA PERIODS,1,1",
            lambda r: f"1999,6,13,{r.t.hour + 1}" + ",0" * 9 + f",{r.kw:.0f}" * 3,
            240,
        ),
        text("time,PV,,Load\n,kW,Power (W),Power (W)", lambda r: f"{r.t},{r.kw:.1f},1,2", 360),
        text("", lambda r: f"{r.epoch}\t{r.kw:.1f}", 240),
        text("t_s,kW", lambda r: f"{r.epoch % 86400},{r.kw:.1f}", 360),
        "1\n2,5\n3",
        text(
            "Lat: 50\nLon: 8\ntime,GHI (W/m2),DNI (W/m2),Temp",
            lambda r: f"{r.t},{r.kw * 99:.0f},9,{r.t.hour}",
            240,
        ),
        text("time,Area,EUR/MWh", lambda r: f"{r.t},A,{r.t.hour}\n{r.t},B,-1", 480, 2)
        + "2024-06-16 08:00,A,3",
        text("time,Import T1 kWh,Import T2 kWh,Export kWh", lambda r: f"{r.t},{r.kwh:.0f},0,{r.t.hour}", 360),
        "\n".join(
            text(f"Period,{flow} (kWh)", lambda r: f"{r.t},{r.t.hour}", 480)
            for flow in ("Delivered", "Received")
        ),
        json.dumps(
            [{"day": f"2024-06-1{n}", "at": [{"t": "10:00", "W": n}, {"t": "11:00", "W": 1}]} for n in (3, 4)]
        ),
        nem12(channel("E1", 1, 240), "400,1,2,N,,", channel("B1", 1, 480)),
        feed(meter(1, 1000, 1_718_251_200, 3, uom=72)),
        market_document((10, 13, 60, [(1, 80), (2, -5)])),
        "day;" + ";".join(f"{r.t:%H:%M}" for r in rows(180)) + "\n13 Jun 2024;0;0;1;2;3;2;0;0",
        json.dumps({"unit": "W", "values": [{"t": str(r.t), "v": round(r.kw)} for r in rows(360)]}),
        json.dumps({"a": {"kw": {str(r.t): round(r.kw) for r in rows(360)}}, "time": [0, 60], "kw": [1, 2]}),
        "<table><tr><td rowspan=2>a<td>10:00<td>1</td></tr><tr><td>11:00<td colspan=2>2</td></tr></table>",
        'Name,Power (W),On,Min on (min),Qty\nPump,1500,"0:0; 1:3; 6:1",5,2\n'
        "Fan,750,-0.05 ± j0.06,1.5,1\nTotal,2250",
    ]
    return [each.encode() for each in texts] + [
        workbook({"a": [["time", "kW"], *([r.t, r.kw] for r in rows(360))]})
    ]


def mutations(seed, count):
    draw, files = random.Random(seed), originals()
    for _ in range(count):
        parts = re.findall(rb"\w+|\W", draw.choice(files))
        for _ in range(draw.choice([0, 1, 1, 2, 4, 8])):
            start = draw.randrange(len(parts) + 1)
            piece = draw.choice([*parts[:40], *(each.encode() for each in PIECES)])
            parts[start : start + draw.choice([0, 1, 1, 1, 3, 40])] = [piece]
        options = {key: draw.choice(values) for key, values in OPTIONS.items() if draw.random() < 0.12}
        yield b"".join(parts), ReadOptions.from_dict(options)


def exercise(data, options):
    """Whether the file could be described. Anything but an InputError is a crash."""
    with suppress(InputError):
        read_loads(data, "file")
    with suppress(InputError):
        read_pasted_loads(data.decode(errors="replace"))
    return _describes(data, options, ("generation", "demand", "price")[len(data) % 3])


def _describes(data, options, purpose):
    try:
        reading = read_series(data, "file", options, purpose)
    except InputError:
        return False
    json.dumps([reading.summary(), reading.facts(), reading.preview().values.tolist()], allow_nan=False)
    ReadOptions.from_dict(reading.understood.to_dict())
    with suppress(InputError):
        reading.to_series_dict()
    return True


if __name__ == "__main__":
    warnings.simplefilter("error")
    readable = sum(exercise(*case) for case in mutations(int(sys.argv[1]), int(sys.argv[2])))
    print(f"No crash; {readable} of {sys.argv[2]} files could be described.")
