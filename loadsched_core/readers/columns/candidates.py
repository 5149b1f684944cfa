"""The series that a table offers: its columns of numbers, or each sensor's rows of them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.money import is_price, price_unit_above, price_unit_in
from loadsched_core.readers.cells.numbers import counts_up, numbers_of, unit_of_cells
from loadsched_core.readers.cells.units import FOREIGN, UNITS, unit_in, unit_named
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.columns.labels import MAX_ENTITIES, label_columns, labels_in
from loadsched_core.readers.columns.ranking import column_score
from loadsched_core.readers.context import ReadContext, in_quotes
from loadsched_core.readers.options import Purpose
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.time_numbers import dates_from_numbers
from loadsched_core.readers.times.time_parts import part_columns
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S

MAX_CANDIDATES = 1000
PLUS = " + "


@dataclass(frozen=True)
class Candidate:
    """One column, one entity's rows of it, or a sum of those."""

    name: str
    said: str  # all that the file says of it, as written
    unit: str | None  # of a price, where prices are looked for
    sources: tuple[tuple[int, str | None], ...]  # column and entity
    sample: Floats
    text: str  # its entity and heading, simplified
    label_columns: tuple[int, ...] = ()
    score: float = 0.0
    span_s: tuple[float, float] = (0, 0)  # from the first time of its sample to the last

    @property
    def is_energy(self) -> bool:
        return self.unit in UNITS and UNITS[self.unit].is_energy


def candidates_of(table: Table, timeline: Timeline, context: ReadContext) -> list[Candidate]:
    """Best first."""
    labels = label_columns(table, timeline)
    numeric = _value_columns(table, timeline, labels, context)
    is_timed = np.isfinite(timeline.clock_s[table.sampled_rows])  # a row of totals would distort a sample
    rows: dict[str | None, list[int]] = {None: np.flatnonzero(is_timed | ~is_timed.any()).tolist()}
    if labels:
        numeric = [index for index in numeric if len(set(table.sample[index])) > 1] or numeric
        sampled = labels_in(np.array(table.sample, dtype=table.body.dtype).T, labels)
        entities = [each for each in dict.fromkeys(labels_in(table.body, labels).tolist()) if each]
        rows = {each: np.flatnonzero(sampled == each).tolist() for each in entities[:MAX_ENTITIES]}
    found = []
    for index, entity in [(index, entity) for entity in rows for index in numeric][:MAX_CANDIDATES]:
        each = _candidate(table, index, entity, rows[entity], context.purpose)
        name = each.name if len(rows) == 1 else str(entity) if len(numeric) == 1 else f"{entity}: {each.name}"
        span_s = _span_s(timeline.clock_s[table.sampled_rows[rows[entity]]][np.isfinite(each.sample)])
        found.append(replace(each, name=name, label_columns=labels, span_s=span_s))
    return ranked(found, context.purpose)


def _span_s(clock_s: Floats) -> tuple[float, float]:
    known_s = clock_s[np.isfinite(clock_s)]
    return (known_s.min(), known_s.max()) if len(known_s) else (0, 0)


def ranked(candidates: list[Candidate], purpose: Purpose) -> list[Candidate]:
    scored = [
        replace(each, score=column_score(each.text, each.unit, each.sample, purpose)) for each in candidates
    ]
    if purpose == "demand":
        metered = [each for each in scored if _is_metered_energy(each)]
        scored = [_behind_energy(each, metered) for each in scored]
    return sorted(scored, key=lambda each: -each.score)


def _is_metered_energy(candidate: Candidate) -> bool:
    if not candidate.is_energy or candidate.score < 2:
        return False
    return not (counts_up(candidate.sample) or counts_up(candidate.sample[::-1]))


def _behind_energy(candidate: Candidate, metered: list[Candidate]) -> Candidate:
    """Beside a period's energy, a meter's peak or "demand" is the highest power in it, and no mean."""
    if candidate.is_energy or not (words.PEAK.search(candidate.text) or "demand" in candidate.text):
        return candidate
    if not words.PEAK.search(candidate.text):  # beside an import, it may be the site's whole demand
        metered = [each for each in metered if words.CONSUMED.search(each.text)]
    ceiling = max((each.score - 1 for each in metered), default=candidate.score)
    return replace(candidate, score=min(candidate.score, ceiling))


def demand_among(candidates: list[Candidate]) -> Candidate | None:
    """The likeliest of those whose name says that they hold consumption."""
    consumed = ranked([each for each in candidates if words.CONSUMED.search(each.text)], "demand")
    return consumed[0] if consumed and consumed[0].score > 0 else None


def summed(parts: list[Candidate]) -> Candidate:
    if len({part.unit for part in parts}) > 1:
        raise InputError(
            f"{in_quotes([part.name for part in parts])} differ in unit. Add up columns of one unit."
        )
    return replace(
        parts[0],
        name=PLUS.join(part.name for part in parts),
        sources=tuple(source for part in parts for source in part.sources),
        sample=np.concatenate([part.sample for part in parts]),
    )


def _value_columns(
    table: Table, timeline: Timeline, labels: tuple[int, ...], context: ReadContext
) -> list[int]:
    taken = (*timeline.columns, *labels, part_columns(table).get("slot") if timeline.is_dated else None)
    numeric = [index for index, kind in enumerate(table.kinds) if kind == "number" and index not in taken]
    numeric = [index for index in numeric if not _holds_times(table, index, timeline, context)]
    return [index for index in numeric if not _is_constant_tag(table, index)] or [
        index for index in numeric if not words.IDENTIFIER.search(plain(table.headings[index].name))
    ]


def _holds_times(table: Table, index: int, timeline: Timeline, context: ReadContext) -> bool:
    """Such as the epoch at which each period ends."""
    cells = table.sample[index]
    if not timeline.is_dated or max(map(len, cells)) < 10 or not np.isfinite(timeline.clock_s).any():
        return False
    found = dates_from_numbers(numbers_of(cells), context.trial(), may_be_serial=False)
    if found is None or not np.isfinite(found[0]).any():
        return False
    first_s, last_s = np.nanmin(timeline.clock_s), np.nanmax(timeline.clock_s)
    return bool(first_s - DAY_S <= np.nanmedian(found[0]) <= last_s + DAY_S)


def _is_constant_tag(table: Table, index: int) -> bool:
    """One whole number throughout, such as a meter's, that neither a unit nor a name makes a quantity."""
    heading, distinct = table.headings[index], set(table.sample[index]) - {""}
    has_unit = heading.unit or unit_named(heading.name)
    if len(distinct) != 1 or has_unit or not (cell := distinct.pop().strip("='\"")).isdecimal():
        return False
    name = plain(heading.text)
    is_quantity = words.speaks_of_power(name) or words.IRRADIANCE.search(name) or words.PRICE.search(name)
    return bool(words.IDENTIFIER.search(name) or not (is_quantity or cell == "0"))


def _candidate(table: Table, index: int, entity: str | None, rows: list[int], purpose: Purpose) -> Candidate:
    heading, cells = table.headings[index], [table.sample[index][row] for row in rows]
    named, unnamed = _cells_beside(table, index, [row for row in rows if table.sample[index][row]])
    own = f"{heading.text} {entity or ''}"
    written = next((cell for cell in cells if cell.strip("0123456789.,+-eE ") and cell[1:].strip()), "")
    said = " ".join([own, *named[:1], written if unit_of_cells([written]) else ""])
    unit = (
        unit_of_cells(cells)
        or heading.unit
        or next(filter(None, map(unit_named, named)), None)
        or unit_in(entity or "")
        or next((found for found in map(unit_in, unnamed) if found in UNITS), None)
    )
    if purpose == "price":
        is_other = unit in UNITS and not is_price(said)
        if not (is_other or price_unit_in(said)):
            said += " " + (next(filter(is_price, unnamed), "") or price_unit_above(table.preamble))
        unit = FOREIGN if is_other else price_unit_in(said)
    elif is_price(said) and not _has_power_cells(cells, named):
        unit = FOREIGN
    text = plain(f"{entity or ''} {heading.text}")
    return Candidate(heading.name, said, unit, ((index, entity),), numbers_of(cells), text)


def _has_power_cells(cells: list[str], unit_cells: list[str]) -> bool:
    return unit_of_cells(cells) in UNITS or any(unit_named(cell) in UNITS for cell in unit_cells[:1])


def _cells_beside(table: Table, index: int, rows: list[int]) -> tuple[list[str], list[str]]:
    """Texts that may give a column's unit, nearest first: from columns named so, and from constant ones."""
    named, unnamed = [], []
    texts = [other for other, kind in enumerate(table.kinds) if kind == "text"]
    for other in sorted(texts, key=lambda other: (other < index, abs(other - index)))[:10]:
        cells = [cell[:100] for row in rows if (cell := table.sample[other][row].strip("-"))]
        if cells and words.UNIT.search(plain(table.headings[other].name)):
            named.append(Counter(cells).most_common(1)[0][0])
        elif len(set(cells)) == 1 and len(cells) > 1:
            unnamed.append(cells[0])
    return named, unnamed
