"""A frozen run or study as a page of its own: served under a link, or as one self-contained report file."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from loadsched_core.reporting.charts.plans import has_plans, packed_plans
from loadsched_core.reporting.charts.traces import BUCKETS
from loadsched_core.reporting.pages.days import packed_days
from loadsched_core.reporting.pages.frozen import Frozen, FrozenRun, FrozenStudy
from loadsched_core.reporting.pages.view import view_of
from loadsched_core.reporting.rendering import render_in_parts
from loadsched_core.reporting.static_files import static_paths
from loadsched_core.reporting.studies import view as study_view
from loadsched_core.reporting.studies.account import Account
from loadsched_core.reporting.studies.plain_inputs import plain_loads, plain_settings
from loadsched_core.reporting.words.headline import without_method
from loadsched_core.reporting.words.premises import premises_of
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies import Sizing, Split, Study, Sweep

_REPORT_BUCKETS = 4 * BUCKETS  # a report cannot fetch more detail when zoomed
_CHARACTERS_AT_A_TIME = 2**16

PackPlans = Callable[[Result, Sequence[float]], dict[str, Any]]


class Site(NamedTuple):
    """Where a served page finds what it needs."""

    stylesheets: Sequence[str]
    scripts: Sequence[str]
    own_url: str
    edit_url: str


def shared_html(frozen: Frozen, site: Site) -> str:
    return "".join(_page(frozen, BUCKETS, {}, site=site))


def report_html(frozen: Frozen) -> str:
    return "".join(report_in_parts(frozen))


def report_in_parts(frozen: Frozen, pack_plans: PackPlans = packed_plans) -> Iterator[str]:
    """All is worked out before this returns. Of that work, only `pack_plans` needs the solver."""
    held = _in_place_of_a_server(frozen, pack_plans) if isinstance(frozen, FrozenRun) else {}
    css = [path.read_text("utf-8") for path in static_paths(".css")]
    return _page(frozen, _REPORT_BUCKETS, held, site=None, css=css, js=map(_parts_of, static_paths(".js")))


def _parts_of(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8") as file:
        while part := file.read(_CHARACTERS_AT_A_TIME):
            yield part


def _in_place_of_a_server(frozen: FrozenRun, pack_plans: PackPlans) -> dict[str, object]:
    result, findings_at_s = frozen.result, [each.at_s for each in frozen.headline.findings]
    return {
        "days": packed_days(result, findings_at_s) if Clock.of(result.scenario).is_long else None,
        "plans": pack_plans(result, findings_at_s) if has_plans(result.scenario) else None,
    }


def _account_of(frozen: FrozenStudy) -> Account:
    """The grounds suit the verdict of this release. One that was stored in other words holds its own."""
    account = study_view.account_of(frozen.study, frozen.figure)
    return account if account.verdict == frozen.verdict else frozen.account()._replace(grounds=())


def _battery_row(study: Sizing) -> int:
    """The advice to buy none rests on runs with one, which may plan ahead where the bare site does not."""
    if study.recommended_row is not None and study.sizes[study.recommended_row].capacity_kwh:
        return study.recommended_row
    return max(range(len(study.sizes)), key=lambda row: study.sizes[row].capacity_kwh)


def _runs_of(study: Study) -> Sequence[Scenario]:
    """Those that the answer comes from, which may have a battery or loads that the given site lacks."""
    if isinstance(study, Sizing):
        return [study.scenario_at(_battery_row(study)), *study.days[1:]]
    if isinstance(study, Split):
        return [study.scenario_at(-1)]
    if isinstance(study, Sweep) and (
        rows := [row for row, point in enumerate(study.points) if point.figures]
    ):
        return [study.scenario_at(rows[0]), study.scenario_at(rows[-1])]
    return study_view.scenarios_of(study)


def _page(frozen: Frozen, buckets: int, held: dict[str, object], **surroundings: object) -> Iterator[str]:
    if isinstance(frozen, FrozenStudy):
        kind, verdict, study = "study", frozen.verdict, frozen.study
        scenario, view = study_view.subject_of(study), study_view.view_of(_account_of(frozen))
        runs, varied = _runs_of(study), study_view.varied_keys(study)
    else:
        kind, verdict, result = "view", frozen.headline.verdict, frozen.result
        scenario, view = result.scenario, view_of(result, without_method(frozen.headline, result), buckets)
        runs, varied = [scenario], []
    return render_in_parts(
        "page.html",
        cover=frozen.cover,
        summary=verdict,
        kind=kind,
        scenario=scenario,
        has_findings=not isinstance(frozen, FrozenStudy) and bool(frozen.headline.findings),
        view=view | held,
        loads=plain_loads(scenario),
        settings=plain_settings(scenario, varied),
        premises=premises_of(runs),
        **surroundings,
    )
