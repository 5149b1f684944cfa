import html
import json
from pathlib import Path

import pandas as pd
import pytest

from loadsched_core import Scenario, simulate
from loadsched_core.cli import main
from loadsched_core.reporting.words.headline import headline_of
from tests.readers.sunny_day import DAY_KWH, text

SITE = {
    "name": "Site",
    "loads": [{"name": "Pump", "power_kw": 2, "on": {"time_constant_s": 40}}, {"power_kw": 1}],
    "battery": {"capacity_kwh": 1, "power_kw": 1},
    "controller": {"sample_s": 20},
    "generation": {"kw": [0, 3, 3, 1], "step_s": 600},
}


@pytest.fixture
def loadsched(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.json").write_text(json.dumps(SITE))
    (tmp_path / "no_sun.json").write_text(json.dumps({**SITE, "generation": None}))
    (tmp_path / "sun.csv").write_text(text("time,GHI (W/m2),°C", lambda r: f"{r.t},{r.kw * 200},9"), "utf-8")

    def run(command):
        return main(command.split()), *capsys.readouterr()

    return run


def test_json_and_csv_are_the_python_calls_results(loadsched):
    status, out, _ = loadsched("run site.json --json --csv out.csv")
    result = simulate(Scenario.from_dict(SITE))
    assert (status, json.loads(out)) == (0, result.summary())
    written = pd.read_csv("out.csv")
    pd.testing.assert_frame_equal(written, result.to_frame(), check_dtype=False, check_exact=True)


def test_the_default_summary_and_the_report_give_the_dashboards_verdict(loadsched):
    _, out, _ = loadsched("run site.json --report out.html")
    verdict = headline_of(simulate(Scenario.from_dict(SITE))).verdict
    assert " ".join(verdict.split()) in " ".join(out.split())
    assert "- Pump: ran " in out
    assert verdict in html.unescape(Path("out.html").read_text("utf-8"))


def test_an_example_runs_by_its_name(loadsched):
    assert json.loads(loadsched("run paper_soc50 --json")[1])["starts"] == [1, 3, 7]


@pytest.mark.parametrize("scenario", ["site.json", "no_sun.json"])
def test_a_file_replaces_the_generation(loadsched, scenario):
    summary = json.loads(loadsched(f"run {scenario} --generation sun.csv --plant-kw 2,5 --json")[1])
    assert summary["generation_kwh"] == pytest.approx(DAY_KWH / 2)
    assert summary["notes"][0] == 'sun.csv: Read "GHI (W/m2)" in W/m2.'


def test_inspect_describes_a_file_that_lacks_its_plant_size(loadsched):
    status, out, _ = loadsched("inspect sun.csv --json")
    expected = {
        "column": "GHI (W/m2)",
        "unit": "W/m2",
        "samples": 96,
        "first": "2024-06-13T00:00:00",
        "last": "2024-06-13T23:45:00",
        "step_s": 900,
        "peak": 1000,
        "peak_at": "2024-06-13T12:00:00",
        "candidates": ["GHI (W/m2)", "°C"],
    }
    assert status == 0
    assert expected.items() <= json.loads(out).items()
    assert "--plant-kw" in loadsched("inspect sun.csv")[1]
    assert "30 kWh" in loadsched("inspect sun.csv --plant-kw 5")[1]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run missing.json", "Cannot read missing.json"),
        ("run hoem", "The examples are home"),
        ("run sun.csv", "not valid JSON at line 1"),
        ("run site.json --csv nowhere/out.csv", "Cannot write"),
        ("run site.json --csv site.json", "would overwrite"),
        ("run site.json --csv out --report ./out", "would overwrite the other output"),
        ("run site.json --report nowhere/out.html --csv /", "no such folder"),
        ("run site.json --generation sun.csv", "--plant-kw"),
        ("run site.json --unit W", "Add --generation"),
        ("inspect .", "Cannot read"),
        ("inspect sun.csv --column nope", '"GHI (W/m2)"'),
        ("inspect sun.csv --unit volts", '--unit: Unit is "volts". Use one of "W"'),
        ("inspect sun.csv --plant-kw big", "--plant-kw: "),
        ("inspect sun.csv --first-day 13/06/2024", "--first-day: "),
    ],
)
def test_bad_input_exits_2_with_a_message(loadsched, command, words):
    status, out, err = loadsched(command)
    assert (status, out) == (2, "")
    assert words in err


def test_links_neither_hide_an_input_nor_crash(loadsched):
    Path("twin.json").hardlink_to("site.json")
    Path("loop").symlink_to("loop")
    assert "would overwrite an input" in loadsched("run site.json --csv twin.json")[2]
    assert "Cannot write loop" in loadsched("run site.json --csv loop")[2]
