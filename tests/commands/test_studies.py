import html
import json

import pandas as pd
import pytest

from loadsched_core.cli import main
from loadsched_core.studies import best_split, compare_controllers, forecast_spread, size_battery, sweep
from tests.studies.sites import SMALL, TARIFF_HOME, base_demand_only


@pytest.fixture
def loadsched(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.json").write_text(SMALL.to_json())
    (tmp_path / "big.json").write_text(SMALL.with_changes({"battery.capacity_kwh": 2}).to_json())
    (tmp_path / "broken.json").write_text('{"loads": []}')
    return lambda command: (main(command.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("compare site.json", lambda: compare_controllers(SMALL)),
        ("compare site.json --forecast-error 40% --seeds 3", lambda: forecast_spread(SMALL, 0.4, 3)),
        (
            "sweep site.json --vary battery.soc_start=0:90%:3 --vary loads[0].min_on_s=60,5min",
            lambda: sweep(SMALL, {"battery.soc_start": [0, 0.45, 0.9], "loads[0].min_on_s": [60, 300]}),
        ),
        ("split site.json --loads 2 --like Fan", lambda: best_split(SMALL, 2, "Fan")),
        (
            "size site.json site.json --capacity 100Wh:0.5:2 --power 1,2 --max-spill 9%",
            lambda: size_battery([SMALL, SMALL], [0.1, 0.5], [1, 2], max_spilled_share=0.09),
        ),
    ],
)
def test_every_output_is_the_python_calls_result(loadsched, command, call, tmp_path):
    status, out, err = loadsched(f"{command} --json --csv out.csv --report out.html")
    outcome, frame = json.loads(out), call().to_frame()
    assert (status, err) == (0, "") and outcome["rows"] == frame.to_dict("records")
    written = pd.read_csv("out.csv", keep_default_na=False, converters={"sizes_kw": json.loads})
    pd.testing.assert_frame_equal(written, frame, check_dtype=False)
    assert outcome["verdict"] in html.unescape((tmp_path / "out.html").read_text("utf-8"))
    assert " ".join(loadsched(command)[1].split()).startswith(" ".join(outcome["verdict"].split()))


def test_scenarios_of_one_name_go_by_their_files(loadsched):
    lines = [line.split() for line in loadsched("compare site.json big.json")[1].splitlines()]
    assert ["site", "big"] in lines and ["Capacity", "0.2", "kWh", "2", "kWh"] in lines


def test_sizing_over_several_generation_files(loadsched, tmp_path):
    (tmp_path / "night.json").write_text(base_demand_only([0]).to_json())
    for name, values in (("sunny", [0, 0, 4, 4, 0]), ("dull", [0, 0, 1, 0, 0])):
        rows = (f"2026-06-01T{10 + hour}:00,{kw}" for hour, kw in enumerate(values))
        (tmp_path / f"{name}.csv").write_text("\n".join(["time,power (kW)", *rows]))
    flags = "--stamps instant --capacity 4:7:4 --power 3,4 --max-shortfall 0 --max-spill 100% --json"
    outcome = json.loads(loadsched(f"size night.json --generation sunny.csv dull.csv {flags}")[1])
    assert outcome["recommended"]["capacity_kwh"] == 5  # the five dark hours between two sunny days


@pytest.mark.slow
def test_sizing_for_value_adds_money_to_each_row(loadsched, tmp_path):
    (tmp_path / "home.json").write_text(TARIFF_HOME.to_json(), "utf-8")
    command = "size home.json --goal value --capacity 2,6 --power 1 --pv 4,6"
    outcome = json.loads(loadsched(f"{command} --json")[1])
    assert all({"investment", "saving", "npv", "payback_years"} <= set(row) for row in outcome["rows"])
    assert outcome["recommended"] == max(outcome["rows"], key=lambda row: row["npv"])
    assert outcome["rows"][0]["payback_years"] is None and outcome["goal"]["kind"] == "value"
    assert "Where the saving comes from" in loadsched(command)[1]


def test_an_invalid_point_is_null_in_json_and_the_keys_can_be_listed(loadsched):
    first, second = json.loads(loadsched("sweep site.json --vary controller.horizon=3,4 --json")[1])["rows"]
    assert first["starts"] is None and "horizon" in first["problem"] and second["starts"] > 0
    assert "loads[0].on.time_constant_s" in loadsched("sweep site.json --list")[1]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare site.json site.json", "given twice"),
        ("compare site.json broken.json", "broken.json: generation"),
        ("compare site.json big.json --seeds 5", "one scenario"),
        ("compare site.json --forecast-error 0.2", "like 20%"),
        ("sweep site.json --vary battery.power=1:2", 'mean "battery.power_kw"'),
        ("sweep site.json --vary battery.power_kw=1:2:3:4", "no range"),
        ("sweep site.json --vary battery.power_kw=1:2:9999", "2 to 2,500"),
        ("sweep site.json --vary battery.power_kw --vary battery.power_kw", "same input twice"),
        ("sweep site.json --vary battery.power_kw=1:2:2000 --max-time 1s", "the limit is 1"),
        ("size site.json --capacity 5:1", "end higher"),
        ("size site.json --goal value", "needs prices"),
        ("split site.json --loads 7", "Use 1 to 6"),
        ("split site.json --like Kiln", 'one of "Pump", "Fan"'),
        ("size site.json --csv site.json", "overwrite"),
        ("size site.json --report nowhere/out.html", "no such folder"),
    ],
)
def test_bad_input_exits_2_with_a_message(loadsched, command, message):
    status, out, err = loadsched(command)
    assert (status, out) == (2, "") and message in err
