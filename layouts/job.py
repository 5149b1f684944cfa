"""What the user sees of a background job, and of a failure outside one. assets/job.js fills them in."""

from __future__ import annotations

from dash import dcc, html

FAILURE_NOTICE = "failure-notice"


class JobIds:
    """Write a dict to `request` to start the job, and read `outcome` and `running`. The rest is wiring."""

    def __init__(self, name: str) -> None:
        self.name = f"{name}-job"
        self.request = f"{self.name}-request"
        self.outcome = f"{self.name}-outcome"
        self.running = f"{self.name}-running"
        self.ticket = f"{self.name}-ticket"
        self.progress = f"{self.name}-progress"
        self.reply = f"{self.name}-reply"
        self.cancel = f"{self.name}-cancel"
        self.message = f"{self.name}-message"


def job_status(ids: JobIds) -> html.Div:
    """The job's stores, its progress and Cancel while it runs, and a message if it ends without outcome."""
    stores = [dcc.Store(id=each) for each in (ids.request, ids.outcome, ids.ticket, ids.progress, ids.reply)]
    under_way = [
        html.Label(
            [html.Progress(className="job-bar"), html.Span(className="job-text")], className="job-label"
        ),
        html.Button("Cancel", id=ids.cancel, className="button", type="button"),
    ]
    return html.Div(
        [
            *stores,
            dcc.Store(id=ids.running, data=False),
            html.Div(under_way, className="job-progress", hidden=True),
            html.P(id=ids.message, className="job-message notice", role="alert"),
        ],
        id=ids.name,
        className="job",
    )


def failure_notice() -> html.P:
    """Where an ordinary callback's failure is shown. It belongs in the layout once, on every page."""
    return html.P(id=FAILURE_NOTICE, className="failure notice bad", role="alert")
