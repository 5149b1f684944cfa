"""Where in a sweep one figure is at its best, and at its worst."""

from __future__ import annotations

from collections.abc import Iterator

from loadsched_core.formatting import listed
from loadsched_core.reporting.studies.account import Verdict
from loadsched_core.reporting.studies.faults import faults_in
from loadsched_core.reporting.studies.likeness import differ_in_demand
from loadsched_core.reporting.studies.measures import OF_BATTERY, SERVED, Measure
from loadsched_core.reporting.words.two_lines import fitting
from loadsched_core.studies.inputs import Input
from loadsched_core.studies.records import Figures
from loadsched_core.studies.sweeps import Point, Sweep


def values_of(study: Sweep, measure: Measure) -> dict[int, float]:
    """By row, at the points that have this figure."""
    return {
        row: measure.of(point.figures)
        for row, point in enumerate(study.points)
        if point.figures and measure.applies_to(point.figures)
        if measure.key not in OF_BATTERY or study.has_battery_at(row)
    }


def place_of(inputs: list[Input], point: Point) -> list[str]:
    return [each.show(value) for each, value in zip(inputs, point.values, strict=True)]


def verdict_of(study: Sweep, inputs: list[Input], measure: Measure) -> Verdict:
    values = values_of(study, measure)
    low, high = min(values.values()), max(values.values())
    best, worst = (high, low) if measure.better > 0 else (low, high)
    at_best, at_worst = (
        [row for row in values if not measure.differs((values[row], value))] for value in (best, worst)
    )
    runs = {row: point.figures for row, point in enumerate(study.points) if point.figures}
    at_best = _soundest(study, runs, at_best, measure)
    faults = [each for each in faults_in(runs[at_best[0]], study.scenario) if each.measure.key != measure.key]
    opening = f"With {faults[0].plural}, {measure.noun}" if faults else measure.label
    told = listed([fault.told(runs[at_best[0]]) for fault in faults])
    grounds = [f"At {listed(place_of(inputs, study.points[at_best[0]]))}, the site {told}."] if faults else []
    if not measure.differs((low, high)):
        extent = "over the whole sweep" if len(values) == len(runs) else "wherever it applies"
        return Verdict(f"{opening} stays at {measure.show(low)} {extent}.", grounds)
    extreme, change = ("highest", "falls") if measure.better > 0 else ("lowest", "rises")
    outcome, places = f"{opening} is {extreme}, at {measure.show(best)}", _places(study, inputs, at_best)
    wordings = [*(f"{outcome}, {place}." for place in places), f"{outcome}."]
    sentence = fitting(*wordings)
    if sentence != wordings[0]:
        grounds.insert(0, f"That is {places[0]}.")
    grounds.append(f"It {change} to {measure.show(worst)} {_places(study, inputs, at_worst)[0]}.")
    return Verdict(sentence, [*grounds, *_on_demand(study, runs[at_best[0]], runs[at_worst[0]])])


def _soundest(study: Sweep, runs: dict[int, Figures], rows: list[int], measure: Measure) -> list[int]:
    """Of points that tie, those with no other fault, if there are any."""

    def is_sound(row: int) -> bool:
        return all(fault.measure.key == measure.key for fault in faults_in(runs[row], study.scenario))

    return list(filter(is_sound, rows)) or rows


def _places(study: Sweep, inputs: list[Input], rows: list[int]) -> list[str]:
    """With the inputs' names, and without. Points that tie are a stretch of a line, or go by the first."""
    first, last = (place_of(inputs, study.points[rows[at]]) for at in (0, -1))
    if len(inputs) == 1 and len(rows) > 1 and rows[-1] - rows[0] == len(rows) - 1:
        stretch = f"between {first[0]} and {last[0]}"
        return [f"when {inputs[0].noun} is {stretch}", stretch]
    named = listed([f"{each.noun} is {text}" for each, text in zip(inputs, first, strict=True)])
    ties = f" (one of {len(rows):,} such points)" if len(rows) > 1 else ""
    unnamed = f"with {first[0]}" if len(inputs) == 1 else f"in {len(rows):,} of {len(study.points):,} runs"
    return [f"when {named}{ties}", f"when {named}", unnamed]


def _on_demand(study: Sweep, best: Figures, worst: Figures) -> Iterator[str]:
    if study.scenario.grid and differ_in_demand(best, worst):
        yield f"The two points serve different demand: {SERVED.text(best)} and {SERVED.text(worst)}."
