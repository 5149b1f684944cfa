"""Everything that is said about a run in words and figures. Shared links store it as it was."""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict

from loadsched_core.reporting.words.duties import Duty, duties_of
from loadsched_core.reporting.words.findings import Finding, findings_of
from loadsched_core.reporting.words.key_figures import KeyFigure, key_figures
from loadsched_core.reporting.words.verdict import bill_statement, proof_statement, verdict_of
from loadsched_core.result import Result


class Headline(BaseModel):
    model_config = ConfigDict(frozen=True)

    verdict: str
    figures: list[KeyFigure]
    findings: list[Finding]
    duties: list[Duty]
    notes: list[str]


def headline_of(result: Result) -> Headline:
    summary, findings = result.summary(), findings_of(result)
    return Headline(
        verdict=verdict_of(result.scenario, summary, findings),
        figures=key_figures(result, summary),
        findings=findings,
        duties=duties_of(result),
        notes=[*filter(None, (bill_statement(result), proof_statement(result))), *result.notes],
    )
