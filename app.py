"""The dashboard. `server` is its WSGI application: `gunicorn app:server`."""

from dash import html

from callbacks.jobs import show_failure
from layouts.job import failure_notice
from server.web import create_dash

app = create_dash(on_error=show_failure)
app.layout = html.Main([html.H1("Load scheduler"), failure_notice()])
server = app.server
