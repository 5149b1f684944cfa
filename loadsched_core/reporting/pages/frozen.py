"""What a shared link stores: inputs and results, with the words and figures as they were shown.

The format is a zip archive. `link.json` holds the format version, the kind, title, notes and date, and the
kind's own content; a run adds `run.npz`, from `Result.to_bytes`, and a study has its inputs and numbers under
`study`. Every released version must keep opening: tests/fixtures/links has one of each kind.
"""

from __future__ import annotations

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Self, get_args

from loadsched_core.errors import InputError
from loadsched_core.reporting.pages.old_links import with_typed_facts
from loadsched_core.reporting.studies.account import Account
from loadsched_core.reporting.studies.view import account_of, subject_of, title_of
from loadsched_core.reporting.words.headline import Headline, headline_of
from loadsched_core.result import Result
from loadsched_core.scenario.root import REPLAY
from loadsched_core.studies import Study

FORMAT_VERSION = 3  # its samples are means, and what is known of its series is typed
MAX_TITLE = 200
MAX_NOTES = 5000
_STUDIES: dict[str, type[Study]] = {each.model_fields["kind"].default: each for each in get_args(Study)}


@dataclass(frozen=True)
class Cover:
    """What the author adds."""

    title: str
    notes: str = ""
    made_on: date = field(default_factory=date.today)
    as_typed: dict[str, Any] = field(default_factory=dict)  # the form's own texts, for a copy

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


@dataclass(frozen=True)
class FrozenStudy:
    cover: Cover
    study: Study
    verdict: str
    figure: str = ""  # the one that a sweep shows first

    @classmethod
    def of(cls, study: Study, figure: str = "") -> Self:
        account = account_of(study, figure)
        return cls(Cover(title_of(study, account)[:MAX_TITLE]), study, account.verdict, account.chosen)

    def showing(self, figure: str) -> Self:
        return (
            replace(self.of(self.study, figure), cover=self.cover)
            if figure not in ("", self.figure)
            else self
        )

    def account(self) -> Account:
        return account_of(self.study, self.figure)._replace(verdict=self.verdict)

    def to_bytes(self) -> bytes:
        content: dict[str, Any] = {
            "study": self.study.model_dump(mode="json"),
            "verdict": self.verdict,
            "figure": self.figure,
        }
        if subject_of(self.study).is_replayed:  # a copy of an old link goes on by its rules
            content["format_version"] = 2
        return _packed(self.study.kind, self.cover, content, {})


Frozen = FrozenRun | FrozenStudy


def thawed(data: bytes) -> Frozen:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        stored = json.loads(archive.read("link.json"))
        if stored["format_version"] > FORMAT_VERSION or stored["kind"] not in ("run", *_STUDIES):
            raise InputError(
                "This link was made by a newer release. Ask whoever runs this server to upgrade it."
            )
        cover = _cover_of(stored)
        if stored["kind"] != "run":
            is_old = stored["format_version"] < 3
            data, context = (with_typed_facts(stored["study"]), REPLAY) if is_old else (stored["study"], None)
            study = _STUDIES[stored["kind"]].model_validate(data, context=context)
            return FrozenStudy(cover, study, stored["verdict"], stored["figure"])
        stored.pop("summary", None)  # it is there for other programs, and a year's takes 10 MB
        return FrozenRun(
            cover, Result.from_bytes(archive.read("run.npz")), Headline.model_validate(stored["headline"])
        )


def front_of(data: bytes) -> tuple[str, Cover]:
    """Its kind and cover, without opening what it holds."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        stored = json.loads(archive.read("link.json"))
    return stored["kind"], _cover_of(stored)


def _cover_of(stored: dict[str, Any]) -> Cover:
    made_on = date.fromisoformat(stored["made_on"])
    return Cover(stored["title"], stored["notes"], made_on, stored.get("as_typed", {}))


def thawed_run(data: bytes) -> FrozenRun:
    """Also from what `Result.to_bytes` wrote, whose words are then worked out."""
    frozen = thawed(data) if _is_frozen(data) else FrozenRun.of(Result.from_bytes(data))
    if not isinstance(frozen, FrozenRun):
        raise InputError("This is a study, not one run. Run the scenario again.")
    return frozen


def run_with_cover(data: bytes, cover: Cover) -> bytes:
    """What `thawed_run` reads, under another cover. A frozen run is not even opened."""
    if _is_frozen(data):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if (stored := json.loads(archive.read("link.json")))["kind"] == "run":
                content = {key: stored[key] for key in ("headline", "summary")}
                return _packed("run", cover, content, {"run.npz": archive.read("run.npz")})
    return replace(thawed_run(data), cover=cover).to_bytes()


def _is_frozen(data: bytes) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "link.json" in archive.namelist()
    return False


def _packed(kind: str, cover: Cover, content: dict[str, Any], files: dict[str, bytes]) -> bytes:
    front = {"kind": kind, "title": cover.title, "notes": cover.notes, "made_on": cover.made_on.isoformat()}
    content = content | ({"as_typed": cover.as_typed} if cover.as_typed else {})
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("link.json", json.dumps({"format_version": FORMAT_VERSION, **front, **content}))
        for name, file in files.items():
            archive.writestr(name, file, zipfile.ZIP_STORED)  # it is compressed already
    return data.getvalue()
