"""What a shared link stores: inputs and results, with the words and figures as they were shown.

The format is a zip archive. `link.json` holds the format version, the kind, title, notes and date, and the
kind's own content; a run adds `run.npz`, from `Result.to_bytes`. Every released version must keep opening:
tests/fixtures/links has one of each.
"""

from __future__ import annotations

import io
import json
import zipfile
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

from loadsched_core.errors import InputError
from loadsched_core.reporting.headline import Headline, headline_of
from loadsched_core.result import Result

FORMAT_VERSION = 1
MAX_TITLE = 200
MAX_NOTES = 5000


@dataclass(frozen=True)
class Cover:
    """What the author adds."""

    title: str
    notes: str = ""
    made_on: date = field(default_factory=date.today)

    def __post_init__(self) -> None:
        for name, text, limit in (("title", self.title, MAX_TITLE), ("notes", self.notes, MAX_NOTES)):
            if len(text) > limit:
                raise InputError(
                    f"There are {len(text):,} characters in the {name}. Shorten it to {limit:,}."
                )


@dataclass(frozen=True)
class FrozenRun:
    cover: Cover
    result: Result
    headline: Headline

    @classmethod
    def of(cls, result: Result, cover: Cover | None = None) -> Self:
        return cls(
            cover or Cover(result.scenario.name[:MAX_TITLE] or "Load schedule"), result, headline_of(result)
        )

    def to_bytes(self) -> bytes:
        content = {"headline": self.headline.model_dump(mode="json"), "summary": self.result.summary()}
        return _packed("run", self.cover, content, {"run.npz": self.result.to_bytes()})


def thawed(data: bytes) -> FrozenRun:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        stored = json.loads(archive.read("link.json"))
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(
                "This link was made by a newer release. Ask whoever runs this server to upgrade it."
            )
        cover = Cover(stored["title"], stored["notes"], date.fromisoformat(stored["made_on"]))
        return FrozenRun(
            cover, Result.from_bytes(archive.read("run.npz")), Headline.model_validate(stored["headline"])
        )


def _packed(kind: str, cover: Cover, content: dict[str, Any], files: dict[str, bytes]) -> bytes:
    front = {"kind": kind, "title": cover.title, "notes": cover.notes, "made_on": cover.made_on.isoformat()}
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("link.json", json.dumps({"format_version": FORMAT_VERSION, **front, **content}))
        for name, file in files.items():
            archive.writestr(name, file)
    return data.getvalue()
