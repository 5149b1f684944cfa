"""What the result view asks of the server: finer detail, a long run's days, plans, explanations and files."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import chain

import flask

from loadsched_core import InputError, Result
from loadsched_core.formatting import counted
from loadsched_core.reporting import exports
from loadsched_core.reporting.charts.plans import PACK, detail_around
from loadsched_core.reporting.charts.traces import Window
from loadsched_core.reporting.pages.days import Days
from server.downloads import UTF8_MARK, attachment, refusal, report_file
from server.reasoning import StoredRun
from server.shapes import Malformed
from server.storage.contracts import StoreUnavailable

_FILES: dict[str, tuple[str, Callable[[Result], str | Iterable[str]]]] = {
    "series.csv": ("text/csv", lambda result: exports.series_csv(result, with_names=True)),
    "schedule.csv": ("text/csv", lambda result: chain([UTF8_MARK], exports.schedule_csv(result))),
    "scenario.json": ("application/json", lambda result: result.scenario.to_json()),
}


def run_routes(kind: str) -> flask.Blueprint:
    """Routes under `/<kind>/<id>`, for runs or for links."""
    routes = flask.Blueprint(kind, __name__, url_prefix=f"/{kind}/<run_id>")

    def add(rule: str, view: Callable[..., flask.Response]) -> None:
        routes.add_url_rule(rule, view.__name__, lambda run_id, **rest: view(StoredRun(kind, run_id), **rest))

    add("/detail", _detail)
    add("/days/<int:day>", _day)
    add("/plans/<int:pack>", _plans)
    add("/decisions/<int:index>", _why)
    add("/files/<file>", _file)
    add("/files/report.html", _report)
    routes.register_error_handler(InputError, refusal)
    return routes


def _detail(run: StoredRun) -> flask.Response:
    start_s, end_s = (flask.request.args.get(end, math.nan, float) for end in ("from", "to"))
    if not math.isfinite(end_s - start_s):
        raise Malformed("`from` and `to` should be numbers of seconds")
    charts = run.opened().charts
    if not 0 <= start_s < end_s <= charts.result.scenario.duration_s + 1:
        raise InputError("That span is not within the run. Zoom out and try again.")
    return flask.jsonify(charts.traces(Window(start_s, end_s)))


def _day(run: StoredRun, day: int) -> flask.Response:
    days = Days(run.opened().charts)
    if day >= days.clock.days:
        raise InputError(f"The run has {counted(days.clock.days, 'day')}. Choose an earlier one.")
    return flask.jsonify(days.stretch(day))


def _plans(run: StoredRun, pack: int) -> flask.Response:
    charts = run.opened().charts
    _check_decision(charts.result, pack * PACK)
    return flask.jsonify(run.plans(pack) | {"detail": detail_around(charts, pack)})


def _why(run: StoredRun, index: int) -> flask.Response:
    _check_decision(run.opened().result, index)
    return flask.jsonify(run.why(index))


def _check_decision(result: Result, index: int) -> None:
    if index >= result.scenario.decisions:
        raise InputError(f"The run has {result.scenario.decisions} decisions. Choose an earlier moment.")


def _report(run: StoredRun) -> flask.Response:
    frozen = run.opened().frozen
    try:
        return report_file(frozen, run.packed_plans)
    except StoreUnavailable:  # no job can be done, and a link must serve all the same
        return report_file(frozen)


def _file(run: StoredRun, file: str) -> flask.Response:
    if file not in _FILES:
        flask.abort(404)
    (mimetype, write), result = _FILES[file], run.opened().result
    return attachment(write(result), mimetype, result.scenario.name, file)
