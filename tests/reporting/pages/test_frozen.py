"""Links that earlier releases stored. Never remake a fixture: add one when the format version rises."""

import html
import io
import json
import zipfile
from typing import get_args

import numpy as np
import pytest

from loadsched_core import InputError, Result, simulate
from loadsched_core.reporting.pages.frozen import FORMAT_VERSION, thawed
from loadsched_core.reporting.pages.page import Site, shared_html
from loadsched_core.studies.sizing.sizes import GoalKind
from tests.conftest import ROOT

FOLDER = ROOT / "tests" / "fixtures" / "links"
FIXTURES = [tuple(path.stem.removeprefix("v").split("-", 1)) for path in sorted(FOLDER.glob("v*-*.zip"))]
RUNS = [each for each in FIXTURES if each[1].startswith("run")]


def fixture(version, kind):
    data = (FOLDER / f"v{version}-{kind}.zip").read_bytes()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return thawed(data), json.loads(archive.read("link.json"))


def page_of(frozen):
    return html.unescape(shared_html(frozen, Site([], [], "/r/id", "/")))


def assert_holds(now, stored, path=""):
    """Later releases may add keys, and word their messages anew."""
    if isinstance(stored, dict):
        for key in stored.keys() - {"notes", "message", "reason"}:
            assert_holds(now[key], stored[key], f"{path}.{key}")
    elif isinstance(stored, list):
        for index, (each_now, each_stored) in enumerate(zip(now, stored, strict=True)):
            assert_holds(each_now, each_stored, f"{path}[{index}]")
    else:
        assert now == (pytest.approx(stored, rel=1e-9) if isinstance(stored, float) else stored), path


def test_the_first_release_has_a_link_of_each_kind():
    assert {("1", kind) for kind in ("run", "comparison", "sweep", "sizing", "spread")} <= set(FIXTURES)


def test_a_run_of_release_0_2_keeps_its_point_samples_until_it_is_run_again():
    old = fixture("2", "run-averaged")[0].result
    again = simulate(old.scenario)
    assert old.generation_kw == pytest.approx(old.scenario.generation.at(old.time_s))
    assert again.kwh(again.generation_kw) == pytest.approx(np.trapezoid(old.scenario.generation.kw) / 60)
    assert abs(again.generation_kw - old.generation_kw).max() > 0.5
    assert (Result.from_bytes(again.to_bytes()).generation_kw == again.generation_kw).all()


def test_each_sizing_goal_has_a_link():
    sizings = [fixture(*each)[0].study for each in FIXTURES if each[1].startswith("sizing")]
    assert {sizing.goal.kind for sizing in sizings} == set(get_args(GoalKind))


@pytest.mark.parametrize(("version", "kind"), RUNS)
def test_a_run_opens_as_it_was_and_its_switching_replays_to_its_summary(version, kind):
    frozen, stored = fixture(version, kind)
    headline = frozen.headline.model_dump(mode="json")
    if version == "1":
        assert {duty.pop() for duty in headline["duties"]} == {""}  # nothing is said of import
    assert_holds(headline, stored["headline"])
    assert_holds(frozen.result.summary(), stored["summary"])
    assert stored["headline"]["verdict"] in page_of(frozen)


@pytest.mark.parametrize(("version", "kind"), [each for each in FIXTURES if each not in RUNS])
def test_a_study_opens_with_its_numbers_and_words_and_without_a_run(version, kind, monkeypatch):
    monkeypatch.setattr("loadsched_core.control.closed_loop.run", lambda *_: pytest.fail("it was run again"))
    frozen, stored = fixture(version, kind)
    assert_holds(frozen.study.model_dump(mode="json"), stored["study"])
    page = page_of(frozen)
    assert all(stored[key] in page for key in ("verdict", "title", "notes"))
    assert thawed(frozen.to_bytes()) == frozen


@pytest.mark.parametrize("change", [{"format_version": FORMAT_VERSION + 1}, {"kind": "something new"}])
def test_a_link_from_a_newer_release_says_so(change):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("link.json", json.dumps(fixture(1, "sweep")[1] | change))
    with pytest.raises(InputError, match="newer release"):
        thawed(data.getvalue())
