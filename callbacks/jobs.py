"""Wires a function to a job's components, as a Dash background callback."""

from __future__ import annotations

from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, set_props

from layouts.job import FAILURE_NOTICE, JobIds
from server.failures import explain
from server.jobs.pool import rehearsals
from server.jobs.runner import Progress, Task, Work

__all__ = ["Progress", "register_job", "show_failure"]

_POLL_PAUSE_MS = 40  # the server holds each poll for a while, so this is not the polling rate


def register_job(ids: JobIds, work: Work, rehearsal: dict[str, Any] | None = None) -> None:
    """Run `work(request, progress)` in the background whenever `ids.request` is written.

    `work` is a module-level function, and runs in another process. What it returns, anything that Dash
    can send, goes to `ids.outcome`; None leaves that as it is. `progress(fraction, text)` may be called at
    any rate, and is where a cancelled job stops. Each process runs `rehearsal`, a cheap request, once before
    its first real one.
    """
    if "<" in work.__qualname__:
        raise TypeError(
            f"{work.__qualname__} must be a module-level function, for other processes to import."
        )
    if rehearsal is not None:
        rehearsals.append(Task(work, rehearsal))

    ticket = Input(ids.ticket, "data")
    callback(
        Output(ids.reply, "data"),
        ticket,
        progress=Output(ids.progress, "data"),
        background=True,
        interval=_POLL_PAUSE_MS,
        prevent_initial_call=True,
    )(work)

    # These declare no outputs, so Dash holds back no reader of `outcome` while a job is under way.
    _in_browser("start", ids, Input(ids.request, "data"), on_load=True)
    _in_browser("advance", ids, Input(ids.progress, "data"))
    _in_browser("settle", ids, ticket, Input(ids.reply, "data"))
    _in_browser("cancel", ids, Input(ids.cancel, "n_clicks"))


def _in_browser(function: str, ids: JobIds, *inputs: Input, on_load: bool = False) -> None:
    clientside_callback(
        ClientsideFunction("job", function), *inputs, State(ids.name, "id"), prevent_initial_call=not on_load
    )


def show_failure(error: Exception) -> None:
    """Dash's `on_error`: without it, a failed callback shows the user nothing."""
    set_props(FAILURE_NOTICE, {"children": explain(error)})
