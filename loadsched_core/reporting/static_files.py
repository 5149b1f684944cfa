"""The styles and scripts of every view, which a server serves and a report holds."""

from __future__ import annotations

from pathlib import Path

import plotly

_PLOTLY = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"


def static_paths(suffix: str) -> list[Path]:
    """In page order: Plotly or theme.css, then the others by name."""
    own = sorted(
        Path(__file__).with_name("static").rglob("*.*"), key=lambda path: (path.stem != "theme", path)
    )
    return [path for path in (_PLOTLY, *own) if path.suffix == suffix]
