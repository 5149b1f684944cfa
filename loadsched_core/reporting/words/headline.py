"""Everything that is said about a run in words and figures. Shared links store it as it was."""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict

from loadsched_core.reporting.words.duties import Duty, duties_of
from loadsched_core.reporting.words.findings import Finding, findings_of
from loadsched_core.reporting.words.key_figures import KeyFigure, key_figures
from loadsched_core.reporting.words.verdict import bill_statement, proof_statement, verdict_of
from loadsched_core.result import Result
from loadsched_core.result.notes import notes_on_method


class Headline(BaseModel):
    model_config = ConfigDict(frozen=True)

    verdict: str
    figures: list[KeyFigure]
    findings: list[Finding]
    duties: list[Duty]
    notes: list[str]


def without_method(headline: Headline, result: Result) -> Headline:
    """For a reader who wants the answer, and to whom a proof of optimality would seem to vouch for it."""
    method = notes_on_method(result.scenario, result.proven, result.largest_gap)
    method += [proof_statement(result)] * (result.scenario.controller.kind == "mpc")
    return headline.model_copy(update={"notes": [note for note in headline.notes if note not in method]})


def headline_of(result: Result) -> Headline:
    summary, findings = result.summary(), findings_of(result)
    return Headline(
        verdict=verdict_of(result, summary, findings),
        figures=key_figures(result, summary),
        findings=findings,
        duties=duties_of(result),
        notes=[*filter(None, (bill_statement(result), proof_statement(result))), *result.notes],
    )
