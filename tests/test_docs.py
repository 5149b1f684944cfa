"""The manual's examples run, its links lead somewhere, and the guide and the reference are current."""

import re
import shlex

import pytest

from loadsched_core import Scenario, preset, simulate
from loadsched_core.cli import main
from loadsched_core.drafts import FIELDS, draft_of, scenario_of
from loadsched_core.lessons import LESSONS
from loadsched_core.presets.appliances import APPLIANCES
from loadsched_core.presets.new_sites import SITE_KINDS
from loadsched_core.readers import series_template
from scripts import guide, reference
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def found(pattern):
    """Each match's group, in every page but the guide, whose jobs are run whole."""
    pages = (page for page in PAGES if page != guide.PAGE)
    matches = (
        (page, match) for page in pages for match in re.finditer(pattern, page.read_text("utf-8"), re.M)
    )
    return [
        pytest.param(match[1], id=f"{page.stem}-{number}") for number, (page, match) in enumerate(matches)
    ]


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    """The files that the examples take a reader to have."""
    monkeypatch.chdir(tmp_path)
    for name in ("export.csv", "june.csv", "july.csv"):
        (tmp_path / name).write_text(series_template())
    for name, example in (("site.json", "home"), ("a.json", "paper_soc50"), ("b.json", "paper_soc100")):
        (tmp_path / name).write_text(preset(example).to_json(), "utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("code", found(r"^```python\n((?s:.*?))^```"))
def test_python_examples(code, users_folder):
    exec(code, {})


@pytest.mark.parametrize("text", found(r"^```json\n((?s:.*?))^```"))
def test_scenario_examples(text):
    assert simulate(Scenario.from_json(text)).summary()["needs_met"]


@pytest.mark.slow
@pytest.mark.parametrize("arguments", found(r"(?:^|\| `)(?:\.venv/bin/)?loadsched ([a-z]+ [^`#\n]+)"))
def test_command_examples(arguments, users_folder, capsys):
    assert main(shlex.split(arguments)) == 0
    assert capsys.readouterr().out


def saved_at_home(typed):
    draft = draft_of(
        SITE_KINDS["home"].scenario().with_changes({"generation": preset("home_year").generation})
    )
    draft["fields"]["choose.import_price"] = "timetable"
    keys = {field.about.label: key for key, field in FIELDS.items()}
    draft["fields"] |= {keys[label]: text for label, text in typed.items()}
    return {"home.json": scenario_of(draft | {"loads": [{"name": "Car", **APPLIANCES["Car"].cells}]})}


def saved_for_pumps(typed):
    changes = {"generation.sky.kind": "broken_cloud", "battery.surge_kw": None}
    return {"pumps.json": preset("pumping_off_grid").with_changes(changes)}


def saved_in_lecture(typed):
    changes = {"controller.weights.high": float(typed["Overcharge penalty (C3)"])}
    return {
        "no-c3.json": preset("paper_soc50").with_changes(changes),
        "cloud.json": LESSONS["receding-horizon"].cases[1].scenario(),
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job", "saved"),
    [(guide.HOME, saved_at_home), (guide.PUMPS, saved_for_pumps), (guide.LECTURE, saved_in_lecture)],
    ids=["home", "pumps", "lecture"],
)
def test_the_guide_quotes_what_its_commands_print(job, saved, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, scenario in saved(job.typed).items():
        (tmp_path / name).write_text(scenario.to_json(), "utf-8")
    for arguments in job.commands:
        assert main(shlex.split(arguments)) == 0
    printed = capsys.readouterr().out
    assert job.quotes
    assert [quote for quote in job.quotes if not guide.is_in(quote, printed)] == [], printed


@pytest.mark.parametrize("job", [guide.HOME, guide.PUMPS, guide.LECTURE], ids=["home", "pumps", "lecture"])
def test_the_guide_has_no_figure_that_goes_unchecked(job):
    assert job.loose_figures == []
    assert [quote for quote in job.quotes if len(quote.split()) < 3] == []  # "10 kW" is printed somewhere


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text("utf-8")] == []


def test_every_picture_is_shown():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [each.name for each in (ROOT / "docs" / "pictures").iterdir() if each.name not in manual] == []


def test_the_reference_is_current():
    assert reference.PAGE.read_text("utf-8") == reference.page(), "run python -m scripts.reference"
