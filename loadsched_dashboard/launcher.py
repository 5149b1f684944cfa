"""The `loadsched-dashboard` command. It serves with waitress, which needs neither fork nor Unix."""

from __future__ import annotations

import argparse
import errno
import logging
import os
import socket
import sys
import webbrowser
from collections.abc import Sequence

import waitress

from loadsched_core.commands._terminal import exit_status
from loadsched_core.errors import InputError
from loadsched_dashboard.application import load_application
from loadsched_dashboard.links_command import add_links_command, manage_links

_USUAL_PORT = 8050


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="loadsched-dashboard", description="Serve the load scheduler.")
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1, this computer only)"
    )
    parser.add_argument("--port", type=int, help=f"default: {_USUAL_PORT}, or a free one if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page in a browser")
    add_links_command(parser)
    return parser


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError) as error:
        if port is None and getattr(error, "errno", None) == errno.EADDRINUSE:
            return _listen(host, 0)
        raise InputError(f"Cannot listen on {host}: {error}. Choose another --host or --port.") from error


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _someone_is_watching() -> bool:
    """Without a desktop, `webbrowser` would take over the terminal with a text browser."""
    desktop = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    return desktop and sys.stdout.isatty()


def _serve(listener: socket.socket, open_browser: bool) -> None:
    print("Starting.", flush=True)
    application = load_application()

    from server.jobs.choice import job_manager  # importable only now
    from server.jobs.manager import WEB_THREADS
    from server.settings import settings

    job_manager().start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    url = _address(listener) + settings().path_prefix
    print(f"The load scheduler is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser and _someone_is_watching():
        webbrowser.open(url)
    waitress.serve(
        application,
        sockets=[listener],
        threads=WEB_THREADS,
        connection_limit=400,  # a browser keeps up to six open
        max_request_body_size=application.config["MAX_CONTENT_LENGTH"],
        clear_untrusted_proxy_headers=False,  # LOADSCHED_PROXIES decides which to trust
        _quiet=True,
    )


def main(argv: Sequence[str] | None = None) -> int:
    def execute() -> None:
        arguments = build_parser().parse_args(argv)
        if arguments.command:
            manage_links(arguments)
            return
        with _listen(arguments.host, arguments.port) as listener:
            _serve(listener, open_browser=not arguments.no_browser)

    return exit_status(execute)
