"""A small app on the real machinery, whose jobs and routes do what the test asks."""

import json
import os
import sys
import time
from pathlib import Path

import dash_ag_grid
import flask
from dash import Input, Output, State, callback, clientside_callback, dcc, html

from callbacks.jobs import register_job, show_failure
from layouts.job import JobIds, failure_notice, job_status
from loadsched_core import InputError
from server import visitors
from server.backend import backend
from server.jobs import dispatcher
from server.jobs.runner import expect
from server.proxy import visitor_address
from server.web import create_dash

dispatcher.LONG_AFTER_S = float(os.environ.get("TOY_LONG_AFTER_S", 600))
HOARD = []
FIRST, SECOND = JobIds("first"), JobIds("second")
START = """(request, panel) => {
    const job = (window[`toy-${panel}`] ??= new loadsched.Job(panel.replace("-job", ""), {
        onOutcome: ({ echo }) => (job.echo = echo),
        onState: () => loadsched.store(`${panel}-news`, { echo: job.echo, running: job.running }),
    }));
    job.start(request);
}"""


def work(request, progress):
    expect(request.get("expected_s", 0))
    if "pid_file" in request:
        Path(request["pid_file"]).write_text(str(os.getpid()))
    HOARD.append(b"x" * request.get("hoard_mb", 0) * 2**20)
    began = time.time()
    while (elapsed_s := time.time() - began) < request.get("seconds", 0):
        if not request.get("silent"):
            progress(elapsed_s / request["seconds"], "Counting")
        time.sleep(0.005)
    if "refuse" in request:
        raise InputError(request["refuse"])
    if "crash" in request:
        raise KeyError(request["crash"])
    stored = backend().temporary.get(request["read"]).decode() if "read" in request else None
    span = [began, time.time()]
    return {
        "echo": request.get("echo"),
        "stored": stored,
        "visitor": visitors.visitor().name,
        "pid": os.getpid(),
        "span": span,
        "warm": "server.jobs.warmed" in sys.modules,
    }


def panel(ids):
    return html.Section(
        [
            dcc.Input(id=f"{ids.name}-text"),
            html.Button("Run", id=f"{ids.name}-run"),
            job_status(ids),
            dcc.Store(id=f"{ids.name}-request"),
            dcc.Store(id=f"{ids.name}-news", data={}),
            html.Output(id=f"{ids.name}-shown"),
        ],
        id=f"{ids.name}-panel",
    )


def wire(ids):
    register_job(ids, work)
    callback(
        Output(f"{ids.name}-request", "data"),
        Input(f"{ids.name}-run", "n_clicks"),
        State(f"{ids.name}-text", "value"),
        prevent_initial_call=True,
    )(lambda _, text: json.loads(text))
    clientside_callback(
        START, Input(f"{ids.name}-request", "data"), State(ids.name, "id"), prevent_initial_call=True
    )
    callback(Output(f"{ids.name}-shown", "children"), Input(f"{ids.name}-news", "data"))(
        lambda news: f"{news.get('echo')}, {'running' if news.get('running') else 'idle'}"
    )


app = create_dash(on_error=show_failure)
app.layout = html.Main(
    [
        failure_notice(),
        panel(FIRST),
        panel(SECOND),
        dcc.Graph(id="graph", figure={"data": [{"y": [1, 3, 2]}]}),
        dcc.Markdown("$x^2$", id="formula", mathjax=True),
        dash_ag_grid.AgGrid(
            rowData=[{"kw": 2}],
            columnDefs=[{"field": "kw", "valueFormatter": {"function": "params.value + ' kW'"}}],
        ),
    ]
)
wire(FIRST)
wire(SECOND)
server = app.server


@server.post("/toy/<store>")
def put(store):
    try:
        if store == "temporary":
            return {"id": backend().temporary.put(flask.request.data)}
        return backend().links.create(flask.request.data, visitors.visitor())._asdict()
    except InputError as error:
        return {"message": str(error)}


@server.get("/toy/links/<link_id>")
def get(link_id):
    return backend().links.get(link_id)


@server.get("/toy/visitor")
def visitor():
    return {"address": visitor_address(), "url": flask.url_for("visitor", _external=True)}


@server.get("/toy/name")
def name():
    return visitors.visitor().name


@server.get("/toy/crash")
def crash():
    raise KeyError("private detail")
