"""The form keeps what was typed, and guesses nothing of it."""

import json
import random

import pytest

from layouts.load_editor import heading_of
from loadsched_core import InputError, Scenario, preset, simulate
from loadsched_core.drafts import LOAD_FIELDS, draft_of, scenario_of, typed_unit, with_block
from loadsched_core.drafts.as_typed import retyped
from loadsched_core.drafts.hints import why_weights_are_idle
from loadsched_core.presets.new_sites import SITE_KINDS
from loadsched_core.readers import loads_csv, read_loads, read_pasted_loads
from loadsched_core.reporting.pages.frozen import Cover, FrozenRun, thawed
from loadsched_core.reporting.words.assumptions import load_table
from loadsched_core.reporting.words.findings import findings_of
from server.drafts import saved_file, series_in, typed_in
from tests.typing_users import CELLS, typed_draft


def opened(text):
    return retyped(Scenario.from_json(text), json.loads(text).get("as_typed"))


def texts_of(draft):
    return draft["fields"], [{key: row.get(key, "") for key in LOAD_FIELDS} for row in draft["loads"]]


@pytest.mark.parametrize("seed", range(60))
def test_whatever_was_typed_comes_back_from_a_file(seed):
    draft = typed_draft(seed)
    scenario, text = saved_file(draft)
    assert Scenario.from_json(text) == scenario and texts_of(opened(text)) == texts_of(draft)


@pytest.mark.parametrize("seed", range(5))
def test_and_from_a_link(seed):
    draft = typed_draft(seed)
    link = thawed(FrozenRun.of(simulate(scenario_of(draft)), Cover("", as_typed=typed_in(draft))).to_bytes())
    assert texts_of(retyped(link.result.scenario, link.cover.as_typed)) == texts_of(draft)


def test_a_file_of_prices_is_saved_while_the_site_is_off_the_grid():
    prices = {"per_kwh": [0.1] * 24, "step_s": 3600.0, "source": "spot.csv"}
    draft = draft_of(preset("home").with_changes({"grid": {"import_price": prices | {"add": 0.2}}}))
    draft["series"] = {name: each and {"inline": each} for name, each in draft["series"].items()}
    draft["fields"]["choose.grid"] = "none"
    back = opened(saved_file(draft)[1])
    assert back["series"]["import_price"] == series_in(draft["series"]["import_price"])
    back["fields"]["choose.grid"] = "grid"
    assert scenario_of(back).grid.import_price.add == 0.2


def test_an_edit_to_the_file_wins_over_what_was_typed():
    draft = draft_of(SITE_KINDS["off_grid"].scenario())
    draft["fields"] |= {
        "battery.capacity_kwh": "7,50",
        "battery.power_kw": "3000 W",
        "grid.import_price": "30c",
    }
    data = json.loads(saved_file(draft)[1])
    data["battery"]["capacity_kwh"] = 12
    fields = opened(json.dumps(data))["fields"]
    assert [fields[f"battery.{key}"] for key in ("capacity_kwh", "power_kw")] == ["12", "3000 W"]
    assert fields["grid.import_price"] == "30c"


@pytest.mark.parametrize(
    "junk",
    [
        3,
        [],
        {"fields": [1]},
        {"fields": {"name": 1, "x": "y"}},
        {"loads": {"0": 5, "9": {}}},
        {"series": {"demand": {}}},
    ],
)
def test_junk_in_its_place_is_passed_over(junk):
    assert retyped(preset("pumping"), junk) == draft_of(preset("pumping"))


ROW = {key: texts[-1] for key, texts in CELLS.items()} | {"name": "Pump"}
HEADINGS = {
    "the table's": heading_of,
    "the editor's": lambda key: f"{heading_of(key)} {typed_unit(LOAD_FIELDS[key].about)}".replace(
        "kW kW", "Power kW"
    ),
    "the labels": lambda key: LOAD_FIELDS[key].about.label,
}


@pytest.mark.parametrize("heading", HEADINGS.values(), ids=HEADINGS)
def test_every_heading_that_is_shown_reads_back(heading):
    assert ROW.keys() == LOAD_FIELDS.keys()
    table = (
        "\t".join(map(heading, ROW)).replace("Worth/kWh per", "Worth per") + "\n" + "\t".join(ROW.values())
    )
    assert read_pasted_loads(table)[:2] == ([ROW], [])
    assert read_loads(loads_csv([ROW]).encode(), "").rows == [ROW]


@pytest.mark.parametrize("name", ["business", "pumping_off_grid", "paper_soc50"])
def test_a_reports_table_of_loads_reads_back(name):
    columns = load_table(preset(name))
    table = "\n".join("\t".join(line) for line in (columns, *zip(*columns.values(), strict=True)))
    assert scenario_of(draft_of(preset(name)) | {"loads": read_pasted_loads(table).rows}) == preset(name)


def pasted(table):
    draft, (rows, _, has_headings) = draft_of(preset("home_tariff")), read_pasted_loads(table)
    return scenario_of(draft | {"loads": with_block(draft["loads"], 0, rows, has_headings)}).loads[0]


@pytest.mark.parametrize("table", ["Name\tkW\nPool pump\t1.1", "Pool pump\t1.1", "Name\tkW\nCar\t11"])
def test_a_pasted_load_takes_nothing_from_the_one_that_it_replaces(table):
    load = pasted(table)
    assert (load.hours, load.deadline, load.daily_min_s) == (None, None, 0)


def test_nor_its_power():
    with pytest.raises(InputError, match="power is empty"):
        pasted("Name\tNeeds a day\nPool pump\t4 h")


@pytest.mark.parametrize("table", ["Car\t11", "kW\tMin. on\n11\t15 min"])
def test_a_paste_of_some_cells_leaves_the_others(table):
    assert (pasted(table).power_kw, pasted(table).deadline) == (11, "07:00")


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        ("Needs a day", "2", '"2" needs a unit'),
        ("Min. on", "30", '"30" needs a unit'),
        ("Needs a day", "30 h", "is 30 h. Use a number from 0 s to 24 h"),
        ("Allowed hours", "9-5", "two ways.*09:00–17:00"),
        ("Allowed hours", "8:30 to 4:30", "two ways.*08:30–16:30"),
        ("Allowed hours", "8-midnight", "two ways.*8am or 8pm"),
        ("Allowed hours", "9h-5h", "two ways"),
        ("Done by", "5", "05:00 or 17:00"),
    ],
)
def test_what_reads_two_ways_is_refused_in_its_own_terms(column, text, words):
    with pytest.raises(InputError, match=words):
        pasted(f"Name\tkW\t{column}\nPump\t1\t{text}")


@pytest.mark.parametrize(
    ("text", "window"),
    [("9-5pm", ("09:00", "17:00")), ("22-6", ("22:00", "06:00")), ("09:00-05:00", ("09:00", "05:00"))],
)
def test_hours_that_read_one_way(text, window):
    assert pasted(f"Name\tkW\tAllowed hours\nPump\t1\t{text}").hours == (window,)


@pytest.mark.parametrize("kind", SITE_KINDS)
def test_a_new_site_runs_with_no_complaint(kind):
    assert findings_of(simulate(SITE_KINDS[kind].scenario())) == []


def schedules(scenario):
    weights = (dict.fromkeys(("power", "empty", "high", "low"), each) for each in (0, 1, 1e6))
    return {simulate(scenario.with_changes({"controller.weights": each})).on.tobytes() for each in weights}


@pytest.mark.parametrize("name", ["paper_soc50", "home", "pumping_off_grid", "home_tariff", "business"])
def test_the_weights_of_an_example_are_called_idle_just_where_they_are(name):
    assert bool(why_weights_are_idle(preset(name))) == (len(schedules(preset(name))) == 1)


def test_weights_that_are_called_idle_change_no_schedule():
    idle = 0
    for seed in range(30):
        draw = random.Random(seed)
        site = preset(draw.choice(["home_tariff", "business"]))
        sky = {"peak_kw": site.sky.peak_kw * draw.uniform(0.3, 3), "kind": "broken_cloud", "seed": seed}
        changes = {
            "generation.sky": sky,
            "battery.capacity_kwh": site.battery.capacity_kwh * draw.uniform(0.05, 2),
            "battery.power_kw": site.battery.power_kw * draw.uniform(0.1, 2),
            "grid": draw.choice([site.grid, site.grid, "none", None]),
        }
        if why_weights_are_idle(site := site.with_changes(changes)):
            idle += 1
            assert len(schedules(site)) == 1, seed
    assert idle >= 10


def test_a_forecast_of_an_absurd_size_is_named_in_place_of_other_advice():
    paper = preset("paper_soc50")
    forecast = {"kind": "series", "series": {"kw": [30_085 * kw for kw in paper.generation.kw]}}
    first, *rest = findings_of(simulate(paper.with_changes({"forecast": forecast})))
    assert "forecast's peak" in first.fact and "rescale" in first.advice
    assert rest and not any(finding.advice for finding in rest)
