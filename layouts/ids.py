"""Every component id, in one place. The scripts in assets/ use the same strings."""

from __future__ import annotations

from layouts.job import JobIds

LOCATION = "location"
THEME = "theme"

# The scenario being edited
DRAFT = "draft"
OPENING_DRAFT = "opening-draft"
PATCH = "patch"  # a change to the draft that a callback proposes; assets/draft/editor.js applies it
EXAMPLE = "example"
NEW_SCENARIO, NEW_KIND = "new-scenario", "new-kind"
OPEN_SCENARIO = "open-scenario"
SAVE_SCENARIO = "save-scenario"
DOWNLOAD = "download"
FILE_MESSAGE = "file-message"
UNDO, REDO, LIVE, RUN = "undo", "redo", "live", "run"
PRICE_PREVIEW, PREVIEWED_PRICES = "price-preview", "previewed-prices"

# The load table
LOADS = "loads"
ADDED_APPLIANCE = "added-appliance"
ADD_LOAD, DUPLICATE_LOAD, REMOVE_LOAD, RAISE_LOAD = "add-load", "duplicate-load", "remove-load", "raise-load"
IMPORT_LOADS, EXPORT_LOADS, PASTED_LOADS = "import-loads", "export-loads", "pasted-loads"
LOADS_MESSAGE = "loads-message"
TRANSIENT_PREVIEW, PREVIEWED_LOAD = "transient-preview", "previewed-load"

# Explore
RUN_JOB = JobIds("run")
RESULT = "result"
RESULT_TITLE, RESULT_ORIGIN = "result-title", "result-origin"
OUT_OF_DATE = "out-of-date"

# Learn and Method
LESSON_JOB = JobIds("lesson")
LESSON, LESSON_TEXT, PREDICTION = "lesson", "lesson-text", "prediction"
REVEAL, LESSON_FINDING, LESSON_OUTCOME = "reveal", "lesson-finding", "lesson-outcome"
NEXT_LESSON, EXPLORE_CASE = "next-lesson", "explore-case"
LESSON_CASE, LESSON_SETTING, LESSON_RESULT = "lesson-case", "lesson-setting", "lesson-result"
METHOD, METHOD_WANTED = "method", "method-wanted"

# Sharing
SHARE_SUBJECT = "share-subject"
SHARE_TITLE, SHARE_NOTES, SHARE_AGAIN = "share-title", "share-notes", "share-again"
SHARE_MESSAGE = "share-message"
MY_LINKS, LINK_LIST, LINK_TO_DELETE = "loadsched-links", "link-list", "link-to-delete"
LINK_TO_COPY = "link-to-copy"

# Studies
STUDY_POINT, STUDY_OPENED = "study-point", "study-opened"
STUDY_COPY = "study-copy"
KEPT, KEPT_LIST, RUN_TO_KEEP = "loadsched-kept", "kept-list", "run-to-keep"


class StudyIds:
    """The parts of a study's page, whose path is its name."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.job = JobIds(name)
        self.title = f"{name}-title"
        self.out_of_date = f"{name}-out-of-date"
        self.view = f"{name}-view"
        self.plan_request = f"{name}-plan-request"
        self.plan = f"{name}-plan"

    def field(self, key: str) -> str:
        return f"{self.name}-{key}"


COMPARE, SWEEP, SIZE, SPLIT = map(StudyIds, ("compare", "sweep", "size", "split"))


def field(key: str) -> str:
    """Dash allows no dot in an id."""
    return "field-" + key.replace(".", "-")


def load_field(key: str) -> str:
    return f"load-{key}"


EXAMPLE_YEAR = "example-year"


class SlotIds:
    """The parts of one place that takes a series."""

    def __init__(self, slot: str) -> None:
        self.slot = slot
        self.job = JobIds(f"read-{slot}")
        self.upload = f"{slot}-upload"
        self.received = f"{slot}-received"
        self.pasted = f"{slot}-pasted"
        self.read_pasted = f"{slot}-read-pasted"
        self.same_file = f"{slot}-same-file"
        self.template = f"{slot}-template"
        self.message = f"{slot}-message"
        self.held = f"{slot}-held"
        self.reading = f"{slot}-reading"

    def option(self, name: object) -> dict[str, object]:
        return {"slot": self.slot, "option": name}

    def preview(self, name: object) -> dict[str, object]:
        return {"slot": self.slot, "preview": name}
