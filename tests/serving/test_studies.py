"""What the server allows a study, and what it answers for an id of the wrong kind."""

import flask
import pytest

from callbacks.studies import plan_study, run_study
from loadsched_core import InputError, simulate
from server import runs
from server.drafts import draft_of
from server.study_routes import study_routes
from tests.studies.sites import SMALL


def test_a_study_that_would_outlast_its_job_is_refused_on_the_page_and_in_the_job():
    fortnight = SMALL.with_changes(
        {"generation": {"sky": {"peak_kw": 3, "days": 14}}, "controller.sample_s": 1}
    )
    request = {"draft": draft_of(fortnight), "settings": {"x_count": "2500"}, "asked": {}}
    cost = plan_study({**request, "questions": ["sweep"]})["costs"]["sweep"]
    assert not cost["ok"] and "the limit is 5\u00a0min" in cost["text"]
    with pytest.raises(InputError, match="the limit is 5"):
        run_study({**request, "question": "sweep"}, lambda *_: pytest.fail("it was started"))


def test_a_kept_run_that_cannot_run_is_named():
    draft = draft_of(SMALL)
    expired = {**draft, "series": {"generation": {"stored": "gone"}}}
    ticked = [{"name": "Old", "draft": expired}, {"name": None, "draft": draft}]
    text = plan_study({"questions": ["kept"], "runs": ticked})["costs"]["kept"]["text"]
    assert text.startswith("“Old” cannot run") and "expired" in text


def test_only_a_stored_study_has_a_studys_files():
    app = flask.Flask(__name__)
    app.register_blueprint(study_routes())
    request = {"draft": draft_of(SMALL), "settings": {"seeds": "2"}, "asked": {}, "question": "spread"}
    ids = run_study(request, lambda *_: None)["study"], runs.published(simulate(SMALL))["run"], "unknown"
    replies = [app.test_client().get(f"/studies/{each}/files/study.csv") for each in ids]
    assert [reply.status_code for reply in replies] == [200, 404, 404]
    assert len(replies[0].text.splitlines()) == 4 and "expired" in replies[2].json["error"]
