"""Finds `app` and its packages, whose names are too common for the top of site-packages."""

from __future__ import annotations

import importlib
import sys
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent


def load_application() -> Any:
    """Import the dashboard with its kernels compiled, and return the WSGI application."""
    shipped = _PACKAGE / "_site"
    sys.path.insert(0, str(shipped if shipped.is_dir() else _PACKAGE.parent))
    application = importlib.import_module("app").server
    importlib.import_module("server.jobs.warmed")
    return application
