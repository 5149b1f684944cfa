"""The shape of each value that the browser sends to a callback. A test finds any that is missing here."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from layouts import ids
from layouts.studies import FIELDS_OF
from loadsched_core.drafts import LOAD_FIELDS, SLOTS
from loadsched_core.lessons import LESSONS
from loadsched_core.presets import PRESETS, YEAR
from loadsched_core.presets.appliances import APPLIANCES
from loadsched_core.presets.new_sites import SITE_KINDS
from server.callback_requests import ValueShapes
from server.shapes import HeldSeries, Index, Many, PartOfDraft, Shape, Texts, WholeDraft
from server.studies import QUESTIONS

Request = TypeVar("Request")


def _among(names: Collection[str]) -> AfterValidator:
    def known(name: str) -> str:
        if name not in names:
            raise ValueError("there is no such choice")
        return name

    return AfterValidator(known)


_CASES = [f"{slug}/{number}" for slug, lesson in LESSONS.items() for number in range(len(lesson.cases))]

Case = Annotated[str, _among(_CASES)]
Column = Annotated[str, _among(LOAD_FIELDS)]
Lesson = Annotated[str, _among(LESSONS)]
Question = Annotated[str, _among([*QUESTIONS, "kept"])]
Slot = Annotated[str, _among(SLOTS)]
Day = Annotated[str, AfterValidator(date.fromisoformat)]


class Ticket(Shape, Generic[Request]):
    request: Request


class NewSite(Shape):
    kind: Annotated[str, _among(SITE_KINDS)]


class Appliance(Shape):
    name: Annotated[str, _among(APPLIANCES)]


class Paste(Shape):
    text: str
    row: Index
    column: Column
    columns: Many[Column]
    loads: Many[Texts]

    @model_validator(mode="after")
    def _starts_in_a_column(self) -> Self:
        if self.column not in self.columns:
            raise ValueError("its column should be one of its columns")
        return self


class PreviewedLoad(Shape):
    row: Texts
    number: Index


class Upload(Shape):
    id: str
    name: str
    options: dict[str, str]
    filled_peak: str = ""


class Days(Shape):
    first_day: Day
    last_day: Day


class Origin(Shape):
    file: Upload | None = None
    days: Days | Annotated[dict[str, Any], Field(max_length=0)]
    scale: float = 1


class Sun(Origin, HeldSeries):
    pass


class Follower(Origin):
    file: Upload


class FileToRead(Shape):
    slot: Slot
    file: Upload
    adopt: bool
    sun: Sun | None
    before: Origin | None
    others: dict[Slot, Follower]
    zone: str | None = None
    device_zone: str | None = None
    beside: dict[Slot, HeldSeries] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_a_lead(self) -> Self:
        if self.others and not self.before:
            raise ValueError("others can only follow what was there before")
        return self


class DraftToRun(Shape):
    draft: WholeDraft
    reuse: str | None


class ComparedRun(Shape):
    name: str | None
    draft: WholeDraft


class KeptRun(ComparedRun):
    key: str


class RunToKeep(Shape):
    run: str


class DraftToKeep(Shape):
    draft: WholeDraft


class StudyForm(Shape):
    draft: WholeDraft
    settings: Texts


class StudyToPlan(StudyForm):
    questions: Many[Question]
    runs: Many[ComparedRun]


class StudyToRun(StudyForm):
    question: Annotated[str, _among(QUESTIONS)]
    asked: dict[str, Any]


class RunsToCompare(Shape):
    question: Literal["kept"]
    runs: Many[ComparedRun]
    asked: dict[str, Any]


class StoredStudy(Shape):
    study: str
    asked: dict[str, Any]


class EarlierStudy(Shape):
    earlier: StoredStudy


class StudyPoint(Shape):
    study: str
    row: Index


class LessonToRun(Shape):
    lesson: Lesson


class Finding(LessonToRun):
    outcome: str


class Subject(Shape):
    kind: str = ""
    id: str = ""
    title: str = ""
    draft: WholeDraft | None = None
    replaces: str | None = None
    is_worded: bool = False

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if "kind" in self.model_fields_set and not {"id", "title"} <= self.model_fields_set:
            raise ValueError("a result needs its id and title")
        return self


class MadeLink(Shape):
    id: str
    token: str
    subject: str
    title: str
    made_on: str
    unused: Many[str] = Field(default_factory=list)
    size: str = ""


def value_shapes() -> ValueShapes:
    slots = [ids.SlotIds(name) for name in SLOTS]
    uploads = [ids.OPEN_SCENARIO, ids.IMPORT_LOADS, *(slot.upload for slot in slots)]
    buttons = [ids.SAVE_SCENARIO, ids.EXPORT_LOADS, ids.EXAMPLE_YEAR, ids.REVEAL, ids.NEXT_LESSON]
    buttons += [ids.EXPLORE_CASE, *(name for slot in slots for name in (slot.read_pasted, slot.template))]
    stores = {
        ids.DRAFT: WholeDraft,
        ids.NEW_KIND: NewSite,
        ids.ADDED_APPLIANCE: Appliance,
        ids.PASTED_LOADS: Paste,
        ids.PREVIEWED_LOAD: PreviewedLoad,
        ids.PREVIEWED_PRICES: PartOfDraft,
        **{slot.job.ticket: Ticket[FileToRead] for slot in slots},
        ids.RUN_JOB.ticket: Ticket[DraftToRun],
        **{page.plan_request: StudyToPlan for page in FIELDS_OF},
        **{page.job.ticket: Ticket[StudyToRun | RunsToCompare | EarlierStudy] for page in FIELDS_OF},
        ids.STUDY_POINT: StudyPoint,
        ids.RUN_TO_KEEP: RunToKeep | DraftToKeep,
        ids.KEPT: Many[KeptRun] | None,
        ids.LESSON_JOB.ticket: Ticket[LessonToRun],
        ids.LESSON_FINDING: Finding | None,
        ids.METHOD_WANTED: Any,
        ids.SHARE_SUBJECT: Subject | None,
        ids.MY_LINKS: Many[MadeLink] | None,
        ids.LINK_TO_DELETE: str,
        ids.LINK_TO_COPY: str,
    }
    values = {
        ids.EXAMPLE: Annotated[str, _among([*PRESETS, YEAR])],
        ids.LESSON: Lesson,
        ids.LESSON_CASE: Case | None,
        ids.PREDICTION: Index | None,
        **dict.fromkeys([ids.SHARE_TITLE, ids.SHARE_NOTES, *(slot.pasted for slot in slots)], str | None),
    }
    return {
        **{(name, "data"): shape for name, shape in stores.items()},
        **{(name, "value"): shape for name, shape in values.items()},
        **{(name, "n_clicks"): Index | None for name in buttons},
        **{(name, prop): str for name in uploads for prop in ("contents", "filename")},
        (ids.LOCATION, "href"): str,
    }
