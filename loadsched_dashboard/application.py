"""Finds `app` and its packages, whose names are too common for the top of site-packages."""

from __future__ import annotations

import gc
import importlib
import sys
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent


def make_importable() -> None:
    shipped = _PACKAGE / "_site"
    sys.path.insert(0, str(shipped if shipped.is_dir() else _PACKAGE.parent))


def load_application() -> Any:
    """Import the dashboard, and return its WSGI application. What is loaded here, its jobs share."""
    make_importable()
    importlib.import_module("server.memory").spare_memory()
    application = importlib.import_module("app").server
    gc.freeze()
    return application
