"""A study as a page shows it (see static/study.js), and as a file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from loadsched_core.errors import InputError
from loadsched_core.formatting import safe_cell
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.exports import file_stem
from loadsched_core.reporting.rendering import render
from loadsched_core.reporting.studies import comparison, split, spread, sweep
from loadsched_core.reporting.studies.account import Account, Caution, Chart, Tip
from loadsched_core.reporting.studies.sizing import goals as sizing
from loadsched_core.reporting.studies.sizing.parts import about_its_run
from loadsched_core.scenario import Scenario
from loadsched_core.studies import Comparison, Sizing, Split, Spread, Study, Sweep
from loadsched_core.studies.records import titled


def account_of(study: Study, figure: str = "") -> Account:
    """`figure` is the one that a sweep shows first."""
    if isinstance(study, Comparison):
        return comparison.account_of(study)
    if isinstance(study, Sizing):
        return sizing.account_of(study)
    if isinstance(study, Split):
        return split.account_of(study)
    return spread.account_of(study) if isinstance(study, Spread) else sweep.account_of(study, figure)


def subject_of(study: Study) -> Scenario:
    """The scenario that the study is about, or the first of several."""
    if isinstance(study, Comparison):
        return study.runs[1 if study.of_controllers else 0].scenario
    return study.days[0] if isinstance(study, Sizing) else study.scenario


def scenarios_of(study: Study) -> Sequence[Scenario]:
    """Every scenario that the study was given."""
    if isinstance(study, Comparison):
        return [run.scenario for run in study.runs]
    return study.days if isinstance(study, Sizing) else [study.scenario]


def varied_keys(study: Study) -> list[str]:
    """The inputs of its subject that the study puts other values in place of."""
    if isinstance(study, Sizing):
        surge = ["battery.surge_kw"] if study.days[0].battery.surge_kw else []
        peak = ["generation.sky.peak_kw"] if study.pvs_kw else []
        return ["battery.capacity_kwh", "battery.power_kw", "battery.soc_start", *surge, *peak]
    return [axis.key for axis in study.axes] if isinstance(study, Sweep) else []


def run_to_open(study: Study, row: int) -> tuple[Scenario, str]:
    """A run to work on, under the site's own name since it will be edited, and a line on what it is."""
    try:
        scenario = study.scenario_at(row)
    except IndexError:
        raise InputError("This study has no such run. Start the study again.") from None
    if isinstance(study, Comparison) and not study.of_controllers:
        return scenario, ""
    variation = study.sizes[row].name if isinstance(study, Sizing) else study.title_at(row)
    about = [f"From the study: {variation}."]
    if isinstance(study, Sizing) and study.sizes[row].capacity_kwh:
        about += about_its_run(study, study.sizes[row])
    return scenario.with_changes({"name": subject_of(study).name}), " ".join(about)


def title_of(study: Study, account: Account) -> str:
    """The question, after the name of the site if there is just one."""
    is_of_several = isinstance(study, Comparison) and not study.of_controllers
    return account.title if is_of_several else titled(subject_of(study).name, account.title)


def view_of(account: Account) -> dict[str, Any]:
    """Plain JSON for `loadsched.Study.show`."""
    charts = [block.figure for block in account.blocks if isinstance(block, Chart)]
    extras = {
        "cautions": [note for note in account.notes if isinstance(note, Caution)],
        "tips": [note for note in account.notes if isinstance(note, Tip)],
        "has_chart": bool(charts),
    }
    return {
        "html": render("study.html", **account._asdict(), **extras, file_stem=file_stem(account.title)),
        "charts": charts,
        "choices": {each.key: each._asdict() for each in account.choices},
        "config": style.CONFIG,
    }


def study_csv(study: Study) -> str:
    """`to_frame` at full precision."""
    frame = study.to_frame().map(lambda cell: safe_cell(cell) if isinstance(cell, str) else cell)
    return frame.to_csv(index=False, lineterminator="\n")
