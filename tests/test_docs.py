"""The manual's examples run, its links lead somewhere, and the reference is current."""

import re
import shlex

import pytest

from loadsched_core import Scenario, preset, simulate
from loadsched_core.cli import main
from loadsched_core.readers import series_template
from scripts import reference
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def found(pattern):
    """Each match's group, in every page."""
    matches = (
        (page, match) for page in PAGES for match in re.finditer(pattern, page.read_text("utf-8"), re.M)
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


def test_the_reference_is_current():
    assert reference.PAGE.read_text("utf-8") == reference.page(), "run python -m scripts.reference"
