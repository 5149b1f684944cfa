"""What reading a file brings to light: the choices made, notes on them, and open questions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from loadsched_core.errors import InputError
from loadsched_core.formatting import listed
from loadsched_core.readers.options import FileZone, Purpose, ReadOptions, flag_of, mention
from loadsched_core.scenario.declaration import declarations, quoted
from loadsched_core.scenario.sections.series import Series

FEW_VALUES = 12  # fewer show no pattern to go by
_MAX_LISTED = 12
_SHORT_LIST = 100  # characters: a list this short, such as the units, is given whole


class Question(NamedTuple):
    """Answered by setting `option`: to one of `choices` (value -> label), or freely if there are none."""

    option: str
    text: str
    choices: Mapping[str, str]

    def __str__(self) -> str:
        among = f", one of {in_quotes(list(self.choices))}" if self.choices else ""
        return f"{self.text} Answer with {flag_of(self.option)}{among}."


@dataclass
class ReadContext:
    """Passed through the stages of one reading. A stage that asks goes on with its best guess."""

    options: ReadOptions
    purpose: Purpose = "generation"
    settled: dict[str, Any] = field(default_factory=dict)
    choices: dict[str, Mapping[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    zone: FileZone | None = None  # of stamps that have no offset
    site_zone: ZoneInfo | None = None
    may_be_utc: bool = False  # though it does not say so
    is_typical_year: bool = False  # its dates are of no particular year
    generation: Series | None = None  # the site's own, for a demand that is metered behind PV

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def trial(self, **options: Any) -> ReadContext:
        """For a reading on the side, whose notes and questions are dropped unless it is `adopt`ed."""
        return ReadContext(self.options.model_copy(update=options), zone=self.zone)

    def adopt(self, trial: ReadContext) -> None:
        self.notes += trial.notes
        self.is_typical_year |= trial.is_typical_year

    def asks(self, option: str) -> bool:
        return any(question.option == option for question in self.questions)

    def ask(self, option: str, text: str, among: Sequence[str] | None = None) -> None:
        labels = self.choices.get(option) or declarations(ReadOptions)[option].choices
        if not self.asks(option):
            self.questions.append(Question(option, text, {key: labels[key] for key in among or labels}))


def are_too_many(unreadable: int, rows: int) -> bool:
    """Whether unreadable cells refuse the file. A few are skipped with a note."""
    return unreadable > max(1, 0.05 * rows)


def in_quotes(names: Sequence[str]) -> str:
    """The first few names, for a sentence.

    >>> in_quotes(["P", "G(i)"])
    '"P" and "G(i)"'
    """
    shown = names if sum(map(len, names)) <= _SHORT_LIST else names[:_MAX_LISTED]
    more = [f"{len(names) - len(shown)} more"] if len(names) > len(shown) else []
    return listed([f'"{name[:100]}"' for name in shown] + more)


def not_found(option: str, wanted: str, names: Sequence[str]) -> InputError:
    noun = option.replace("_", " ")
    return InputError(
        f"The file has no {noun} {quoted(wanted)}. Set {mention(option)} to one of {in_quotes(names)}."
    )
